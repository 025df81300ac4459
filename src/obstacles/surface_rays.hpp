/// Where rays along one axis pass through a closed surface of triangles.
///
/// The two other coordinates are rounded to integers, so that the side of an edge on which a ray
/// lies is exact. A ray that meets an edge or a corner is thought of as moved by (ε, ε²). So no
/// crossing is ever lost, or counted twice.
#pragma once

#include <cstdint>
#include <vector>

#include "model/mesh.hpp"

namespace shardwave {

/// A stretch of one ray that is inside the surface.
struct InsideStretch {
  /// The index of the ray, which runs fastest across and then up.
  std::int64_t row;
  double from;
  double to;
};

/// The rays run through the centres of the cells that divide the mesh's bounds. `axes` are along,
/// across and up. Stretches are sorted by row, and then along it. Overlapping shells are united.
std::vector<InsideStretch> inside_stretches(const Mesh& mesh, const std::array<int, 3>& axes,
                                            const Vec<std::int64_t, 3>& cells);

}  // namespace shardwave
