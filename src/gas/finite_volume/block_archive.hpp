/// Saves the blocks in a checkpoint, and restores them on any number of ranks.
#pragma once

#include "gas/finite_volume/block_division.hpp"

namespace shardwave {

/// Collective. Reading replaces all blocks, whose tallies then hold only their fronts.
void serialize_blocks(const Archive& archive, Hierarchy& grid, Regridder& regridder);

/// These two convert a single cell to and from the checkpoint's order of fields.
inline CellState to_saved_order(const CellState& cell) {
  return make_vec<most_fields>([&](int place) { return cell[field_in_row(place, 3)]; });
}
inline CellState from_saved_order(const CellState& saved) {
  CellState cell{};
  for (int place = 0; place < most_fields; ++place) cell[field_in_row(place, 3)] = saved[place];
  return cell;
}

}  // namespace shardwave
