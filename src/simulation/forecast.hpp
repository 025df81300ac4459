/// Estimates a run's number of steps and wall time, from two brief trials.
#pragma once

#include <string>
#include <vector>

#include "model/case.hpp"
#include "model/results.hpp"

namespace shardwave {

struct Forecast {
  /// The number of steps of the gas or of the solid, whichever takes more.
  double steps = 0;
  double seconds = 0;
  /// What limits the step, in words such as "the vibration of body 'wall'".
  std::string step_set_by;
  std::vector<std::string> warnings;
};

/// Collective. The case must have been set up, with the given `size`. It takes a few seconds at
/// most, plus the time to set up the bodies again.
Forecast forecast_run(const Case& spec, const RunSize& size);

}  // namespace shardwave
