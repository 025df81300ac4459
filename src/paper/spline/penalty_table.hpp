/// A step's penalties, rearranged so that the kernels can read them a pack at a time.
#pragma once

#include <span>
#include <vector>

#include "paper/boundaries/boundaries.hpp"
#include "paper/scheme/point_penalty.hpp"
#include "paper/spline/pass.hpp"

namespace shardwave {

template <int D>
class PenaltyTable {
 public:
  PenaltyTable(const GasGrid<D>& grid, const Boundaries<D>& boundaries);

  /// Replaces the penalties of the step before, and wakes the gas around the new ones.
  void load(std::span<const PointPenalty<D>> penalties, ActiveRegion<D>& active);

  /// Adds what the last pass and the limiter recorded to each penalty's impulse.
  void add_impulses(std::span<PointPenalty<D>> penalties) const;

  const PenaltyView<D>& view() const { return view_; }

 private:
  void load_blockings(std::span<const PointPenalty<D>> penalties);
  void copy_to_ghosts(int field) const;
  void spread_blockings(int axis, int from, int to) const;

  const GasGrid<D>& grid_;
  const Boundaries<D>& boundaries_;
  std::vector<int> slots_;
  std::vector<std::ptrdiff_t> used_slots_;
  AlignedVector<PenaltyBlock<D>> blocks_;
  GridArray<D> blockings_;
  /// Outside this box and its ghost points, `blockings_` is zero.
  IndexBox<D> blocked_;
  PenaltyView<D> view_;
};

}  // namespace shardwave
