/// The ghost cells beyond the boundaries that let gas through.
#pragma once

#include "gas/finite_volume/hierarchy.hpp"

namespace shardwave {

class BoundaryGhosts {
 public:
  /// `grid` must outlive it. Throws InputError.
  explicit BoundaryGhosts(Hierarchy& grid);

  /// Evaluates the formulas along an own block's boundaries. It is not safe for threads.
  void prepare(Block& block) const;

  /// The ghost cell beyond one lane. `block` is null for still gas.
  CellState ghost(const Block* block, int axis, int end, int lane) const;

  /// The signal rate of the gas that flows into a block, in cells a second; 0 if none does.
  double inflow_rate(const Block& block) const;
  bool touches(const Block& block, int axis, int end) const {
    return block.key[axis] == end * (grid_.lattice.blocks_along(block.level, axis) - 1);
  }

 private:
  const GasStateSpec& outside_spec(int axis, int end) const;
  CellState evaluate(int axis, int end, const Point& point) const;
  const CellState& outside(const Block* block, int axis, int end, int lane) const;

  Hierarchy& grid_;
  std::array<std::array<CellState, 2>, 3> uniform_{};
};

}  // namespace shardwave
