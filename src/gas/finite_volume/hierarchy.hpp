/// The blocks of all levels, and the gas in their cells.
///
/// A block covers an eighth of its parent (a quarter, in 2D), whose cells there hold its means.
/// Where the base grid has no block, the gas is the still ambient gas. A base block and all the
/// blocks within it belong to one rank.
#pragma once

#include "gas/finite_volume/level.hpp"
#include "gas/finite_volume/moving_walls/wall_layout.hpp"
#include "parallel/extent.hpp"

namespace shardwave {

class Hierarchy : public BlockFormat {
 public:
  Hierarchy(const GasSpec& gas_spec, int dimension);

  /// These three return null where there is no such block.
  Block* parent(const Block& block) const {
    return block.level == 0 ? nullptr : levels[block.level - 1].block(block.parent);
  }
  Block* child(const Block& block, int octant) const {
    const BlockId id = block.children[octant];
    return id == no_block ? nullptr : levels[block.level + 1].block(id);
  }
  Block* next(const Block& block, int axis, int end) const {
    return levels[block.level].block(block.next[axis][end]);
  }

  /// The finest block, on `level` or a coarser one, that holds a cell of `level`; null for none.
  /// `cell` becomes the index on that block's level.
  Block* block_at(int level, Index3& cell) const;

  /// These are for blocks whose gas this rank holds; see LevelView.
  std::byte* state(const Block& block) const { return levels[block.level].state(block); }
  float* exposure(const Block& block) const { return levels[block.level].exposure(block); }
  using BlockFormat::read;
  using BlockFormat::write;
  CellState read(const Block& block, int place) const { return read(state(block), place); }
  void write(const Block& block, int place, const CellState& cell) const {
    write(state(block), place, cell);
  }

  /// Whether an obstacle, or any wall, shuts the face at one end of a cell along an axis.
  bool obstacle_shuts(const Block& block, const Index3& cell, int axis, int end) const;
  bool wall_shuts(const Block& block, const Index3& cell, int axis, int end) const;

  /// A new block has no gas. Level::relist must follow the changes to a level.
  Block& add(int level, const Index3& key, int owner);
  void remove(Block& block);
  /// Gives an own block the ambient gas, and no exposure so far.
  void allocate(Block& block);
  /// From now on, blocks record their exposure.
  void start_exposure();

  /// Collective: gives all ranks the tallies of a level.
  void share_tallies(int level);
  std::int64_t count_blocks() const;

  const GasSpec spec;
  const BlockKernels kernels;
  bool records_exposure = false;
  /// A cell is at a front if its second difference of pressure exceeds this share of its pressure.
  double front_threshold = 0;
  std::vector<Level> levels;
  /// The walls that bodies make in this rank's finest blocks.
  WallLayout body_walls;

 private:
  void clear_exposure(const Block& block) const;
};

}  // namespace shardwave
