/// One level of refinement: a table of its blocks, and flat arrays that hold their gas.
#pragma once

#include <unordered_map>

#include "exec/indexed_view.hpp"
#include "exec/pool.hpp"
#include "gas/finite_volume/block.hpp"
#include "gas/finite_volume/block_format.hpp"

namespace shardwave {

/// The arrays of a level as a kernel sees them. Adding blocks to the level moves its arrays, so
/// copies of the view and references to its blocks last only until then.
struct LevelView {
  /// Returns null for `no_block`.
  SHARDWAVE_INLINE Block* block(BlockId id) const { return id == no_block ? nullptr : table + id; }

  /// The rest are for blocks whose gas this rank holds.
  SHARDWAVE_INLINE std::byte* state(const Block& block) const {
    return states + block.row * state_bytes;
  }
  /// The state before the level's step. It is valid while a finer level catches up with that step.
  SHARDWAVE_INLINE std::byte* earlier_state(const Block& block) const {
    return earlier_states + block.row * state_bytes;
  }
  /// Returns null if no exposure is recorded.
  SHARDWAVE_INLINE float* exposure(const Block& block) const {
    return exposures == nullptr ? nullptr : exposures + block.row * exposure_length;
  }
  /// The gas beyond each lane of an open or inflow boundary; null unless a formula gives it.
  SHARDWAVE_INLINE CellState* outside(const Block& block, int axis, int end) const {
    const int row = block.outside[axis][end];
    return row < 0 ? nullptr : outside_states + row * outside_length;
  }
  SHARDWAVE_INLINE std::span<const Cut> cuts(const Block& block, int axis) const {
    return block.obstacle_cuts[axis].of(obstacle_cuts);
  }

  Block* table = nullptr;
  std::byte* states = nullptr;
  std::byte* earlier_states = nullptr;
  float* exposures = nullptr;
  CellState* outside_states = nullptr;
  const Cut* obstacle_cuts = nullptr;
  /// The lengths of one row of those arrays.
  std::size_t state_bytes = 0;
  std::size_t exposure_length = 0;
  std::size_t outside_length = 0;
};

/// Owns the arrays of a LevelView. The rows of removed blocks are used again.
class Level : public LevelView {
 public:
  explicit Level(const BlockFormat& format);

  /// Returns null if there is no such block.
  Block* find(const Index3& key) const {
    const auto found = ids_.find(code_of(key));
    return found == ids_.end() ? nullptr : table + found->second;
  }

  /// All blocks, and those whose gas this rank holds, in the order of their codes.
  IndexedView<Block> blocks() const { return {table, all_}; }
  IndexedView<Block> own() const { return {table, own_}; }
  IndexedView<Block> blocks(std::span<const BlockId> ids) const { return {table, ids}; }

  /// These three change the table. `relist` must follow, and also any change of an owner.
  Block& insert(const Index3& key);
  void erase(Block& block);
  void clear();
  void relist();

  /// Gives a block uninitialised rows for its gas.
  void allocate(Block& block);
  void allocate_outside(Block& block, int axis, int end);
  /// Frees all that a block has in the arrays of gas.
  void release(Block& block);

  /// From now on, each block also has an uninitialised row of exposure.
  void add_exposures();
  /// Copies the state of each own block to its earlier state.
  void remember_states();

  void set_cuts(Block& block, int axis, std::span<const Cut> list);
  /// Drops the cuts of blocks that have been released.
  void compact_cuts();

  /// This rises with each change to the blocks or their owners.
  std::int64_t revision = 0;
  std::int64_t steps = 0;
  /// The level's last step, in seconds from the start of the base grid's step.
  double start = 0;
  double end = 0;

 private:
  std::unordered_map<BlockCode, BlockId> ids_;
  std::vector<BlockId> all_;
  std::vector<BlockId> own_;

  FreeList table_rows_;
  PoolArray<Block> table_;
  /// These three arrays share their row numbers.
  FreeList gas_rows_;
  PoolArray<std::byte> states_;
  PoolArray<std::byte> earlier_states_;
  PoolArray<float> exposures_;
  bool has_exposures_ = false;
  FreeList outside_rows_;
  PoolArray<CellState> outside_states_;
  std::vector<Cut> cuts_;
};

}  // namespace shardwave
