/// The gas at time 0 in the cells of any level, apart from the charges.
#pragma once

#include "gas/common/initial_state.hpp"
#include "gas/finite_volume/hierarchy.hpp"
#include "gas/finite_volume/obstacle_walls.hpp"

namespace shardwave {

class InitialGas {
 public:
  /// Both must outlive it. Throws InputError for a region outside the box.
  InitialGas(const Hierarchy& grid, const ObstacleWalls& walls);

  /// Whether the gas in a box may be other than still and ambient, or is about to be.
  bool differs_in(const Box& box) const;

  /// These are not safe for threads, and throw InputError where a formula gives no valid state.
  CellState in_cell(int level, const Index3& cell) const;
  /// The gas at the centre of a finest cell.
  CellState at_center(const Index3& cell) const;
  void paint(const Block& block) const;
  void set_ambient_pressure(const Block& block) const;

 private:
  CellState mean_in(const Box& box) const;

  const Hierarchy& grid_;
  const ObstacleWalls& walls_;
  CellAverager average_;
};

}  // namespace shardwave
