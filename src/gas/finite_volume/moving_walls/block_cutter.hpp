/// Finds the cell centres that bodies cover, and the links between centres that they cut.
#pragma once

#include "gas/finite_volume/hierarchy.hpp"

namespace shardwave {

/// The finest cells whose centres lie within `margin` cells of a box. They may lie beyond the gas.
IndexBox<3> centers_near(const BlockLattice& lattice, const Box& box, double margin);

/// A box around all the space that the gas takes a solid cell to fill, now and on its way here.
Box reach_of(const BlockLattice& lattice, const SolidCell& solid);

/// Fills a layout that has only its blocks and their solids. It leaves the facet links empty.
void cut_blocks(const BlockLattice& lattice, const LevelView& finest,
                std::span<const SolidCell> solids, WallLayout& layout);

}  // namespace shardwave
