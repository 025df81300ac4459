/// The gas of the blocks as a frame, at the corners of one grid that stays the same through the
/// run.
#pragma once

#include "gas/finite_volume/hierarchy.hpp"

namespace shardwave {

/// The edges of that grid. They are those of the finest level that keeps a frame small, or with
/// `gas.refine` the graded ones.
std::array<std::vector<double>, 3> frame_edges(const GasSpec& spec, const BlockLattice& lattice);

/// Collective. The frame holds this rank's share of the corners.
GasFrame frame_of_blocks(const Hierarchy& grid);

}  // namespace shardwave
