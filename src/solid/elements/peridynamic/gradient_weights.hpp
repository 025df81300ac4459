/// Reproducing-kernel gradient weights, exact for quadratic fields:
///
///   Q(ξ) = the monomials of degree 1 and 2,   w_ij = ω (1 − D) V_j
///   M_i = Σ_j w_ij Q Qᵀ,   K_i = the linear rows of M_i⁻¹,   φ_ij = w_ij K_i Q(ξ)
///
/// Only K_i and w_ij are kept: φ_ij is quicker to form than to fetch.
#pragma once

#include "math/tensor.hpp"

namespace shardwave {

template <int D>
inline constexpr int basis_size = D + D*(D + 1) / 2;

template <class Real, int D>
using Basis = Vec<Real, basis_size<D>>;

template <class Real, int D>
using GradientOperator = Mat<Real, D, basis_size<D>>;

/// Quadratic weights whose gradient part is above this, times h⁻², rest on too few bonds to be
/// trusted, and would cut the step. They are calibrated on a regular lattice, where an intact
/// corner comes to about 14 and a crack's face to 3: the limits leave both quadratic.
inline constexpr double stiffest_intact_weights = 30;
inline constexpr double stiffest_damaged_weights = 4;

/// Returns weight × Q(ξ), for the bond vector ξ.
template <class Real, int D>
SHARDWAVE_INLINE Basis<Real, D> weighted_basis(const Real& weight, const Vec<Real, D>& bond) {
  const Vec<Real, D> w = weight * bond;
  if constexpr (D == 2) {
    return {w[0], w[1], w[0] * bond[0], w[1] * bond[1], w[0] * bond[1]};
  } else {
    return {w[0],           w[1],           w[2],           w[0] * bond[0], w[1] * bond[1],
            w[2] * bond[2], w[0] * bond[1], w[1] * bond[2], w[0] * bond[2]};
  }
}

/// M_i, summed bond by bond and then factored in place as L Δ Lᵀ.
template <class Real, int D>
class MomentMatrix {
 public:
  static constexpr int size = basis_size<D>;

  SHARDWAVE_INLINE void add(const Real& weight, const Vec<Real, D>& bond) {
    const Basis<Real, D> weighted = weighted_basis(weight, bond);
    const Basis<Real, D> plain = weighted_basis(Real(1), bond);
#pragma GCC unroll 9
    for (int i = 0; i < size; ++i) {
#pragma GCC unroll 9
      for (int j = 0; j <= i; ++j) lower_[i][j] += weighted[i] * plain[j];
    }
    total_weight_ += weight;
  }

  /// Factors the matrix, and returns the degree that the family supports: 2, 1 or 0. A monomial is
  /// lost when its pivot is tiny, relative to the spacing raised to its degree. A family `of_lines`
  /// may lose mixed monomials, as long as the others stay determined.
  SHARDWAVE_INLINE Real factor(const Real& spacing, bool of_lines = false) {
    constexpr double rank_tolerance = 1e-4;
    Real degree(2);
    for (int k = 0; k < size; ++k) {
      const Real scale = k < D ? square(spacing) : square(square(spacing));
      const auto sound = lower_[k][k] > rank_tolerance * total_weight_ * scale;
      Real left(k < D ? 0 : 1);
      if (of_lines && k >= 2 * D)
        left = select(overlap_with_axes(k, spacing) < Real(1e-6), Real(2), left);
      degree = select(sound, degree, min(degree, left));
      inverse_pivot_[k] = select(sound, Real(1), Real(0)) / select(sound, lower_[k][k], Real(1));
      for (int i = size - 1; i > k; --i) {
        const Real multiplier = lower_[i][k] * inverse_pivot_[k];
        for (int j = k + 1; j <= i; ++j) lower_[i][j] -= multiplier * lower_[j][k];
        lower_[i][k] = multiplier;
      }
    }
    return degree;
  }

  /// M⁻¹ b for the basis up to `degree`, with zeros for the rest.
  SHARDWAVE_INLINE Basis<Real, D> solve(Basis<Real, D> b, const Real& degree) const {
    for (int i = 1; i < size; ++i) {
      for (int j = 0; j < i; ++j) b[i] -= lower_[i][j] * b[j];
    }
    for (int i = size - 1; i >= 0; --i) {
      b[i] = select(degree > Real(i < D ? 0 : 1), b[i] * inverse_pivot_[i], Real(0));
      for (int j = i + 1; j < size; ++j) b[i] -= lower_[j][i] * b[j];
    }
    return b;
  }

  SHARDWAVE_INLINE GradientOperator<Real, D> gradient_operator(const Real& degree) const {
    GradientOperator<Real, D> rows = filled<GradientOperator<Real, D>>(0);
#pragma GCC unroll 1
    for (int k = 0; k < D; ++k) {
      rows[k][k] = Real(1);
      rows[k] = solve(rows[k], degree);
    }
    return rows;
  }

  const Real& total_weight() const { return total_weight_; }

 private:
  /// How much of the unmixed monomials there is in the best fit of monomial k by the earlier ones.
  SHARDWAVE_INLINE Real overlap_with_axes(int k, const Real& spacing) const {
    Basis<Real, D> fit = filled<Basis<Real, D>>(0);
    fit[k] = Real(1);
    Real overlap(0);
#pragma GCC unroll 1
    for (int i = k - 1; i >= 0; --i) {
      for (int j = i + 1; j <= k; ++j) fit[i] -= lower_[j][i] * fit[j];
      if (i < 2 * D) overlap += i < D ? abs(fit[i]) / max(spacing, Real(1e-100)) : abs(fit[i]);
    }
    return overlap;
  }

  Mat<Real, size> lower_ = filled<Mat<Real, size>>(0);
  Basis<Real, D> inverse_pivot_ = filled<Basis<Real, D>>(0);
  Real total_weight_ = Real(0);
};

}  // namespace shardwave
