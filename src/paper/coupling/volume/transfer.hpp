/// Carries vectors between the solid's nodes and the gas's control points, with weights N_A(x_P):
/// the paper's (18) and (19).
///
/// Nodes are sorted into cells, one for each element that holds any. A cell sums its own patch, and
/// a control point then sums its cells in order, so there are no data races. A ghost control point
/// stands for its image, with the sign changed of the velocity components that a wall reflects.
///
/// A control point is known to the ranks whose nodes touch it, and to the one that has its gas. All
/// of them get the whole of each sum. Spreading and locating are collective.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "exec/loops.hpp"
#include "model/gas_spec.hpp"
#include "paper/coupling/volume/patch.hpp"
#include "paper/coupling/volume/point_table.hpp"
#include "paper/grid/gas_grid.hpp"
#include "parallel/halo.hpp"
#include "solid/nodes/nodes.hpp"

/// Makes a lambda inline all that it calls.
#define SHARDWAVE_FLAT __attribute__((flatten))

namespace shardwave {

/// Whether a wall reflects a quantity as it does a velocity, or leaves it alone.
enum class Parity { odd, even };

template <int D>
class Transfer {
 public:
  using Vector = Vec<double, D>;
  using Index = Vec<int, D>;

  /// `grid` must outlive it.
  Transfer(const GasGrid<D>& grid, const GasSpec& gas);

  /// Sorts the nodes that are inside the gas and have some strength, at their positions `lead`
  /// seconds from now. Returns whether the control points have been renumbered.
  bool locate(const Nodes<D>& nodes, std::span<const double> strength, double lead);

  /// Nodes are counted in their sorted order, as "places".
  int places() const { return static_cast<int>(order_.size()); }
  int node(int place) const { return order_[place]; }
  const Stencil<D>& stencil(int place) const { return stencils_[order_[place]]; }
  /// The stencil of ∂N/∂x along `axis`.
  Stencil<D> slope_stencil(int place, int axis) const;

  /// The control points that some node touches, and the number each had before; −1 if none.
  std::span<const Index> points() const { return points_; }
  std::span<const int> earlier_numbers() const { return earlier_numbers_; }

  /// The number of points whose gas this rank holds. They come first in the list.
  int own_points() const { return own_points_; }
  /// Makes the next `locate` renumber the points, with `points` as the earlier numbering.
  void start_from(std::vector<Index> points);

  /// Collective: gives the other ranks' copies of own points the value that `at(point)` refers to.
  template <class At>
  void share(const At& at) const {
    halo_.refresh(at, [&](int point, const auto& value) { at(point) = value; });
  }

  /// Calls add(place, patch) for each node, and then take(point, sum) for each control point.
  template <Parity parity, class Add, class Take>
  void spread_patches(const Add& add, const Take& take) {
    parallel_ranges(cells(), cell_grain, [&](int first, int last) SHARDWAVE_FLAT {
      for (int cell = first; cell < last; ++cell) {
        ControlPatch<D> sums{};
        for (int place = cell_start_[cell]; place < cell_start_[cell + 1]; ++place)
          add(place, sums);
        cell_sums_[cell] = sums;
      }
    });
    const auto sum_at = [&](int point) SHARDWAVE_FLAT {
      Vector sum{};
      for (int at = source_start_[point]; at < source_start_[point + 1]; ++at) {
        const Link link = sources_[at];
        sum += reflected<parity>(link,
                                 cell_sums_[link.index >> corner_bits][link.index & corner_mask]);
      }
      return sum;
    };
    const auto count = std::ssize(points_);
    if (rank_count() == 1) {
      return parallel_for_each(count,
                               [&](int point) SHARDWAVE_FLAT { take(point, sum_at(point)); });
    }
    point_sums_.resize(count);
    parallel_for_each(count, [&](int point) { point_sums_[point] = sum_at(point); });
    add_over_sharers();
    parallel_for_each(count, [&](int point) { take(point, point_sums_[point]); });
  }

  /// Calls take(point, Σ_P N_A value(place)).
  template <Parity parity, class Value, class Take>
  void spread(const Value& value, const Take& take) {
    spread_patches<parity>(
        [&](int place, ControlPatch<D>& sums) { distribute(stencil(place), value(place), sums); },
        take);
  }

  /// Calls use(place, patch...) for each node, with its element's patch of each of `values`, and
  /// returns the sum of what it returns.
  template <Parity parity, class Use, class... Values>
  double gather(const Use& use, const Values&... values) const {
    return ordered_sum<double>(cells(), cell_grain, [&](int first, int last) SHARDWAVE_FLAT {
      double sum = 0;
      for (int cell = first; cell < last; ++cell) {
        [&](const auto&... patches) {
          for (int place = cell_start_[cell]; place < cell_start_[cell + 1]; ++place) {
            sum += use(place, patches...);
          }
        }(patch<parity>(cell, values)...);
      }
      return sum;
    });
  }

  template <Parity parity>
  ControlPatch<D> patch(int cell, std::span<const Vector> values) const {
    return make_vec<patch_size<D>>([&](int corner) {
      const Link link = corners_[cell][corner];
      return reflected<parity>(link, values[link.index]);
    });
  }

 private:
  static constexpr int cell_grain = D == 2 ? 64 : 16;
  static constexpr int corner_bits = 5;
  static constexpr int corner_mask = (1 << corner_bits) - 1;

  /// The index of a control point, or of a cell and a corner; and a bit for each reflected
  /// component.
  struct Link {
    std::uint32_t index : 29;
    std::uint32_t flips : 3;
  };

  template <Parity parity>
  SHARDWAVE_INLINE static Vector reflected(Link link, const Vector& value) {
    if (parity == Parity::even || link.flips == 0) return value;
    return make_vec<D>([&](int k) { return (link.flips >> k & 1) != 0 ? -value[k] : value[k]; });
  }

  int cells() const { return static_cast<int>(cell_sums_.size()); }

  bool place_node(int node, Vector position);
  void sort_nodes();
  void number_points(std::span<const Index> elements);
  int number_of(const Index& point);
  void share_points();
  void list_sources();
  void add_over_sharers();

  const GasGrid<D>& grid_;
  const std::array<SplineAxis, D>& axes_;
  /// For each axis and side, a bit for each component whose sign a ghost there changes.
  std::array<std::array<int, 2>, D> boundary_flips_{};

  /// The element of each node. Its first index is −1 if the node takes no part.
  std::vector<Index> elements_;
  std::vector<Stencil<D>> stencils_;

  std::vector<int> order_;
  std::vector<int> cell_start_{0};
  std::vector<Vec<Link, patch_size<D>>> corners_;
  std::vector<ControlPatch<D>> cell_sums_;

  std::vector<Index> points_;
  int own_points_ = 0;
  bool sorted_ = false;
  Halo halo_;
  std::vector<Vector> point_sums_;
  std::vector<int> earlier_numbers_;
  std::vector<int> source_start_{0};
  std::vector<Link> sources_;
  /// This is scratch space, which holds −1 everywhere between calls.
  PointTable<D> numbers_;
};

}  // namespace shardwave
