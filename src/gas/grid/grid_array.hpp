/// Values at the control points, laid out for SIMD along x, with two ghosts beyond each
/// boundary. They are stored as doubles or floats, whatever the precision of the arithmetic.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>

#include "exec/aligned.hpp"
#include "math/tensor.hpp"

namespace shardwave {

template <int D>
using GridIndex = Vec<int, D>;

/// Layers of ghost cells: the reach of a quadratic spline's flux, and of a MUSCL face.
inline constexpr int ghost_depth = 2;

/// The rows along y of a 3D tile, so that its layers stay in the second-level cache.
inline constexpr int max_tile_rows = 32;

template <int D>
SHARDWAVE_INLINE GridIndex<D> shifted(GridIndex<D> point, int axis, int by) {
  point[axis] += by;
  return point;
}

/// The control points from `begin` up to, but without, `end`. It starts empty.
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

  /// Where a point comes when the box's points are listed with x fastest.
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

/// A row along x holds each field in turn. Point 0 of each starts a cache line, and the gap
/// between two fields holds the ghosts of both.
template <int D, class Stored = double>
struct GridView {
  SHARDWAVE_INLINE Stored* at(const GridIndex<D>& point, int field = 0) const {
    std::ptrdiff_t place = shift + point[0] + field * field_pitch;
    for (int k = 1; k < D; ++k) place += point[k] * pitch[k];
    return origin + place;
  }

  /// N fields from `first` on, at one point or at a pack of them.
  template <class Real, int N>
  SHARDWAVE_INLINE Vec<Real, N> get(const GridIndex<D>& point, int first = 0) const {
    const Stored* place = at(point, first);
    return make_vec<N>([&](int f) { return load<Real>(place + f * field_pitch); });
  }

  template <class Real, int N>
  SHARDWAVE_INLINE void set(const GridIndex<D>& point, int first, const Vec<Real, N>& value) const {
    Stored* place = at(point, first);
    const std::ptrdiff_t stride = field_pitch;
#pragma GCC unroll 16
    for (int f = 0; f < N; ++f) store_to(place + f * stride, value[f]);
  }

  Stored* origin = nullptr;
  /// From `origin` to point 0, which another rank may hold.
  std::ptrdiff_t shift = 0;
  std::ptrdiff_t field_pitch = 0;
  Vec<std::ptrdiff_t, D> pitch{};
};

/// A view that owns its values, which start as zeros.
template <int D, class Stored = double>
class GridArray : public GridView<D, Stored> {
 public:
  GridArray() = default;
  /// The box spans the grid along x.
  GridArray(const IndexBox<D>& box, int fields) {
    this->field_pitch = round_up(box.extent(0), line) + line;
    this->pitch[0] = 1;
    std::ptrdiff_t length = fields * this->field_pitch;
    std::ptrdiff_t first = line;
    for (int k = 1; k < D; ++k) {
      this->pitch[k] = length;
      first += ghost_depth * length;
      if (!box.empty()) this->shift -= box.begin[k] * length;
      length *= box.extent(k) + 2 * ghost_depth;
    }
    values_.resize(length + 3 * line);
    this->origin = values_.data() + first;
  }
  GridArray(GridArray&&) noexcept = default;
  GridArray& operator=(GridArray&&) noexcept = default;

  static double bytes_per_field(const Vec<double, D>& size) {
    double count = (std::ceil(size[0] / line) + 1) * line;
    for (int k = 1; k < D; ++k) count *= size[k] + 2 * ghost_depth;
    return count * sizeof(Stored);
  }

 private:
  static constexpr int line = per_cache_line<Stored>;

  AlignedVector<Stored> values_;
};

}  // namespace shardwave
