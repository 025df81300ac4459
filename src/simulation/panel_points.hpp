/// The points whose mean pressure is that of a load panel.
#pragma once

#include <algorithm>

#include "model/case.hpp"

namespace shardwave {

/// Returns about one point for each of the finest cells, of size `width`. They stand a little off
/// the surface, so that rounding does not put them behind it.
inline std::vector<Point> points_on(const LoadPanel& panel, double width) {
  constexpr double most_along_edge = 16;
  const auto count = [&](int edge) {
    return static_cast<int>(
        std::clamp(std::ceil(norm(panel.edges[edge]) / width), 1.0, most_along_edge));
  };
  std::vector<Point> points;
  for (int i = 0; i < count(0); ++i) {
    for (int j = 0; j < count(1); ++j) {
      points.push_back(panel.center + ((i + 0.5) / count(0) - 0.5) * panel.edges[0] +
                       ((j + 0.5) / count(1) - 0.5) * panel.edges[1] + (width / 8) * panel.normal);
    }
  }
  return points;
}

}  // namespace shardwave
