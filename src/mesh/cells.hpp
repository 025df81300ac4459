/// Small operations on meshes that several readers need.
#pragma once

#include <limits>
#include <span>
#include <vector>

#include "model/mesh.hpp"

namespace shardwave {

/// Returns an inverted box, which contains nothing until it is widened.
inline Box empty_bounds() {
  constexpr double far = std::numeric_limits<double>::infinity();
  return {{far, far, far}, {-far, -far, -far}};
}

inline void widen_bounds(Box& box, const Point& point) {
  for (int k = 0; k < 3; ++k) {
    box.min[k] = min(box.min[k], point[k]);
    box.max[k] = max(box.max[k], point[k]);
  }
}

/// Returns whether z is the same throughout the box, to within rounding.
inline bool is_flat(const Box& box) {
  return box.max[2] - box.min[2] <= 1e-6 * norm(box.max - box.min);
}

/// Returns, for each cell, the index of the first cell with the same centroid. That is usually the
/// cell itself.
std::vector<int> first_at_same_place(std::span<const MeshCell> cells);

/// Sorts each set and drops its repeats, and drops the empty sets.
void tidy_sets(Mesh& mesh);

/// Removes the cells that are not marked in `kept`.
void keep_cells(Mesh& mesh, const std::vector<bool>& kept);

/// Multiplies all lengths. In 2D it also sets z to 0.
void scale_mesh(Mesh& mesh, double factor, int dimension);

/// Reduces a cell of a flat layer of solids to the corners of its lower face.
void keep_section(MeshCell& cell);

}  // namespace shardwave
