/// The fluxes through the faces that moving walls shut.
#pragma once

#include "gas/finite_volume/block_format.hpp"
#include "gas/finite_volume/moving_walls/wall_layout.hpp"

namespace shardwave {

/// A sweep treats a body's wall as bearing only the cell's own pressure. This adds the rest of the
/// flux to the swept `planes` of a block, whose `state` is still that before the sweep. It returns
/// whether a cell has lost its positive density or energy.
bool add_wall_fluxes(const BlockFormat& format, const WallView& walls, const Block& block,
                     const std::byte* state, int axis, double dt, std::byte* planes);

/// The mean pressure on a cell's walls. It is above the cell's own where the gas runs at a wall.
double pressure_on_walls(const BlockFormat& format, const CellState& gas,
                         std::span<const WallSide> sides);

}  // namespace shardwave
