/// Principal values of symmetric tensors, and tensors that share their axes, with no eigenvectors.
#pragma once

#include "materials/continuum/stress.hpp"

namespace shardwave {

/// The principal values of a whole tensor or, with N = 2, of its part in the xy plane.
template <class Real, int N>
class PrincipalValues {
 public:
  using Tensor = Vec<Real, 6>;

  SHARDWAVE_INLINE explicit PrincipalValues(const Tensor& a) : tensor_(a) {
    if constexpr (N == 2) {
      const Real mean = Real(0.5) * (a[0] + a[1]);
      const Real radius = sqrt(square(a[0] - mean) + square(a[3]));
      values = {mean + radius, mean - radius};
    } else {
      const Real mean = Real(1.0 / 3) * trace(a);
      const Tensor s = plus_isotropic(a, -mean);
      const Real radius = sqrt(max(Real(2.0 / 3) * contract(s, s), Real(1e-60)));
      const Mat<Real, 3> rows = to_matrix<3>(s);
      const Real lode = Real(4) * dot(rows[2], cross(rows[0], rows[1])) / (radius * square(radius));
      // The isolated root of 4 c³ − 3 c = |cos 3θ|, from a polynomial fit and one Newton step.
      const Real wanted = min(abs(lode), Real(1));
      Real c = Real(0.86607) +
               wanted * (Real(0.16532) - wanted * (Real(0.04079) - Real(0.00943) * wanted));
      c -= (c * (Real(4) * c * c - Real(3)) - wanted) / (Real(12) * c * c - Real(3));
      const Real apart = select(lode < Real(0), -radius, radius) * c;
      const Real gap = radius * sqrt(max(Real(0.75) * (Real(1) - c * c), Real(0)));
      const Real middle = mean - Real(0.5) * apart;
      values[0] = max(mean + apart, middle + gap);
      values[2] = min(mean + apart, middle - gap);
      values[1] = Real(3) * mean - values[0] - values[2];
    }
  }

  /// The tensor with the same axes and the values `f`, by Newton's interpolation. Where two values
  /// meet, so must those of `f`.
  SHARDWAVE_INLINE Tensor with(const Vec<Real, N>& f) const {
    const Real least = Real(1e-9) * (abs(values[0]) + abs(values[N - 1])) + Real(1e-30);
    const auto slope = [&](const Real& rise, int from, int to) {
      return rise / max(values[from] - values[to], least);
    };
    const Tensor shifted = plus_isotropic(tensor_, -values[0]);
    const Real first = slope(f[0] - f[1], 0, 1);
    Tensor result = plus_isotropic(first * shifted, f[0]);
    if constexpr (N == 2) {
      result[2] = Real(0);
    } else {
      const Mat<Real, 3> left = to_matrix<3>(shifted);
      const Mat<Real, 3> right = to_matrix<3>(plus_isotropic(tensor_, -values[1]));
      result += slope(first - slope(f[1] - f[2], 1, 2), 0, 2) *
                make_symmetric<3>(Real(0), [&](int i, int j) { return dot(left[i], right[j]); });
    }
    return result;
  }

  /// The principal values, in descending order.
  Vec<Real, N> values;

 private:
  Tensor tensor_;
};

}  // namespace shardwave
