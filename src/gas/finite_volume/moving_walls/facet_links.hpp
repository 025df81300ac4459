/// Links the sides of the walls to the facets of the bodies that their pressures act on.
///
/// A facet takes the mean pressure of the sides around it, over its own area. So the load is smooth
/// however the two grids lie, and the body's size is its true one. Where cracks have made facets,
/// they may hide one another, and so each side's force is shared out among them instead.
#pragma once

#include "gas/finite_volume/moving_walls/solid_copies.hpp"

namespace shardwave {

/// The area of the true surface that a facet stands for.
inline double true_area(const CellFace& face) { return dot(face.area, face.normal); }

/// The area of the true surface that a side stands for.
inline double true_area(const BlockLattice& lattice, const WallSide& side) {
  return abs(side.normal[side.axis]) * lattice.volume(lattice.levels) /
         lattice.width(lattice.levels, side.axis);
}

/// Collective: sets the links of a layout. Returns, for each copy of a solid cell, whether any side
/// is near that cell.
std::vector<bool> link_facets(const BlockLattice& lattice, const SolidCopies& copies,
                              WallLayout& layout);

}  // namespace shardwave
