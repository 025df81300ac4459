/// How a case steps through time.
#pragma once

#include <optional>

namespace shardwave {

struct TimeSpec {
  /// The end time. In an open-ended run, it is the time at which the run gives up waiting.
  double end = 0;
  /// A fixed time step. If it is set, gas and solid both take it.
  std::optional<double> step;
  /// The number of corrector passes in a generalized-α step.
  int passes = 3;
  /// The spectral radius ρ∞ of generalized-α at infinite frequency.
  double spectral_radius = 0.5;
  /// Whether the splines keep all their Gauss points, and follow the faintest ripple.
  bool paper_gas = false;
  /// Set if the case gives no end. The run then stops once the load has passed and every body has
  /// made its peak and its rebound, and this is an estimate of when.
  std::optional<double> estimated_end{};

  bool is_open_ended() const { return estimated_end.has_value(); }
  /// The end time that frames, forecasts and progress reports assume.
  double expected_end() const { return estimated_end.value_or(end); }
};

}  // namespace shardwave
