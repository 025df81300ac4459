#include "simulation/gauge_record.hpp"

#include <algorithm>

namespace shardwave {

/// Returns the sample at which a front ends: where the slope falls to a tenth of its steepest.
std::size_t GaugeRecord::top_of_front(std::size_t start) const {
  double steepest = 0;
  for (std::size_t at = start; at > 0 && at < samples_.size(); ++at) {
    const double slope = (samples_[at].overpressure - samples_[at - 1].overpressure) /
                         (samples_[at].time - samples_[at - 1].time);
    if (slope < steepest / 10) return at - 1;
    steepest = max(steepest, slope);
  }
  return start == 0 ? 0 : samples_.size() - 1;
}

double GaugeRecord::crossing_time(std::size_t after, double level) const {
  if (after == 0) return samples_[0].time;
  const Sample& from = samples_[after - 1];
  const Sample& to = samples_[after];
  return from.time + (to.time - from.time) * (level - from.overpressure) /
                         (to.overpressure - from.overpressure);
}

GaugeSummary GaugeRecord::summary() const {
  // Below these shares of the ambient pressure and of the peak, a rise is rounding or a ripple.
  constexpr double faintest = 1e-9;
  constexpr double ripple = 0.05;
  GaugeSummary summary;
  for (const Sample& sample : samples_) {
    summary.peak_overpressure = max(summary.peak_overpressure, sample.overpressure);
  }
  for (std::size_t at = 1; at < samples_.size(); ++at) {
    const auto [low, high] = std::minmax(samples_[at - 1].overpressure, samples_[at].overpressure);
    const double mean = low >= 0   ? (low + high) / 2
                        : high > 0 ? square(high) / (2 * (high - low))
                                   : 0;
    summary.total_impulse += mean * (samples_[at].time - samples_[at - 1].time);
  }
  if (summary.peak_overpressure <= faintest * ambient_) return summary;

  const auto first_above = [&](double level) -> std::size_t {
    return std::ranges::find_if(samples_,
                                [&](const Sample& at) { return at.overpressure > level; }) -
           samples_.begin();
  };
  const double half =
      samples_[top_of_front(first_above(ripple * summary.peak_overpressure))].overpressure / 2;
  std::size_t at = first_above(half);
  summary.arrival_time = crossing_time(at, half);

  while (at > 0 && samples_[at - 1].overpressure > 0) --at;
  Sample last{crossing_time(at, 0), 0};
  for (; at < samples_.size() && (last.overpressure > 0 || samples_[at].overpressure > 0); ++at) {
    const Sample next =
        samples_[at].overpressure > 0 ? samples_[at] : Sample{crossing_time(at, 0), 0};
    summary.positive_impulse +=
        (last.overpressure + next.overpressure) / 2 * (next.time - last.time);
    if (next.overpressure <= 0) break;
    last = next;
  }
  return summary;
}

}  // namespace shardwave
