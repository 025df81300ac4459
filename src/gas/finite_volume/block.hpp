/// The record of one block of cells. Every rank has the records of all blocks, and one rank holds
/// each block's gas. A record holds indices and no pointers, so a table of them can be copied.
#pragma once

#include "exec/index_range.hpp"
#include "gas/finite_volume/reach.hpp"

namespace shardwave {

/// The index of a block in its level's table.
using BlockId = int;
inline constexpr BlockId no_block = -1;

/// A link between the centres of two cells that a wall cuts.
struct Cut {
  /// The face, counted from the block's lowest. Those of the ghost cells are −1 and its size + 1.
  short face;
  short lane;
  /// The wall's normal, with a positive component along the link.
  Vec<float, 3> normal;
  /// How far along the link an obstacle cuts it, from 0 to 1. A body's cut does not use this.
  float place = 0;
};

/// What the last step of a block has found.
struct Tally {
  SurveyResult sums;
  /// The blocks of the next level that lie near its fronts, and near its disturbed gas.
  Reach fronts = 0;
  Reach disturbed = 0;
  /// The energy that has entered it through the boundaries of the box, in J.
  double energy_inflow = 0;
  /// The numbers of cells that positivity_repair.hpp has mixed, and has given a floor.
  int mixed_cells = 0;
  int floored_cells = 0;
};

struct Block {
  /// An entry for each face of the block, as [axis][end].
  using PerFace = Mat<int, 3, 2>;

  bool has_children() const { return children != filled<Vec<BlockId, 8>>(no_block); }

  int level = 0;
  BlockId id = no_block;
  /// Its position on its level, counted in blocks.
  Index3 key{};
  /// The number of its cells along each axis that lie within the gas box.
  Index3 size{};
  /// The rank that holds its gas.
  int owner = 0;
  BlockId parent = no_block;
  Vec<BlockId, 8> children = filled<Vec<BlockId, 8>>(no_block);
  /// Its neighbours on its own level.
  PerFace next = filled<PerFace>(no_block);

  /// A pinned block is never removed.
  bool pinned = false;
  /// Whether the finest level has a wall within this block.
  bool near_walls = false;
  /// The parts of its reach that may still lack pinned blocks of the next level, or base blocks.
  Reach unpinned = 0;
  Reach unmade = ~Reach{0};
  Tally tally;

  /// Its row in the level's arrays of gas; −1 if another rank holds its gas.
  int row = -1;
  /// For each axis, its part of the level's `obstacle_cuts`.
  Vec<IndexRange, 3> obstacle_cuts{};
  /// Its index among the blocks of the WallLayout; −1 unless a body is near.
  int walls = -1;
  /// Its rows of the level's `outside_states`; −1 unless a formula gives the gas beyond that face.
  PerFace outside = filled<PerFace>(-1);
  /// Its flux registers with the next coarser level, and with the next finer one.
  IndexRange outer_registers;
  IndexRange inner_registers;
};

}  // namespace shardwave
