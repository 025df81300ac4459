#include "paper/spline/penalty_table.hpp"

#include <algorithm>

#include "exec/loops.hpp"
#include "paper/grid/division.hpp"

namespace shardwave {
namespace {

/// Calls visit(first point) for each row of the box, on several threads if it is large.
template <int D, class Visit>
void for_rows_in_parallel(const IndexBox<D>& box, const Visit& visit) {
  if (box.empty()) return;
  constexpr int points_per_piece = 8192;
  const int layer_points = box.extent(0) * (D == 3 ? box.extent(1) : 1);
  const int first = box.begin[D - 1];
  parallel_ranges(box.extent(D - 1), 1 + points_per_piece / layer_points, [&](int from, int to) {
    box.slice(D - 1, first + from, first + to).for_each_row(visit);
  });
}

}  // namespace

template <int D>
PenaltyTable<D>::PenaltyTable(const GasGrid<D>& grid, const Boundaries<D>& boundaries)
    : grid_(grid), boundaries_(boundaries), blockings_(grid.own, GasFields<D>::per_blocking) {
  std::ptrdiff_t count = (grid.size[0] + max_lanes - 1) / max_lanes;
  for (int k = 1; k < D; ++k) {
    view_.pitch[k] = count;
    if (!grid.own.empty()) view_.shift -= grid.own.begin[k] * count;
    count *= grid.own.extent(k);
  }
  slots_.assign(count, -1);
  view_.slots = slots_.data();
}

template <int D>
void PenaltyTable<D>::load(std::span<const PointPenalty<D>> penalties, ActiveRegion<D>& active) {
  for (const std::ptrdiff_t slot : used_slots_) slots_[slot] = -1;
  used_slots_.clear();
  blocks_.clear();
  for (const PointPenalty<D>& penalty : penalties) {
    const std::ptrdiff_t slot = view_.slot_of(penalty.point);
    const int lane = penalty.point[0] % max_lanes;
    if (slots_[slot] < 0) {
      slots_[slot] = static_cast<int>(blocks_.size());
      used_slots_.push_back(slot);
      blocks_.emplace_back();
      const int first = penalty.point[0] - lane;
      active.wake(IndexBox<D>::around(penalty.point)
                      .slice(0, first, std::min(first + max_lanes, grid_.size[0])));
    }
    PenaltyBlock<D>& block = blocks_[slots_[slot]];
    const double per_volume = 1 / grid_.volume(penalty.point);
    for (int k = 0; k < D; ++k) {
      block.stiffness[k][lane] = per_volume * penalty.stiffness[k];
      block.pull[k][lane] =
          per_volume * (penalty.force[k] + penalty.stiffness[k] * penalty.target[k]);
    }
  }
  view_.blocks = blocks_.empty() ? nullptr : blocks_.data();
  load_blockings(penalties);
}

template <int D>
void PenaltyTable<D>::add_impulses(std::span<PointPenalty<D>> penalties) const {
  parallel_ranges(penalties.size(), 2048, [&](std::int64_t from, std::int64_t to) {
    for (PointPenalty<D>& penalty : penalties.subspan(from, to - from)) {
      const PenaltyBlock<D>& block = blocks_[slots_[view_.slot_of(penalty.point)]];
      penalty.impulse += grid_.volume(penalty.point) * make_vec<D>([&](int k) {
                           return block.impulse[k][penalty.point[0] % max_lanes];
                         });
    }
  });
}

template <int D>
void PenaltyTable<D>::load_blockings(std::span<const PointPenalty<D>> penalties) {
  constexpr int fields = GasFields<D>::per_blocking;
  const IndexBox<D> stale = overlap(grid_.with_ghosts(blocked_), grid_.own.padded(ghost_depth));
  for_rows_in_parallel(stale, [&](const GridIndex<D>& row) {
    for (int f = 0; f < fields; ++f) std::fill_n(blockings_.at(row, f), stale.extent(0), 0.0);
  });

  IndexBox<D> blocked;
  for (const PointPenalty<D>& penalty : penalties) {
    if (!(penalty.blocking > 0)) continue;
    *blockings_.at(penalty.point, GasFields<D>::blocking) = min(penalty.blocking, 1);
    blocked.include(IndexBox<D>::around(penalty.point));
  }
  blocked_ = grid_.grown(join_over_ranks(blocked), ghost_depth);
  view_.blockings = blocked_.empty() ? GridView<D>{} : GridView<D>(blockings_);

  if (blocked_.empty()) return;

  // The axes are taken in turn, alternating between two fields, so as to end in `blocking_nearby`.
  int from = GasFields<D>::blocking;
  for (int axis = 0; axis < D; ++axis) {
    const int to = GasFields<D>::blocking_nearby + (D - 1 - axis) % 2;
    copy_to_ghosts(from);
    spread_blockings(axis, from, to);
    from = to;
  }
  copy_to_ghosts(from);
}

template <int D>
void PenaltyTable<D>::copy_to_ghosts(int field) const {
  boundaries_.for_each_ghost_slab(
      overlap(blocked_, grid_.own), [&](const IndexBox<D>& ghosts, int axis, int offset) {
        ghosts.for_each([&](const GridIndex<D>& ghost) {
          *blockings_.at(ghost, field) = *blockings_.at(shifted(ghost, axis, offset), field);
        });
      });
  exchange_fields(grid_, grid_.with_ghosts(blocked_), blockings_, field, 1);
}

template <int D>
void PenaltyTable<D>::spread_blockings(int axis, int from, int to) const {
  const std::ptrdiff_t step = blockings_.pitch[axis];
  const int length = blocked_.extent(0);
  for_rows_in_parallel(overlap(blocked_, grid_.own), [&](const GridIndex<D>& row) {
    const double* blocking = blockings_.at(row, from);
    double* nearby = blockings_.at(row, to);
#pragma omp simd
    for (int x = 0; x < length; ++x) {
      nearby[x] = max(max(max(blocking[x - 2 * step], blocking[x - step]), blocking[x]),
                      max(blocking[x + step], blocking[x + 2 * step]));
    }
  });
}

template class PenaltyTable<2>;
template class PenaltyTable<3>;

}  // namespace shardwave
