/// A load over time, kept as a bounded number of samples while it is recorded.
///
/// Each sample carries the exact impulse up to its time, so dropping samples loses shape but never
/// impulse. A sample is dropped if a straight line between those that are kept passes near it. This
/// is swinging-door compression, which needs no memory of the dropped samples.
#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "math/tensor.hpp"

namespace shardwave {

struct LoadSample {
  double time = 0;
  double value = 0;
  /// The integral of the value from time 0.
  double impulse = 0;
};

struct ThinnedHistory {
  /// All that is remembered besides the samples that are kept.
  struct State {
    /// The newest sample, which the next one may replace.
    LoadSample latest;
    /// The last sample that was kept. This copy saves each step a look into the list.
    double kept_time = 0;
    double kept_value = 0;
    /// The range of slopes from the last kept sample that pass near all samples since.
    double least_slope = 0;
    double most_slope = 0;
    /// The impulse and the peak magnitude of the steps so far.
    double impulse = 0;
    double peak = 0;
    /// A floor on the tolerance, which rises whenever the samples outgrow their capacity.
    double least_tolerance = 0;
  };

  /// Adds a step over which the load has the mean `value`. Steps come in order.
  void add_step(double start, double dt, double value, std::size_t capacity) {
    if ((value == 0 && kept.empty()) || !std::isfinite(value)) return;
    state.peak = max(state.peak, abs(value));
    // The load rises from the middle of the previous step, since other histories change between the
    // middles of steps. A jump at the step's start would overlap their fall, and raise the peak of
    // their sum.
    if (kept.empty()) add({max(start - dt / 2, 0), 0, 0});
    add({start + dt / 2, value, state.impulse + value * dt / 2});
    state.impulse += value * dt;
    if (kept.size() < capacity) return;
    // The first pass raises no tolerance: it drops what a later, higher peak has made negligible.
    for (thin_again(); 4 * kept.size() > 3 * capacity; thin_again())
      state.least_tolerance = 2 * tolerance_at(0);
  }

  /// The samples, with a last one at `end`, where the last step ended. Empty if all were zero.
  std::vector<LoadSample> samples_until(double end) const {
    if (kept.empty()) return {};
    ThinnedHistory copy = *this;
    copy.thin_again();
    copy.kept.push_back(state.latest);
    copy.kept.push_back({end, state.latest.value, state.impulse});
    return copy.kept;
  }

  State state;
  std::vector<LoadSample> kept;

 private:
  /// The tolerance is 0.4% of the value, well within the 3% that exported loads promise. Below a
  /// tenth of the peak it shrinks no further, so that ripples cost no samples.
  double tolerance_at(double value) const {
    return max(0.004 * max(abs(value), state.peak / 10), state.least_tolerance);
  }

  void keep_latest() {
    kept.push_back(state.latest);
    state.kept_time = state.latest.time;
    state.kept_value = state.latest.value;
  }

  void add(const LoadSample& sample) {
    if (kept.empty()) {
      state.latest = sample;
      keep_latest();
      return;
    }
    if (sample.time <= state.latest.time) return;
    bool is_first = state.latest.time == state.kept_time;
    const double rise = sample.value - state.kept_value;
    const double span = sample.time - state.kept_time;
    if (!is_first && (rise < state.least_slope * span || rise > state.most_slope * span)) {
      keep_latest();
      is_first = true;
    }
    const double rate = 1 / (sample.time - state.kept_time);
    const double slope = rate * (sample.value - state.kept_value);
    const double play = rate * tolerance_at(sample.value);
    state.least_slope = is_first ? slope - play : max(state.least_slope, slope - play);
    state.most_slope = is_first ? slope + play : min(state.most_slope, slope + play);
    state.latest = sample;
  }

  void thin_again() {
    const LoadSample latest = state.latest;
    for (const LoadSample& sample : std::exchange(kept, {})) add(sample);
    add(latest);
  }
};

}  // namespace shardwave
