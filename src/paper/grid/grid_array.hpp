/// Values at the control points, laid out for SIMD along x, with two ghosts beyond each
/// boundary. They are stored as doubles or floats, whatever the precision of the arithmetic.
#pragma once

#include <cstddef>

#include "exec/aligned.hpp"
#include "math/index_box.hpp"

namespace shardwave {

/// The number of layers of ghost cells, which is the reach of a quadratic spline's flux, and of a
/// MUSCL face.
inline constexpr int ghost_depth = 2;

/// A 3D tile has at most this many rows along y, so that its layers stay in the second-level cache.
inline constexpr int max_tile_rows = 32;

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
  /// The distance from `origin` to point 0, which another rank may hold.
  std::ptrdiff_t shift = 0;
  std::ptrdiff_t field_pitch = 0;
  Vec<std::ptrdiff_t, D> pitch{};
};

/// A view that owns its values, which start as zeros.
template <int D, class Stored = double>
class GridArray : public GridView<D, Stored> {
 public:
  GridArray() = default;
  /// The box must span the whole grid along x.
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
