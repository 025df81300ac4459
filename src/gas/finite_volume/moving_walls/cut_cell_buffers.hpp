/// Keeps mass, momentum and energy when walls move over cell centres. wall_layout.hpp says what a
/// cut-cell buffer is.
#pragma once

#include "gas/finite_volume/hierarchy.hpp"

namespace shardwave {

/// An addition to the excess room and the buffer of one finest cell.
struct BufferEntry {
  Point cell;
  double excess;
  CellState gas;
};

/// The buffer of one of this rank's finest cells. If the cell is beside no wall, it is an orphan.
CellState& buffer_at(Hierarchy& grid, const Index3& cell);

/// Collective: adds to the buffers of cells on any rank.
void add_to_buffers(Hierarchy& grid, const std::vector<BufferEntry>& entries);

/// Gas that no neighbour could give or take, and the number of cells that had no neighbour to fill
/// them.
struct UnplacedGas {
  CellState gas{};
  std::int64_t cells = 0;

  void operator+=(const UnplacedGas& other) {
    gas += other.gas;
    cells += other.cells;
  }
};

/// Collective. The grid's new walls take over the buffers of the `earlier` ones. A cell whose
/// centre a body has passed gives its gas to its neighbours on the side that it was on. If it is
/// open again, it takes gas from the neighbours on its new side.
UnplacedGas follow_swept_cells(Hierarchy& grid, const WallLayout& earlier);

}  // namespace shardwave
