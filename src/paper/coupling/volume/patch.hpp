/// The 3ᴰ control points that cover one element, and sums over them, one direction at a time.
#pragma once

#include "math/tensor.hpp"

namespace shardwave {

template <int D>
inline constexpr int patch_size = D == 2 ? 9 : 27;

/// A vector on each control point, x fastest.
template <int D>
using ControlPatch = Vec<Vec<double, D>, patch_size<D>>;

/// The three splines along each axis, at one place.
template <int D>
using Stencil = Mat<double, D, 3>;

/// Returns Σ_A N_A values_A.
template <int D, int axis = D - 1>
SHARDWAVE_INLINE Vec<double, D> interpolate(const Stencil<D>& stencil,
                                            const ControlPatch<D>& values, int first = 0) {
  const auto term = [&](int n) {
    if constexpr (axis == 0) {
      return stencil[0][n] * values[first + n];
    } else {
      return stencil[axis][n] *
             interpolate<D, axis - 1>(stencil, values, first + n * (axis == 1 ? 3 : 9));
    }
  };
  return term(0) + term(1) + term(2);
}

/// Adds N_A value to each sums_A.
template <int D, int axis = D - 1>
SHARDWAVE_INLINE void distribute(const Stencil<D>& stencil, const Vec<double, D>& value,
                                 ControlPatch<D>& sums, int first = 0) {
#pragma GCC unroll 3
  for (int n = 0; n < 3; ++n) {
    if constexpr (axis == 0) {
      sums[first + n] += stencil[0][n] * value;
    } else {
      distribute<D, axis - 1>(stencil, stencil[axis][n] * value, sums,
                              first + n * (axis == 1 ? 3 : 9));
    }
  }
}

/// Multiplies two vectors entry by entry.
template <int D>
SHARDWAVE_INLINE Vec<double, D> scaled(const Vec<double, D>& a, const Vec<double, D>& b) {
  return make_vec<D>([&](int k) { return a[k] * b[k]; });
}

}  // namespace shardwave
