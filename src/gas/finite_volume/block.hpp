/// A block of cells. Every rank knows all blocks and their tallies; one rank holds each one's gas.
#pragma once

#include <array>
#include <vector>

#include "exec/aligned.hpp"
#include "gas/finite_volume/reach.hpp"

namespace shardwave {

/// A link between the centres of two cells that a wall cuts.
struct Cut {
  /// The face, counted from the block's lowest; those of the ghost cells are −1 and its size + 1.
  short face;
  short lane;
  /// The wall's normal, with a positive component along the link.
  Vec<float, 3> normal;
  /// How far along the link an obstacle cuts it, from 0 to 1; −1 for a body.
  float place = -1;
};

/// What a block has found in its last step.
struct Tally {
  SurveyResult sums;
  Reach fronts = 0;
  Reach disturbed = 0;
  /// Through the boundaries.
  double energy_inflow = 0;
  int mixed_cells = 0;
  int floored_cells = 0;
};

struct Block;
struct BlockWalls;

/// A face of a block beyond which the next coarser level goes on.
struct Seam {
  /// ∫ F dt through each coarse cell's face, field by field.
  using Fluxes = std::array<double, most_fields * most_lanes / 4>;

  Block* fine;
  Block* coarse;
  int axis;
  /// Of the fine block.
  int end;
  /// The face, in the coarse block.
  int face;
  Fluxes* fine_fluxes = nullptr;
  Fluxes* coarse_fluxes = nullptr;
};

struct Block {
  int level = 0;
  Index3 key{};
  /// Its cells within the gas box.
  Index3 size{};
  int owner = 0;
  Block* parent = nullptr;
  std::array<Block*, 8> children{};
  /// On its own level; [axis][end].
  std::array<std::array<Block*, 2>, 3> next{};
  /// Whether it stays, and whether that is for a wall.
  bool pinned = false;
  bool near_walls = false;
  /// Where the next level has blocks to pin, and where the base grid has blocks to make.
  Reach unpinned = 0;
  Reach unmade = ~Reach{0};
  Tally tally;

  AlignedVector<std::byte> state;
  /// The state before its step, while a finer level catches up.
  AlignedVector<std::byte> earlier;
  AlignedVector<float> exposure;
  /// Those of obstacles, and then those of bodies, which count over them.
  std::array<std::vector<Cut>, 3> cuts;
  /// Null unless a body is near.
  BlockWalls* bodies = nullptr;
  /// The state beyond each lane of an open or inflow boundary, where a formula gives it.
  std::array<std::array<std::vector<CellState>, 2>, 3> outside;
  /// Those with its parent's level, and those with its children's.
  std::vector<Seam*> outer_seams;
  std::vector<Seam*> inner_seams;

  bool has_children() const { return children != std::array<Block*, 8>{}; }
};

}  // namespace shardwave
