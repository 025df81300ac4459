/// Divides the blocks among the ranks, and moves their gas.
#pragma once

#include "gas/finite_volume/regridder.hpp"
#include "parallel/columns.hpp"

namespace shardwave {

/// The busiest rank's work, divided by the mean.
double block_imbalance(const Hierarchy& grid);

/// Collective. Divides the base blocks anew by their work, with cuts along any axis.
void divide_blocks(Hierarchy& grid, const Regridder& regridder);

/// A block's gas travels between ranks, and to a checkpoint, as one row of numbers.
Columns block_columns(const Hierarchy& grid);
void append_row(const Hierarchy& grid, const Block& block, std::vector<double>& rows);
/// Returns null if the row names no block.
Block* block_of_row(const Hierarchy& grid, const double* row);
/// Collective. Sends each row to the rank that owns its block, and sets that block's gas.
void deliver_rows(Hierarchy& grid, const std::vector<double>& rows);

/// A row lists the fields of a cell as ρ, ρE, ρv, and then the species, which is the order of the
/// checkpoint format. This gives the stored field for a place in that list.
constexpr int field_in_row(int place, int dimension) {
  if (place == 0 || place > dimension + 1) return place;
  return place == 1 ? dimension + 1 : place - 1;
}

}  // namespace shardwave
