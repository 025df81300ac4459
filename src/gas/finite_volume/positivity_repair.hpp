/// Repairs cells that a step has left without a positive density or internal energy.
#pragma once

#include "gas/finite_volume/hierarchy.hpp"

namespace shardwave {

/// Such a cell is mixed with its neighbours in the block, just far enough, which keeps mass,
/// momentum and energy. Where that fails it is given a floor, which does not. The block's tally
/// counts both.
void repair_positivity(const Hierarchy& grid, Block& block);

}  // namespace shardwave
