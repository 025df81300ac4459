#include "gas/finite_volume/obstacle_walls.hpp"

namespace shardwave {
namespace {

/// Both are in cells, and exceed the rounding of a mesh in single precision. The first shifts the
/// cell centres, and the second is the distance within which a point lies on a surface.
constexpr Point center_nudge{1.3e-4, 0.9e-4, 0.7e-4};
constexpr double on_surface = 5e-5;

}  // namespace

Point ObstacleWalls::center(const Index3& cell) const {
  return lattice_.position(lattice_.levels,
                           make_vec<3>([&](int k) { return cell[k] + 0.5 + center_nudge[k]; }));
}

std::vector<std::pair<int, Crossing>> ObstacleWalls::along_line(const Index3& cell, int axis,
                                                                int first, int last) const {
  const int count = lattice_.cells_along(lattice_.levels, axis);
  Point direction{};
  direction[axis] = lattice_.width(lattice_.levels, axis);
  // Distances are in cells, from the first one's centre.
  const double from = max(first - 1, -0.5 - 2 * center_nudge[axis]);
  const double to = min(last, count - 0.5);
  std::vector<std::pair<int, Crossing>> found;
  for (const Crossing& crossing :
       obstacles.crossings(center(shifted(cell, axis, -cell[axis])), direction, from, to))
    found.emplace_back(static_cast<int>(std::floor(crossing.distance)) + 1, crossing);
  return found;
}

bool ObstacleWalls::near(const Box& box) const {
  const Point widths =
      lattice_.position(lattice_.levels, {1, 1, 1}) - lattice_.position(lattice_.levels, {});
  IndexBox<3> images{{}, {1, 1, 1}};
  for (int k = 0; k < lattice_.dimension; ++k) {
    if (lattice_.periodic(k)) images = images.slice(k, -1, 2);
  }
  bool found = false;
  images.for_each([&](const Index3& image) {
    const Point shift =
        make_vec<3>([&](int k) { return image[k] * (lattice_.box.max[k] - lattice_.box.min[k]); });
    found = found || obstacles.touches({box.min + shift - 2 * widths, box.max + shift + 2 * widths},
                                       norm(widths));
  });
  return found;
}

std::array<std::vector<Cut>, 3> ObstacleWalls::find_cuts(const Block& block) const {
  // A link that grazes a surface is shut too.
  constexpr double least_slope = 1e-3;
  const IndexBox<3> cells = lattice_.cells_of(block.level, block.key);
  if (block.level < lattice_.levels || obstacles.empty() ||
      !near(lattice_.bounds(block.level, cells)))
    return {};
  std::array<std::vector<Cut>, 3> cuts;
  for (int axis = 0; axis < lattice_.dimension; ++axis) {
    const int count = lattice_.cells_along(block.level, axis);
    const int begin = cells.begin[axis];
    const int end = cells.end[axis];
    const bool wraps = lattice_.periodic(axis) && (begin < 2 || end > count - 2);
    cells.slice(axis, begin, begin + 1).for_each([&](const Index3& cell) {
      const auto found = along_line(cell, axis, wraps ? 0 : begin - 1, wraps ? count : end + 1);
      for (int face = begin - 1; face <= end + 1 && !found.empty(); ++face) {
        // A face beyond the box is that between the images of its two cells.
        const auto below = lattice_.image(block.level, axis, face - 1);
        const auto above = lattice_.image(block.level, axis, face);
        if ((below.beyond >= 0 && above.beyond >= 0) || below.mirrored != above.mirrored) continue;
        const int one = below.beyond >= 0 ? 0 : below.index + (below.mirrored ? 0 : 1);
        const int other = above.beyond >= 0 ? count : above.index + (above.mirrored ? 1 : 0);
        const auto hit = std::ranges::find_if(
            found, [&](const auto& at) { return at.first == one || at.first == other; });
        if (hit == found.end()) continue;
        Point normal = hit->second.normal;
        normal = ((normal[axis] < 0) != below.mirrored ? -1 : 1) * normal;
        normal[axis] = max(abs(normal[axis]), least_slope);
        cuts[axis].push_back({static_cast<short>(face - begin),
                              static_cast<short>(lattice_.lane_of(axis, cell)),
                              converted<float>(normal),
                              static_cast<float>(hit->second.distance - (hit->first - 1))});
      }
    });
  }
  return cuts;
}

bool ObstacleWalls::sees(const Point& point, const Index3& cell) const {
  const Point way = center(cell) - point;
  const double start = on_surface * lattice_.width(lattice_.levels, 0) / norm(way);
  return obstacles.empty() || obstacles.crossings(point, way, start, 1).empty();
}

}  // namespace shardwave
