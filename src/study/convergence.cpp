#include "study/convergence.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace shardwave {

namespace {

/// Richardson's extrapolation, with Roache's grid convergence index (J. Fluids Eng. 116, 1994) and
/// his factors of safety.
Convergence find_limit(std::span<const double> values, double ratio) {
  constexpr double safety = 1.25;
  constexpr double safety_of_two = 3;
  // No scheme here is better than second order, and results with shocks converge at an order of at
  // least a half.
  constexpr double most_order = 2;
  constexpr double least_order = 0.5;
  // Changes below this share are scatter from sampling in time, and show no order of convergence.
  constexpr double scatter = 0.005;
  const std::size_t count = values.size();
  if (count < 2) return {{}, {}, {}, "It needs two runs or more."};
  const double finest = values.back();
  const double last = finest - values[count - 2];
  if (count == 2) {
    const double rest = last / (std::pow(ratio, most_order) - 1);
    return {finest + rest,
            safety_of_two * std::abs(rest),
            {},
            "Two runs cannot show that it converges; this assumes so."};
  }
  const double before = values[count - 2] - values[count - 3];
  const double gain = last == 0 ? HUGE_VAL : before / last;
  if (last != 0 && gain >= std::pow(ratio, least_order)) {
    const double order = std::log(gain) / std::log(ratio);
    const double rest = last / (std::min(gain, std::pow(ratio, most_order)) - 1);
    // A last change far smaller than the order allows is a coincidence, so the error has a floor.
    const double least = std::abs(before) / std::pow(ratio, 2 * most_order) / 2;
    return {finest + rest, std::max(safety * std::abs(rest), least), order,
            fmt::format("It converges at order {:.1f}.", order)};
  }
  const double spread = std::abs(last) + std::abs(before);
  if (spread <= scatter * std::abs(finest))
    return {finest, safety * spread, {}, "It hardly changes with the grid."};
  if (last == 0 || gain <= -std::pow(ratio, least_order)) {
    // The error is at least what would remain if the values had converged at the highest order.
    const double best = std::pow(ratio, most_order);
    return {finest,
            safety * std::max(std::abs(last), std::abs(before) / (best * (best - 1))),
            {},
            "It converges, from both sides."};
  }
  const double percent =
      std::max({std::abs(finest), std::abs(values[count - 2]), std::abs(values[count - 3])}) / 100;
  return {{},
          {},
          {},
          fmt::format(
              "It does not converge: it changed by {:+.2g}% and then by {:+.2g}%. Refine the case "
              "further before you rely on it.",
              before / percent, last / percent)};
}

}  // namespace

Convergence extrapolate(std::span<const double> values, double ratio) {
  // The error is at least this share, because the time step and the finite length of a run also
  // contribute.
  constexpr double least_share = 0.002;
  Convergence limit = find_limit(values, ratio);
  if (limit.error > 0)
    limit.error = std::max(limit.error.value_or(0), least_share * std::abs(values.back()));
  return limit;
}

}  // namespace shardwave
