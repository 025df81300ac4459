/// Simpson's rule from 0 to 1.
#pragma once

#include <utility>
#include <vector>

namespace shardwave {

/// Returns the positions and weights of `count` points, which must be an odd number.
inline std::vector<std::pair<double, double>> simpson_rule(int count) {
  std::vector<std::pair<double, double>> points;
  for (int k = 0; k < count; ++k) {
    const double share = k == 0 || k == count - 1 ? 1 : 2 + 2 * (k % 2);
    points.emplace_back(1.0 * k / (count - 1), share / (3 * (count - 1)));
  }
  return points;
}

}  // namespace shardwave
