/// The part of the grid that waves have reached, and its division among threads.
#pragma once

#include <vector>

#include "paper/grid/gas_grid.hpp"
#include "parallel/archive.hpp"

namespace shardwave {

/// One box for each layer of control points along the last axis. It only grows.
template <int D>
class ActiveRegion {
 public:
  explicit ActiveRegion(const GasGrid<D>& grid);

  /// Activates every point whose fluxes depend on the points in `disturbed`.
  void wake(const IndexBox<D>& disturbed);

  /// Collective: activates what the other ranks have activated.
  void agree();
  void serialize(const Archive& archive);

  /// This rank's part of each layer's box.
  const std::vector<IndexBox<D>>& layers() const { return layers_; }
  /// A box around the active points of all ranks.
  const IndexBox<D>& bounds() const { return bounds_; }

  /// Tiles that cover this rank's active points, or all its points, in `count` shares of about
  /// equal work.
  const std::vector<std::vector<IndexBox<D>>>& shares(int count, bool whole_grid);

 private:
  std::vector<IndexBox<D>> bands() const;

  const GasGrid<D>& grid_;
  std::vector<IndexBox<D>> layers_;
  IndexBox<D> bounds_;
  /// All the boxes that have been passed to `wake`.
  std::vector<IndexBox<D>> disturbed_;
  std::vector<std::vector<IndexBox<D>>> shares_;
  bool shares_cover_grid_ = false;
};

}  // namespace shardwave
