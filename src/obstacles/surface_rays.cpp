#include "obstacles/surface_rays.hpp"

#include <algorithm>
#include <tuple>

namespace shardwave {
namespace {

using GridPoint = Vec<std::int64_t, 2>;

/// The number of integer steps across the bounds. Products of two differences then fit in 64 bits.
constexpr double grid_steps = 1 << 30;

struct RayCrossing {
  std::int64_t row;
  double at;
  /// The sign of the triangle's normal along the ray.
  int sense;
};

std::int64_t twice_area(const GridPoint& a, const GridPoint& b, const GridPoint& c) {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/// Returns 1 if the perturbed ray is left of the edge, −1 if it is right, and 0 if the edge is a
/// point.
int side_of_edge(const GridPoint& from, const GridPoint& to, const GridPoint& ray) {
  for (const std::int64_t term : {twice_area(from, to, ray), from[1] - to[1], to[0] - from[0]}) {
    if (term != 0) return term > 0 ? 1 : -1;
  }
  return 0;
}

void add_crossings(const Triangle& triangle, const Box& bounds, const std::array<int, 3>& axes,
                   const Vec<std::int64_t, 2>& rays, std::vector<RayCrossing>& crossings) {
  const auto corner = make_vec<3>([&](int c) {
    return make_vec<2>([&](int k) -> std::int64_t {
      const int axis = axes[k + 1];
      return std::llround(grid_steps * (triangle[c][axis] - bounds.min[axis]) /
                          (bounds.max[axis] - bounds.min[axis]));
    });
  });
  const std::int64_t area = twice_area(corner[0], corner[1], corner[2]);
  if (area == 0) return;
  const int sense = area > 0 ? 1 : -1;
  const auto pitch = make_vec<2>([&](int k) { return grid_steps / rays[k]; });
  GridPoint first{};
  GridPoint last{};
  for (int k = 0; k < 2; ++k) {
    const auto [low, high] = std::minmax({corner[0][k], corner[1][k], corner[2][k]});
    first[k] = static_cast<std::int64_t>(low / pitch[k]);
    last[k] = std::min(rays[k] - 1, static_cast<std::int64_t>(high / pitch[k]));
  }
  for (std::int64_t layer = first[1]; layer <= last[1]; ++layer) {
    for (std::int64_t row = first[0]; row <= last[0]; ++row) {
      const GridPoint ray{std::llround((row + 0.5) * pitch[0]),
                          std::llround((layer + 0.5) * pitch[1])};
      bool hit = true;
      double moment = 0;
      for (int c = 0; c < 3 && hit; ++c) {
        const GridPoint& from = corner[(c + 1) % 3];
        const GridPoint& to = corner[(c + 2) % 3];
        hit = side_of_edge(from, to, ray) == sense;
        moment += twice_area(from, to, ray) * triangle[c][axes[0]];
      }
      if (hit) crossings.push_back({layer * rays[0] + row, moment / area, sense});
    }
  }
}

}  // namespace

std::vector<InsideStretch> inside_stretches(const Mesh& mesh, const std::array<int, 3>& axes,
                                            const Vec<std::int64_t, 3>& cells) {
  std::vector<RayCrossing> crossings;
  for (const Triangle& triangle : mesh.surface) {
    add_crossings(triangle, mesh.bounds, axes, {cells[axes[1]], cells[axes[2]]}, crossings);
  }
  std::ranges::sort(crossings, {},
                    [](const RayCrossing& c) { return std::tuple(c.row, c.at, c.sense); });
  std::vector<InsideStretch> stretches;
  int winding = 0;
  for (const RayCrossing& crossing : crossings) {
    if (winding == 0) stretches.push_back({crossing.row, crossing.at, crossing.at});
    winding = mesh.oriented ? winding + crossing.sense : 1 - winding;
    stretches.back().to = crossing.at;
  }
  return stretches;
}

}  // namespace shardwave
