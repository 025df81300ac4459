/// Tells the outline of a shell, which `edges` holds, from the rims of its openings.
#pragma once

#include "math/shape.hpp"
#include "model/thin_mesh.hpp"

namespace shardwave {

struct Openings {
  int count = 0;
  /// Whether some of the remaining rim may also belong to an opening.
  bool is_unclear = false;
};

/// Sets ThinElement::open_sides. A side borders an opening if, seen along the normal of its own
/// element, it lies inside the convex outline of the whole shell. Holes are openings, and so are
/// the notches that `cuts` have made. Other notches are unclear, and so are the free edges of ribs.
Openings mark_openings(ThinMesh& mesh, std::span<const Shape> cuts);

}  // namespace shardwave
