#include "assessment/load_pattern.hpp"

namespace shardwave {
namespace {

enum Pattern : std::uint8_t { uniform, applied, carried, patterns };

/// The forces of the patterns, and then the parts of them that lie beyond the inner section.
using Forces = Vec<double, 2 * patterns>;

/// The factor that makes each pattern do the virtual work of a unit pressure. It is 0 for a pattern
/// that does no work, and for applied loads that mostly cancel.
std::array<double, patterns> find_scales(std::span<const LoadedPoint> points) {
  Vec<double, 4> work{};
  for (const LoadedPoint& point : points) {
    work += point.distance *
            Vec<double, 4>{point.area, point.applied, point.carried, abs(point.applied)};
  }
  return {1, abs(work[applied]) > work[patterns] / 2 ? work[uniform] / work[applied] : 0,
          abs(work[carried]) > 1e-200 ? work[uniform] / work[carried] : 0};
}

/// Adds a load to the shear on each side of each support. The two nearest lines share it by the
/// lever rule. Along each it spreads as the inverse square of the distance, as the shear does along
/// the simply supported edge of a plate.
void spread_load(const SupportLines& lines, const Point& place, const Forces& forces,
                 std::vector<std::array<Forces, 2>>& shears) {
  // For each line: the largest weight of its supports, and the sum of their weights.
  std::vector<double> largest(lines.count());
  std::vector<double> sums(lines.count());
  const auto weight_of = [](const Point& way) { return 1 / max(dot(way, way), 1e-12); };
  for (int n = 0; n < lines.count(); ++n) {
    const double weight = weight_of(lines.from_support(n, place));
    largest[lines.line_of(n)] = max(largest[lines.line_of(n)], weight);
    sums[lines.line_of(n)] += weight;
  }
  std::array<double, 2> nearest{};
  for (const double weight : largest)
    nearest = {max(nearest[0], weight), max(nearest[1], min(nearest[0], weight))};
  // Lines that are as near as the second one count too, so that a symmetric member stays so.
  double total = 0;
  for (double& share : largest) {
    share = share >= 0.999 * nearest[1] ? sqrt(share) : 0;
    total += share;
  }
  for (int n = 0; n < lines.count(); ++n) {
    const int line = lines.line_of(n);
    if (largest[line] == 0) continue;
    const Point way = lines.from_support(n, place);
    shears[n][lines.side_of(n, way)] +=
        (largest[line] / total * weight_of(way) / sums[line]) * forces;
  }
}

struct LineShear {
  Forces peak{};
  Forces sum{};
};

/// The gain at the most loaded point of a line. The lever rule and the reactions both say how much
/// of the load goes to the line, and the larger counts.
double gain_of(const LineShear& line, const Forces& whole, int section, Pattern pattern,
               double overload) {
  const int even = section * patterns + uniform;
  const int own = section * patterns + pattern;
  if (!(line.peak[even] > 0)) return 1;
  const double of_line = line.sum[own] / line.sum[even];
  const double of_member = whole[own] / whole[even];
  return line.peak[own] / line.peak[even] *
         (of_line > max(of_member, 0) ? max(of_member / of_line, 1 / overload) : 1);
}

}  // namespace

std::map<int, ShearGain> find_shear_gains(std::span<const LoadedPoint> points,
                                          const SupportLines& lines,
                                          const std::map<int, double>& overloads,
                                          const PatternSetting& setting) {
  const std::array<double, patterns> scales = find_scales(points);
  std::vector<std::array<Forces, 2>> shears(lines.count());
  Forces whole{};
  for (const LoadedPoint& point : points) {
    const std::array own{point.area, point.applied, point.carried};
    const double beyond =
        std::clamp((point.distance - setting.inner_distance) / setting.spacing + 0.5, 0.0, 1.0);
    const Forces forces = make_vec<2 * patterns>([&](int k) {
      return (k < patterns ? 1 : beyond) * scales.at(k % patterns) * own.at(k % patterns);
    });
    whole += forces;
    spread_load(lines, point.place, forces, shears);
  }
  std::map<int, LineShear> by_line;
  for (int n = 0; n < lines.count(); ++n) {
    LineShear& line = by_line[lines.line_of(n)];
    for (const Forces& side : shears[n]) {
      line.peak = make_vec<2 * patterns>([&](int k) { return max(line.peak[k], abs(side[k])); });
      line.sum += side;
    }
  }
  const bool applied_counts = setting.loads_are_given && scales[applied] != 0;
  std::map<int, ShearGain> gains;
  for (const auto& entry : overloads) {
    const auto gain_at = [&](int section) {
      const auto gain = [&](Pattern pattern) {
        return gain_of(by_line[entry.first], whole, section, pattern, entry.second);
      };
      return max(applied_counts ? gain(applied) : setting.local_gain,
                 setting.has_peaked ? gain(carried) : 0);
    };
    gains[entry.first] = {gain_at(0), gain_at(1)};
  }
  return gains;
}

}  // namespace shardwave
