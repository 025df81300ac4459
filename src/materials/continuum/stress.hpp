/// Symmetric tensors of stress and strain.
#pragma once

#include "math/tensor.hpp"

namespace shardwave {

/// A 2D tensor keeps zz: plane strain has stress there, and plane stress has strain.
template <int D>
inline constexpr int symmetric_size = D == 2 ? 4 : 6;

/// The components are xx, yy, zz, xy and, in 3D, yz and xz.
template <class Real, int D>
using Symmetric = Vec<Real, symmetric_size<D>>;

constexpr int symmetric_index(int i, int j) { return i == j ? i : (i + j == 1 ? 3 : 7 - i - j); }

template <int D, class Real>
SHARDWAVE_INLINE Mat<Real, D> to_matrix(const Symmetric<Real, D>& a) {
  return make_vec<D>(
      [&](int i) { return make_vec<D>([&](int j) { return a[symmetric_index(i, j)]; }); });
}

/// The tensor with entry(i, j) in the D × D block, and in 2D `zz` beside it.
template <int D, class Real, class Entry>
SHARDWAVE_INLINE Symmetric<Real, D> make_symmetric(const Real& zz, const Entry& entry) {
  if constexpr (D == 2) {
    return {entry(0, 0), entry(1, 1), zz, entry(0, 1)};
  } else {
    return {entry(0, 0), entry(1, 1), entry(2, 2), entry(0, 1), entry(1, 2), entry(0, 2)};
  }
}

template <class Real, int N>
SHARDWAVE_INLINE Real trace(const Vec<Real, N>& a) {
  return a[0] + a[1] + a[2];
}

/// Returns a + value I.
template <class Real, int N>
SHARDWAVE_INLINE Vec<Real, N> plus_isotropic(const Vec<Real, N>& a, const Real& value) {
  return make_vec<N>([&](int k) { return k < 3 ? a[k] + value : a[k]; });
}

template <class Real, int N>
SHARDWAVE_INLINE Vec<Real, N> deviatoric(const Vec<Real, N>& a) {
  return plus_isotropic(a, Real(-1.0 / 3) * trace(a));
}

/// The double contraction a : b.
template <class Real, int N>
SHARDWAVE_INLINE Real contract(const Vec<Real, N>& a, const Vec<Real, N>& b) {
  Real shear = a[3] * b[3];
  if constexpr (N == 6) shear += a[4] * b[4] + a[5] * b[5];
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + Real(2) * shear;
}

template <class Real, int N>
SHARDWAVE_INLINE Real von_mises_squared(const Vec<Real, N>& deviator) {
  return Real(1.5) * contract(deviator, deviator);
}

/// Radial return mapping (Wilkins, 1964): scales the deviator of a stress down to the von Mises
/// stress `yield`, if it is `equivalent` and that is more. Returns the difference.
template <class Real, int N>
SHARDWAVE_INLINE Real return_radially(Vec<Real, N>& stress, const Vec<Real, N>& deviator,
                                      const Real& equivalent, const Real& yield) {
  const Real excess = max(equivalent - yield, Real(0));
  stress -= (excess / max(equivalent, Real(1e-100))) * deviator;
  return excess;
}

}  // namespace shardwave
