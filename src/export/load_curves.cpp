#include "export/load_curves.hpp"

#include <algorithm>

namespace shardwave {

void extend(LoadCurve& curve, double time, double value) {
  if (!curve.empty()) time = max(time, curve.back().x * (1 + 1e-7) + 1e-12);
  const std::size_t count = curve.size();
  if (count > 1 && curve[count - 1].y == value && curve[count - 2].y == value) curve.pop_back();
  curve.push_back({time, value});
}

double value_on(const LoadCurve& curve, double time) {
  if (curve.empty()) return 0;
  const auto next = std::ranges::upper_bound(curve, time, {}, &PlotPoint::x);
  if (next == curve.end()) return curve.back().y;
  const PlotPoint& before = *(next - 1);
  return std::lerp(before.y, next->y, (time - before.x) / (next->x - before.x));
}

double peak_of(const LoadCurve& curve) {
  double peak = 0;
  for (const PlotPoint& point : curve) peak = max(peak, abs(point.y));
  return peak;
}

double impulse_of(const LoadCurve& curve) {
  double impulse = 0;
  for (std::size_t n = 1; n < curve.size(); ++n)
    impulse += (curve[n].x - curve[n - 1].x) * (curve[n].y + curve[n - 1].y) / 2;
  return impulse;
}

LoadCurve scaled(LoadCurve curve, double factor, double time_factor) {
  // Adding zero turns a negative zero into a plain one.
  for (PlotPoint& point : curve) point = {time_factor * point.x, factor * point.y + 0.0};
  return curve;
}

LoadCurve sum_of(const LoadCurve& first, const LoadCurve& second) {
  if (first.empty() || second.empty()) return first.empty() ? second : first;
  LoadCurve both;
  std::ranges::merge(first, second, std::back_inserter(both), {}, &PlotPoint::x, &PlotPoint::x);
  LoadCurve sum;
  for (std::size_t n = 0; n < both.size(); ++n) {
    if (n == 0 || both[n].x > both[n - 1].x)
      extend(sum, both[n].x, value_on(first, both[n].x) + value_on(second, both[n].x));
  }
  return sum;
}

LoadCurve thinned(const LoadCurve& curve) {
  const double tolerance = 1e-4 * peak_of(curve);
  LoadCurve kept{curve.front()};
  // These bound the slopes of the lines from the last kept point that pass within the tolerance of
  // all points since.
  double low = -HUGE_VAL;
  double high = HUGE_VAL;
  for (std::size_t n = 1; n < curve.size(); ++n) {
    const auto slope = [&](double shift) {
      return (curve[n].y + shift - kept.back().y) / (curve[n].x - kept.back().x);
    };
    if (slope(0) < low || slope(0) > high) {
      kept.push_back(curve[n - 1]);
      low = -HUGE_VAL;
      high = HUGE_VAL;
    }
    low = max(low, slope(-tolerance));
    high = min(high, slope(tolerance));
  }
  if (curve.size() > 1) kept.push_back(curve.back());
  return kept;
}

LoadCurve curve_of(std::span<const LoadSample> samples) {
  if (samples.empty()) return {};
  double most_impulse = 0;
  for (const LoadSample& sample : samples) most_impulse = max(most_impulse, abs(sample.impulse));
  LoadCurve curve{{0, 0}};
  if (samples[0].time > 0) extend(curve, samples[0].time, samples[0].value);
  for (std::size_t n = 1; n < samples.size(); ++n) {
    const LoadSample& from = samples[n - 1];
    const LoadSample& to = samples[n];
    const double span = to.time - from.time;
    if (!(span > 0)) continue;
    const double mean = (to.impulse - from.impulse) / span;
    const double straight = (from.value + to.value) / 2;
    if (abs(mean - straight) * span > 1e-6 * most_impulse) {
      // A knee at the mean value gives the impulse with no overshoot, if the mean lies between the
      // ends. It stays a little way from them, so that times rise.
      constexpr double margin = 0.001;
      if (abs(mean - straight) <= (0.5 + margin) * abs(to.value - from.value)) {
        const double place = (to.value - mean) / (to.value - from.value);
        extend(curve, from.time + std::clamp(place, margin, 1 - margin) * span, mean);
      } else {
        extend(curve, from.time + span / 2, 2 * mean - straight);
      }
    }
    extend(curve, to.time, to.value);
  }
  return curve;
}

LoadCurve ended_at(LoadCurve curve, double end) {
  if (!curve.empty()) end = min(end, curve.back().x);
  if (!(end > 0)) return {{0, 0}, {1, 0}};
  // The drop to zero takes this share of the time, which is ten times the least gap that `extend`
  // leaves between points.
  constexpr double drop = 1e-6;
  const double last = value_on(curve, end);
  std::erase_if(curve, [&](const PlotPoint& point) { return point.x > (1 - 2 * drop) * end; });
  if (curve.empty()) curve.push_back({0, 0});
  if (last != 0) curve.push_back({(1 - drop) * end, last});
  curve.insert(curve.end(), {{end, 0}, {2 * end, 0}});
  return curve;
}

}  // namespace shardwave
