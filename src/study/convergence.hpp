/// Estimates what a result would be on an infinitely fine grid, from its values on a few grids.
#pragma once

#include <optional>
#include <span>
#include <string>

namespace shardwave {

struct Convergence {
  /// Both are unset where the values do not converge. The limit lies within estimate ± error.
  std::optional<double> estimate;
  std::optional<double> error;
  /// The observed order of convergence, if the values show one.
  std::optional<double> order;
  std::string note;
};

/// `values` run from coarse to fine, each on a grid `ratio` times as fine as the last.
Convergence extrapolate(std::span<const double> values, double ratio);

}  // namespace shardwave
