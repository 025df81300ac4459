/// The shapes of one body's cells at time 0, as given by the lattice or mesh of its nodes.
#pragma once

#include <optional>

#include "model/solid_cell.hpp"

namespace shardwave {

/// Where a node starts, and its Nodes::cell.
struct NodeOrigin {
  Point start{};
  int cell = -1;
};

/// Every rank can ask it about any node, from any thread.
class CellShapes {
 public:
  virtual ~CellShapes() = default;

  virtual CellCorners corners(const NodeOrigin& node) const = 0;

  /// The approximate initial position of the node behind the face whose centre is `middle`. It is
  /// unset for an outer face.
  virtual std::optional<Point> behind(const NodeOrigin& node, const Point& middle) const = 0;

  /// The normal of the true surface at an outer face whose own normal is `stepped`.
  virtual Point normal(const Point& /*middle*/, const Point& stepped) const { return stepped; }
};

/// `thickness` is used only in 2D.
inline CellFace face_of(const CellCorners& corners, int face, int dimension, double thickness) {
  const auto [a, b, c, d] = corners_of_face(face, dimension);
  CellFace found;
  if (dimension == 2) {
    found.area = thickness * cross(corners[b] - corners[a], Point{0, 0, 1});
    found.offset = 0.5 * (corners[a] + corners[b]);
  } else {
    found.area = 0.5 * cross(corners[c] - corners[a], corners[d] - corners[b]);
    // A triangle has the same middle whichever of its corners is doubled.
    double count = 0;
    for (const auto& [own, next] : {std::pair{a, b}, {b, c}, {c, d}, {d, a}}) {
      if (corners[own] == corners[next]) continue;
      found.offset += corners[own];
      ++count;
    }
    if (count < 3) return {};
    found.offset = (1 / count) * found.offset;
  }
  const double size = norm(found.area);
  if (size == 0) return {};
  if (dot(found.area, found.offset) < 0) found.area = -found.area;
  found.normal = (1 / size) * found.area;
  return found;
}

}  // namespace shardwave
