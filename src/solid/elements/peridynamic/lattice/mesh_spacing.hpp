/// The spacing of nodes that come from a mesh, which sets their horizons.
///
/// It starts as the side of a cube with the mean volume of the nearest nodes, so that a sliver gets
/// an ordinary family and a regular lattice keeps its own spacing. Where that family would give
/// ill-conditioned gradient weights, as among stretched elements or at a ragged corner, it is
/// widened.
#pragma once

#include <span>

#include "solid/elements/peridynamic/lattice/lattice.hpp"

namespace shardwave {

/// `thickness` is the part of each volume that is out of the plane: 1 in 3D.
template <int D>
void choose_spacings(std::span<PlacedNode> nodes, double thickness);

}  // namespace shardwave
