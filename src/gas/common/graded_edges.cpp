#include "gas/common/graded_edges.hpp"

#include <algorithm>
#include <cmath>

#include "model/errors.hpp"

namespace shardwave {
namespace {

/// Rounds up, but not for the rounding error of a length that is a whole number of elements.
double whole_elements(double count) { return std::ceil(count * (1 - 1e-9)); }

/// Elements beside the fine zone: each is `growth` times the one before, up to `coarse`.
struct Ramp {
  double fine = 0;
  double coarse = 0;
  double growth = 1;

  double width(int element) const { return min(fine * std::pow(growth, element + 1), coarse); }

  double count(double length) const {
    if (growth <= 1) return whole_elements(length / fine);
    const double growing = std::floor(std::log(coarse / fine) / std::log(growth));
    const double scale = fine * growth / (growth - 1);
    const double grown = scale * (std::pow(growth, growing) - 1);
    if (grown < length) return growing + whole_elements((length - grown) / coarse);
    return whole_elements(std::log1p(length / scale) / std::log(growth));
  }

  /// The distance of each edge from the fine zone, with the growth eased to end at `length`.
  std::vector<double> distances(double length) const {
    std::vector<double> result(static_cast<std::size_t>(count(length)));
    const auto lay = [&](double eased) {
      double sum = 0;
      int element = 0;
      for (double& edge : result) edge = sum += Ramp{fine, coarse, eased}.width(element++);
      return sum;
    };
    double low = 1;
    double high = growth;
    for (int halving = 0; halving < 40; ++halving) {
      const double middle = (low + high) / 2;
      (lay(middle) < length ? low : high) = middle;
    }
    const double laid = lay(high);
    for (double& edge : result) edge *= length / laid;
    return result;
  }
};

/// Even elements from `from` to `to`, and a ramp from each of those to the side of the box.
struct AxisPlan {
  double from = 0;
  double to = 0;
  double count = 0;
  Ramp ramp;
};

AxisPlan plan_axis(const GasSpec& spec, int axis) {
  const double lower = spec.box.min[axis];
  const double upper = spec.box.max[axis];
  if (!(upper > lower) || !std::isfinite(upper - lower)) {
    throw InputError("gas.max", "must be above gas.min along every axis");
  }
  if (spec.elements[axis] < 1) throw InputError("gas.elements", "must be at least 1");
  const double coarse = (upper - lower) / spec.elements[axis];
  if (!spec.refine) return {lower, upper, 1.0 * spec.elements[axis], {coarse, coarse, 1}};

  const Refinement& refine = *spec.refine;
  if (!(refine.spacing > 0)) throw InputError("gas.refine.spacing", "must be positive");
  if (!(refine.growth >= 1)) throw InputError("gas.refine.growth", "must be at least 1");
  double from = max(refine.box.min[axis], lower);
  double to = min(refine.box.max[axis], upper);
  if (!(to > from)) throw InputError("gas.refine", "the fine box covers none of the gas box");
  // A sliver of an element would cut the step, so a narrow zone or margin is widened.
  const double spacing = min(refine.spacing, coarse);
  const double shortfall = max(spacing - (to - from), 0);
  from -= shortfall / 2;
  to += shortfall / 2;
  if (from - lower < 2 * spacing) from = lower;
  if (upper - to < 2 * spacing) to = upper;
  const double count = whole_elements((to - from) / spacing);
  return {from, to, count, {(to - from) / count, coarse, refine.growth}};
}

}  // namespace

double count_elements_along(const GasSpec& spec, int axis) {
  const AxisPlan plan = plan_axis(spec, axis);
  return plan.ramp.count(plan.from - spec.box.min[axis]) + plan.count +
         plan.ramp.count(spec.box.max[axis] - plan.to);
}

double count_elements(const GasSpec& spec, int dimension) {
  double count = 1;
  for (int k = 0; k < dimension; ++k) count *= count_elements_along(spec, k);
  return count;
}

double finest_width(const GasSpec& spec, int dimension) {
  double width = 0;
  for (int k = 0; k < dimension; ++k)
    width = max(width, (spec.box.max[k] - spec.box.min[k]) / spec.elements[k]);
  return min(std::ldexp(width, -spec.levels), spec.refine ? spec.refine->spacing : width);
}

std::vector<double> element_edges(const GasSpec& spec, int axis) {
  const AxisPlan plan = plan_axis(spec, axis);
  std::vector<double> edges;
  for (const double distance : plan.ramp.distances(plan.from - spec.box.min[axis])) {
    edges.push_back(plan.from - distance);
  }
  std::reverse(edges.begin(), edges.end());
  for (int e = 0; e <= plan.count; ++e)
    edges.push_back(std::lerp(plan.from, plan.to, e / plan.count));
  for (const double distance : plan.ramp.distances(spec.box.max[axis] - plan.to)) {
    edges.push_back(plan.to + distance);
  }
  edges.front() = spec.box.min[axis];
  edges.back() = spec.box.max[axis];
  return edges;
}

}  // namespace shardwave
