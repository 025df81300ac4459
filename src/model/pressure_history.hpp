/// A pressure over time.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace shardwave {

/// It is piecewise linear through a table or, with no table, a Friedlander pulse.
struct PressureHistory {
  double at(double time) const {
    if (times.empty()) {
      const double phase = (time - arrival) / duration;
      return phase >= 0 && phase < 1 ? peak * (1 - phase) * std::exp(-decay * phase) : 0;
    }
    const auto next = std::ranges::upper_bound(times, time) - times.begin();
    if (next == 0) return 0;
    if (next == std::ssize(times)) return values.back();
    return std::lerp(values[next - 1], values[next],
                     (time - times[next - 1]) / (times[next] - times[next - 1]));
  }

  /// The part of the impulse from `start` to `end` that the trapezoidal rule misses: at the table's
  /// corners, and in the pulse's jump and curvature.
  double impulse_beyond_trapezoid(double start, double end) const {
    double impulse = 0;
    double from = start;
    // Gauss's rule with two points, which lie clear of any jump at the ends.
    const auto add_until = [&](double to) {
      const double offset = (to - from) / std::sqrt(12.0);
      impulse += (to - from) / 2 * (at((from + to) / 2 - offset) + at((from + to) / 2 + offset));
      from = to;
    };
    if (times.empty()) {
      // The pulse is cut into parts that are short enough for its steepest decay.
      const int parts = 1 + static_cast<int>(decay);
      for (int part = 0; part <= parts; ++part)
        add_until(std::clamp(arrival + duration * part / parts, from, end));
    }
    for (auto corner = std::ranges::upper_bound(times, start);
         corner != times.end() && *corner < end; ++corner)
      add_until(*corner);
    add_until(end);
    return impulse - (end - start) / 2 * (at(start) + at(end));
  }

  /// The time at which the pressure reaches its last value. Changes under a thousandth of the peak
  /// are ignored as measurement noise.
  double last_change() const {
    constexpr double faint = 1e-3;
    if (times.empty()) return arrival + duration;
    double top = 0;
    for (const double value : values) top = std::max(top, std::abs(value));
    std::size_t last = times.size() - 1;
    while (last > 0 && std::abs(values[last - 1] - values.back()) <= faint * top) --last;
    return times[last];
  }

  /// The times never decrease. The pressure is 0 before the first, and constant after the last.
  std::vector<double> times;
  std::vector<double> values;
  double peak = 0;
  double duration = 1;
  double decay = 0;
  double arrival = 0;
};

}  // namespace shardwave
