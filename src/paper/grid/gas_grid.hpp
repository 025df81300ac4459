/// The tensor-product grid of control points.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "gas/common/graded_edges.hpp"
#include "paper/grid/axis_weights.hpp"
#include "paper/grid/grid_array.hpp"
#include "parallel/ranks.hpp"

namespace shardwave {

template <int D>
struct GasGrid {
  explicit GasGrid(const GasSpec& spec) : depth(D == 2 ? spec.depth : 1) {
    for (int k = 0; k < D; ++k) {
      const auto& sides = spec.boundary[k];
      axes[k] = SplineAxis(element_edges(spec, k), sides[0].kind == BoundaryKind::periodic);
      tables[k] = tabulate_weights(axes[k], sides);
      size[k] = axes[k].elements();
    }
    divide(all(), rank_count());
    own = boxes[rank_index()];
    for (int rank = 0; rank < rank_count(); ++rank) {
      if (rank == rank_index() || overlap(own.padded(ghost_depth), boxes[rank]).empty()) continue;
      neighbours.push_back(rank);
    }
  }

  const AxisWeights<double>& weights(int axis, int index) const {
    return tables[axis][index + weights_margin];
  }

  IndexBox<D> all() const { return {GridIndex<D>{}, size}; }

  /// The volume m_A = ∫N_A of a control point, including the depth in 2D.
  double volume(const GridIndex<D>& point) const {
    double product = depth;
    for (int k = 0; k < D; ++k) product *= weights(k, point[k]).mass;
    return product;
  }

  Vec<double, D> inverse_size(const GridIndex<D>& point) const {
    return make_vec<D>([&](int k) { return weights(k, point[k]).inverse_size; });
  }

  /// The longest side of the element at a place.
  double element_size(const Point& place) const {
    double longest = 0;
    for (int k = 0; k < D; ++k) longest = max(longest, axes[k].width(axes[k].locate(place[k])));
    return longest;
  }

  /// The middle of the point's own element.
  Point position(const GridIndex<D>& point) const {
    return resized<3>(
        make_vec<D>([&](int k) { return axes[k].edge(point[k]) + axes[k].width(point[k]) / 2; }));
  }

  /// The box grown by `reach` within the grid. One that touches a periodic boundary spans that
  /// axis.
  IndexBox<D> grown(IndexBox<D> box, int reach, int axis_count = D) const {
    for (int k = 0; k < axis_count && !box.empty(); ++k) {
      box = box.slice(k, std::max(box.begin[k] - reach, 0), std::min(box.end[k] + reach, size[k]));
      if (axes[k].periodic() && (box.begin[k] == 0 || box.end[k] == size[k])) {
        box = box.slice(k, 0, size[k]);
      }
    }
    return box;
  }

  /// The box with the ghosts that follow from its points.
  IndexBox<D> with_ghosts(IndexBox<D> box) const {
    for (int k = 0; k < D && !box.empty(); ++k) {
      const bool low = box.begin[k] < ghost_depth;
      const bool high = box.end[k] > size[k] - ghost_depth;
      if (low || (high && axes[k].periodic())) box.begin[k] = -ghost_depth;
      if (high || (low && axes[k].periodic())) box.end[k] = size[k] + ghost_depth;
    }
    return box;
  }

  GridIndex<D> nearest_point(const GridIndex<D>& point) const {
    return make_vec<D>([&](int k) { return std::clamp(point[k], 0, size[k] - 1); });
  }

  /// A ghost belongs to the rank next to it.
  bool owns(const GridIndex<D>& point) const { return own.contains(nearest_point(point)); }
  int owner(const GridIndex<D>& point) const {
    const GridIndex<D> real = nearest_point(point);
    int rank = 0;
    for (int count = rank_count(), cut = 0; count > 1;) {
      const bool below = real[cuts_[cut].axis] < cuts_[cut].at;
      cut += below ? 1 : count / 2;
      rank += below ? 0 : count / 2;
      count = below ? count / 2 : count - count / 2;
    }
    return rank;
  }

  double depth;
  GridIndex<D> size{};
  std::array<SplineAxis, D> axes;
  std::array<std::vector<AxisWeights<double>>, D> tables;
  /// The points of each rank, and of this one. A box may be empty.
  std::vector<IndexBox<D>> boxes;
  IndexBox<D> own;
  /// The ranks whose boxes lie within `ghost_depth` of this one's.
  std::vector<int> neighbours;

 private:
  struct Cut {
    int axis;
    int at;
  };

  /// Halves the ranks, and the box along its longest axis. Rows along x stay whole for the
  /// kernels, a periodic axis stays whole, and no box is thinner than its ghosts.
  void divide(const IndexBox<D>& box, int ranks) {
    if (ranks == 1) return boxes.push_back(box);
    int axis = 0;
    for (int k = 1; k < D; ++k) {
      if (axes[k].periodic() || box.extent(k) < 2 * ghost_depth) continue;
      if (axis == 0 || box.extent(k) >= box.extent(axis)) axis = k;
    }
    const int lower = ranks / 2;
    const int length = box.extent(axis);
    const int at =
        axis == 0 ? size[0]
                  : box.begin[axis] + std::clamp<int>(std::lround(1.0 * length * lower / ranks),
                                                      ghost_depth, length - ghost_depth);
    cuts_.push_back({axis, at});
    divide(overlap(box, all().slice(axis, 0, at)), lower);
    divide(overlap(box, all().slice(axis, at, size[axis])), ranks - lower);
  }

  /// The cuts form a tree. Each is followed by the cuts below it, and then by those above.
  std::vector<Cut> cuts_;
};

}  // namespace shardwave
