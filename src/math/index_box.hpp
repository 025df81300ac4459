/// Integer indices on a grid, and rectangular ranges of them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>

#include "math/tensor.hpp"

namespace shardwave {

template <int D>
using GridIndex = Vec<int, D>;

template <int D>
SHARDWAVE_INLINE GridIndex<D> shifted(GridIndex<D> point, int axis, int by) {
  point[axis] += by;
  return point;
}

/// The indices from `begin` up to, but not including, `end`. A default box is empty.
template <int D>
struct IndexBox {
  static IndexBox around(const GridIndex<D>& point) {
    return {point, point + filled<GridIndex<D>>(1)};
  }

  bool empty() const { return begin[0] >= end[0]; }
  int extent(int axis) const { return end[axis] > begin[axis] ? end[axis] - begin[axis] : 0; }
  std::ptrdiff_t count() const {
    std::ptrdiff_t product = 1;
    for (int k = 0; k < D; ++k) product *= extent(k);
    return product;
  }
  bool spans(int axis, int index) const { return begin[axis] <= index && index < end[axis]; }

  bool contains(const GridIndex<D>& point) const {
    for (int k = 0; k < D; ++k) {
      if (!spans(k, point[k])) return false;
    }
    return true;
  }

  /// The index of a point when the box's points are listed with x fastest.
  std::ptrdiff_t place(const GridIndex<D>& point) const {
    std::ptrdiff_t number = 0;
    for (int k = D - 1; k >= 0; --k) number = number * extent(k) + point[k] - begin[k];
    return number;
  }

  IndexBox padded(int margin) const {
    if (empty()) return {};
    return {begin - filled<GridIndex<D>>(margin), end + filled<GridIndex<D>>(margin)};
  }

  SHARDWAVE_INLINE void include(const IndexBox& other) {
    for (int k = 0; k < D; ++k) {
      if (other.begin[k] < begin[k]) begin[k] = other.begin[k];
      if (other.end[k] > end[k]) end[k] = other.end[k];
    }
  }

  IndexBox slice(int axis, int from, int to) const {
    IndexBox part = *this;
    part.begin[axis] = from;
    part.end[axis] = to;
    return part;
  }

  /// Calls visit(first point) for each row along x.
  template <class Visit>
  SHARDWAVE_INLINE void for_each_row(const Visit& visit) const {
    if (empty()) return;
    GridIndex<D> row = begin;
    for (int z = D == 3 ? begin[D - 1] : 0; z < (D == 3 ? end[D - 1] : 1); ++z) {
      row[D - 1] = z;
      for (row[1] = begin[1]; row[1] < end[1]; ++row[1]) visit(row);
    }
  }

  template <class Visit>
  void for_each(const Visit& visit) const {
    for_each_row([&](GridIndex<D> point) {
      for (; point[0] < end[0]; ++point[0]) visit(point);
    });
  }

  bool operator==(const IndexBox&) const = default;

  GridIndex<D> begin = filled<GridIndex<D>>(std::numeric_limits<int>::max());
  GridIndex<D> end = filled<GridIndex<D>>(std::numeric_limits<int>::min());
};

template <int D>
IndexBox<D> overlap(IndexBox<D> a, const IndexBox<D>& b) {
  for (int k = 0; k < D; ++k) {
    a = a.slice(k, std::max(a.begin[k], b.begin[k]), std::min(a.end[k], b.end[k]));
    if (a.extent(k) == 0) return {};
  }
  return a;
}

}  // namespace shardwave
