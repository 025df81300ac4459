/// Puts the nodes of a mesh in an order that suits the vector kernels.
#pragma once

#include <span>

#include "solid/elements/peridynamic/lattice/lattice.hpp"

namespace shardwave {

/// Nodes that line up along an axis go row by row, along the axis with the longest rows. Any others
/// go so that each block is a compact cluster, and clusters that are near in space are near in
/// memory.
void order_nodes(std::span<PlacedNode> nodes);

}  // namespace shardwave
