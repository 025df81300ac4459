/// Makes and removes blocks. Every rank makes the same changes to its tables.
///
/// The base grid gains a block when a disturbance comes near it. A finer level has blocks at
/// fronts, and pinned ones: around walls and in the box of `gas.refine`, from the time when a
/// disturbance comes near. Levels are properly nested: the level under a block goes on past each of
/// its faces.
#pragma once

#include "gas/finite_volume/boundary_ghosts.hpp"
#include "gas/finite_volume/obstacle_walls.hpp"

namespace shardwave {

class Regridder {
 public:
  /// Collective. All three must outlive it.
  Regridder(Hierarchy& grid, const ObstacleWalls& walls, const BoundaryGhosts& boundaries);

  void add_base_blocks(const std::vector<Index3>& keys);

  /// These two return whether they changed a level, and list its new own blocks in `made`.
  bool grow_base(std::vector<BlockId>& made);
  /// Adapts the next finer level to the tallies of `level`. Both must be at the same time.
  bool adapt(int level, std::vector<BlockId>& made);

  /// Sets the finest blocks and the base blocks that the bodies need, and keeps them from now on.
  /// Both lists must be sorted.
  void follow(std::vector<BlockCode> finest, std::vector<BlockCode> base);

  /// Adds a block that has no gas yet.
  Block& add(int level, const Index3& key, int owner);
  /// Gives some own blocks of a level the ambient gas, their obstacles and their boundaries.
  void allocate(int level, std::span<const BlockId> ids) const;

  static double bytes_per_block(const BlockLattice& lattice, std::size_t state_bytes,
                                bool exposure);
  /// The share of the memory available to blocks that they would take, with some more of them.
  double share_of_memory(std::int64_t more_blocks = 0) const;

  /// How often a block at a front was not made for lack of memory, and where.
  std::int64_t refused = 0;
  Extent refused_places;

 private:
  /// For each level, the codes of the blocks to keep, and whether each has a wall within it.
  using Pins = std::vector<std::unordered_map<BlockCode, bool>>;

  void pin(Pins& pins, int level, const Index3& key, bool near_walls) const;
  bool is_near_walls(int level, const Index3& key) const;
  bool is_pinned(int level, const Index3& key) const {
    return pinned_[level].contains(code_of(key));
  }
  bool is_nested(int level, const Index3& key) const;
  bool holds_up_finer(const Block& block) const;
  std::vector<BlockCode> wanted_children(int level);

  Hierarchy& grid_;
  const ObstacleWalls& walls_;
  const BoundaryGhosts& boundaries_;
  Pins pinned_;
  /// The blocks around bodies, which are made whether or not a disturbance is near.
  Pins followed_;
  std::vector<BlockCode> followed_finest_;
  std::vector<BlockCode> followed_base_;
  double memory_;
};

}  // namespace shardwave
