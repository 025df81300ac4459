/// The gas at time 0 in the cells of any level, apart from the charges.
#pragma once

#include "gas/common/initial_state.hpp"
#include "gas/finite_volume/hierarchy.hpp"
#include "gas/finite_volume/walls.hpp"

namespace shardwave {

class InitialGas {
 public:
  /// Both must outlive it. Throws InputError for a region outside the box.
  InitialGas(const Hierarchy& grid, const GasWalls& walls);

  /// Whether the gas in a box may be other than still and ambient, or is about to be.
  bool differs_in(const Box& box) const;

  /// Not for threads. These throw InputError where a formula gives no gas.
  CellState in_cell(int level, const Index3& cell) const;
  /// At the centre of a finest cell.
  CellState at_center(const Index3& cell) const;
  void paint(Block& block) const;
  void set_ambient_pressure(Block& block) const;

 private:
  CellState mean_in(const Box& box) const;

  const Hierarchy& grid_;
  const GasWalls& walls_;
  CellAverager average_;
};

}  // namespace shardwave
