#include "simulation/records/oscillation_record.hpp"

#include <algorithm>

#include "model/thin_mesh.hpp"

namespace shardwave {
namespace {

/// The peaks and troughs of a history along one direction.
class Oscillation {
 public:
  Oscillation(const History& history, const Point& way)
      : values(history.along(way)), samples_(history.samples()) {
    for (std::size_t n = 0; n < values.size(); ++n) {
      if (abs(values[n]) > peak) std::tie(peak, peak_time) = std::pair(abs(values[n]), time(n));
      travel = max(travel, abs(values[n] - values[0]));
    }
    if (peak == 0) return;
    find_first_excursion();
    find_turns();
  }

  double time(std::size_t sample) const { return samples_[sample].time; }
  double now() const { return samples_.back().time; }

  /// The values in the last quarter of the time since it first moved.
  std::span<const double> last_quarter() const {
    const auto first = std::ranges::lower_bound(samples_, std::lerp(start, now(), 0.75), {},
                                                &History::Sample::time);
    return std::span(values).subspan(first - samples_.begin());
  }

  /// Whether it has come back from its peak by this share, or has stopped growing.
  bool has_peaked(double share) const {
    const std::span earlier = std::span(values).first(values.size() - last_quarter().size());
    return fall > share * peak ||
           std::ranges::any_of(earlier, [&](double value) { return abs(value) > 0.995 * peak; });
  }

  bool has_stopped() const {
    const auto [low, high] = std::ranges::minmax(last_quarter());
    return high - low < 0.01 * abs(high);
  }

  std::vector<double> values;
  double peak = 0;
  double peak_time = 0;
  /// The furthest that it has been from where it started.
  double travel = 0;
  /// When it first moved, and how long it then took to its first peak.
  double start = 0;
  double rise_time = 0;
  /// The deepest fall since it first came near to its peak, and the samples at which it has turned
  /// since then.
  double fall = 0;
  std::vector<std::size_t> turns;

 private:
  void find_first_excursion() {
    const auto gone = [&](std::size_t n) { return abs(values[n] - values[0]); };
    std::size_t n = 0;
    while (n + 1 < values.size() && gone(n + 1) < 0.01 * travel) ++n;
    start = time(n);
    std::size_t top = n;
    for (; n < values.size() && (gone(top) < 0.3 * travel || gone(n) > 0.95 * gone(top)); ++n)
      top = gone(n) > 1.001 * gone(top) ? n : top;
    rise_time = time(top) - start;
  }

  void find_turns() {
    // Higher modes are superposed, so a turning point must reverse by this share of the deepest
    // fall.
    constexpr double least_turn = 0.3;
    const auto first =
        std::ranges::find_if(values, [&](double value) { return abs(value) >= 0.95 * peak; });
    double way = std::copysign(1.0, *first);
    double highest = 0;
    for (auto at = first; at != values.end(); ++at) {
      highest = max(highest, way * *at);
      fall = max(fall, highest - way * *at);
    }
    auto extreme = first;
    for (auto at = first; at != values.end(); ++at) {
      if (way * (*at - *extreme) > 0) extreme = at;
      if (way * (*extreme - *at) <= least_turn * fall) continue;
      turns.push_back(extreme - values.begin());
      extreme = at;
      way = -way;
    }
  }

  const std::vector<History::Sample>& samples_;
};

}  // namespace

void OscillationRecord::add(double time, const Point& furthest, const Point& mean) {
  furthest_.add(time, furthest);
  mean_.add(time, mean);
}

Point OscillationRecord::direction() const {
  Point peak{};
  for (const History::Sample& sample : furthest_.samples())
    peak = dot(sample.value, sample.value) > dot(peak, peak) ? sample.value : peak;
  for (const History::Sample& sample : furthest_.samples()) {
    const double along = dot(sample.value, peak);
    if (abs(along) > 0.3 * dot(peak, peak)) return unit_vector(along * peak);
  }
  return {};
}

ResponseStage OscillationRecord::stage(double load_end) const {
  // This distance, in m, is far above rounding and far below any deflection that matters.
  constexpr double least_travel = 1e-9;
  const Point way = direction();
  const Oscillation point(furthest_, way);
  if (point.travel < least_travel) return {};
  ResponseStage found{.has_moved = true, .rise_time = point.rise_time};
  // A higher mode can turn one point back while the body as a whole is still on its way.
  const Oscillation whole(mean_, way);
  found.has_peaked =
      point.has_peaked(0.05) && (whole.travel < 0.05 * point.travel || whole.has_peaked(0.02));
  if (!found.has_peaked || point.now() < load_end) return found;
  const auto turns = std::ranges::count_if(
      point.turns, [&](std::size_t turn) { return point.time(turn) >= load_end; });
  // The rise to a peak takes a quarter of a cycle or more, and any half cycle has an extreme.
  const double quarters = (point.now() - max(load_end, point.start)) / max(point.rise_time, 1e-300);
  found.has_peaked_unloaded = point.peak_time >= load_end || turns > 0 || quarters >= 2;
  found.has_rebounded = quarters >= 6 || (quarters >= 3 && (turns > 1 || point.has_stopped()));
  return found;
}

std::optional<double> OscillationRecord::residual() const {
  const Oscillation oscillation(furthest_, direction());
  if (oscillation.peak == 0 || !oscillation.has_peaked(0.05)) return std::nullopt;
  const std::vector<double>& values = oscillation.values;
  const std::vector<std::size_t>& turns = oscillation.turns;
  if (turns.size() < 2)
    return oscillation.has_stopped() ? std::optional(values.back()) : std::nullopt;
  const std::size_t last = turns.size() - 1;
  const auto time_of = [&](std::size_t turn) { return oscillation.time(turns[turn]); };
  const double period =
      last > 1 ? time_of(last) - time_of(last - 2) : 2 * (time_of(1) - time_of(0));
  const double start = oscillation.now() - period;
  if (start < time_of(0)) return (values[turns[0]] + values[turns[1]]) / 2;
  double sum = 0;
  for (std::size_t n = 1; n < values.size(); ++n)
    sum += (values[n - 1] + values[n]) / 2 *
           max(oscillation.time(n) - max(oscillation.time(n - 1), start), 0);
  return sum / period;
}

void OscillationRecord::serialize(const Archive& archive, const std::string& name) {
  furthest_.serialize(archive, name, "displacement");
  if (archive.version() > 1) mean_.serialize(archive, name + "/mean", "displacement");
}

}  // namespace shardwave
