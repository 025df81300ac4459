/// Divides a level into runs of blocks along an axis, and fills the ghost cells at their ends.
///
/// Ghost cells come from the same level, from the coarser one, or from a boundary. The rank that
/// has their source makes them, and sends them to the rank that has the run.
#pragma once

#include "gas/finite_volume/boundary_ghosts.hpp"

namespace shardwave {

class GhostPlanes {
 public:
  struct Run {
    /// The place of its first block in `sequence`.
    std::size_t first;
    int count;
  };

  GhostPlanes(const Hierarchy& grid, const BoundaryGhosts& boundaries, int level, int axis);

  /// Whether the blocks are still those that it was made for.
  bool is_current() const { return revisions_ == revisions(); }

  /// Collective. `progress` is how far the level is through its parent level's step. `planes` gets
  /// four for each run: two below it, and two above.
  void fill(double progress, AlignedVector<std::byte>& planes) const;

  const std::vector<Run>& runs() const { return runs_; }
  /// This rank's blocks, one run after another.
  IndexedView<Block> sequence() const { return grid_.levels[level_].blocks(sequence_); }
  std::size_t plane_bytes() const {
    return grid_.number_bytes() * grid_.fields * plane_pitch(grid_.lattice.dimension);
  }

 private:
  /// A task makes one plane of ghost cells, or both if they have the same source.
  struct Task {
    /// The block that they come from, which is `no_block` for still gas.
    BlockId source;
    int source_level;
    /// The key of the block that they are for.
    Index3 key;
    BlockLattice::Image image;
    int count;
    /// The first plane that it makes.
    std::size_t plane;
  };

  /// The planes that this rank and another send each other.
  struct Trade {
    int rank;
    std::size_t first_sent = 0;
    std::size_t sent = 0;
    /// The places of the planes that the other rank fills.
    std::vector<std::size_t> received{};
  };

  std::pair<std::int64_t, std::int64_t> revisions() const {
    return {grid_.levels[level_].revision, grid_.levels[std::max(level_ - 1, 0)].revision};
  }
  bool ends_run(const Block& block, int end) const;
  std::vector<Task> tasks_for(const Block& block, int end) const;
  void perform(const Task& task, double progress, std::byte* out) const;

  const Hierarchy& grid_;
  const BoundaryGhosts& boundaries_;
  int level_;
  int axis_;
  std::pair<std::int64_t, std::int64_t> revisions_;
  std::vector<Run> runs_;
  std::vector<BlockId> sequence_;
  std::vector<Task> tasks_;
  std::vector<Trade> trades_;
  /// The runs' planes, those that are sent, and those that are received, follow one another.
  std::size_t sent_end_ = 0;
  std::size_t received_ = 0;
};

}  // namespace shardwave
