/// The elastic step at finite strain, for a compressible neo-Hookean solid (Simo and Hughes,
/// Computational Inelasticity, section 9.2). Its energy for each unit of stress-free volume is
///
///   Φ = K (J ln J − J + 1) + μ (tr b̄ − 3) / 2,   so   σ = K ln J I + (μ / J) dev b̄
///
/// The stress is all the state there is: its trace gives J, and its deviator gives b̄, since det b̄
/// = 1. A step pushes b̄ forward exactly, so no closed path makes energy, as one does when stress is
/// summed from rates. A return mapping that changes the stress changes the stress-free shape with
/// it.
#pragma once

#include "materials/continuum/elasticity.hpp"

namespace shardwave {

/// eˣ − 1, to the fourth order. The strain of one step is small.
template <class Real>
SHARDWAVE_INLINE Real small_expm1(const Real& x) {
  return x + x * x * (Real(0.5) + x * (Real(1.0 / 6) + x * Real(1.0 / 24)));
}

/// ln(1 + x), to the sixth order. It stays finite for a volume that turns inside out.
template <class Real>
SHARDWAVE_INLINE Real small_log1p(const Real& x) {
  const Real z = x / (Real(2) + max(x, Real(-1)));
  return z * (Real(2) + z * z * (Real(2.0 / 3) + z * z * Real(0.4)));
}

/// det(I + g) − 1, which keeps its digits when g is small.
template <class Real, int D>
SHARDWAVE_INLINE Real volume_change(const Mat<Real, D>& g) {
  const Real minor = g[0][0] * g[1][1] - g[0][1] * g[1][0];
  if constexpr (D == 2) {
    return g[0][0] + g[1][1] + minor;
  } else {
    const Real across = g[1][1] * g[2][2] - g[1][2] * g[2][1];
    const Real along = g[0][0] * g[2][2] - g[0][2] * g[2][0];
    return g[0][0] + g[1][1] + g[2][2] + (minor + across + along + dot(g[2], cross(g[0], g[1])));
  }
}

/// The x for which det(a + x I) = 1, where a has no trace: the largest root of x³ − J₂ x + J₃ = 1.
template <class Real, int N>
SHARDWAVE_INLINE Real isochoric_mean(const Vec<Real, N>& a) {
  const Real second = Real(0.5) * contract(a, a);
  Real third = a[2] * (a[0] * a[1] - a[3] * a[3]);
  if constexpr (N == 6) third += a[4] * (Real(2) * a[3] * a[5] - a[0] * a[4]) - a[1] * a[5] * a[5];
  const Real series = Real(1) + Real(1.0 / 3) * (second - third);
  // Strains of about 3%, at which the series is off by 10⁻⁸.
  const auto large = second > Real(0.003);
  if (!any(large)) [[likely]]
    return series;
  // Newton's method, from above the root.
  Real x = sqrt(Real(1) + Real(4.0 / 3) * second);
  for (int n = 0; n < 5; ++n)
    x -= (x * (x * x - second) + third - Real(1)) / (Real(3) * x * x - second);
  return select(large, x, series);
}

/// The scalars of an elastic step that changes the volume by the factor j. Each ends a long chain
/// of dependent operations, so a kernel finds them in a loop of their own.
template <class Real>
struct ElasticScalars {
  Real growth;        // j − 1
  Real dilation;      // ln j
  Real shrink;        // j^(−1/3) − 1
  Real mean_stretch;  // (μ / J) tr b̄ / 3, before the step
};

/// For the deformation I + g from this Cauchy stress. In 2D, `g_zz` is the strain out of the plane.
template <class Real, int D>
SHARDWAVE_INLINE ElasticScalars<Real> elastic_scalars(const Elasticity& elasticity,
                                                      const Mat<Real, D>& g, const Real& g_zz,
                                                      const Symmetric<Real, D>& stress) {
  Real growth = volume_change(g);
  if constexpr (D == 2) growth += g_zz + growth * g_zz;
  const Real dilation = small_log1p(growth);
  const Real mean = Real(1.0 / 3) * trace(stress);
  const Real quarter = min(max(Real(elasticity.bulk_compliance / 4) * mean, Real(-1)), Real(1));
  const Real volume = square(square(Real(1) + small_expm1(quarter)));
  const Real compliance = Real(elasticity.shear_compliance) * volume;
  return {growth, dilation, small_expm1(Real(-1.0 / 3) * dilation),
          isochoric_mean(compliance * plus_isotropic(stress, -mean)) / compliance};
}

/// Takes the stress through that deformation. Returns the rise of Φ for each unit of the volume
/// before the step.
template <class Real, int D>
SHARDWAVE_INLINE Real deform_elastically(const Elasticity& elasticity, const Mat<Real, D>& g,
                                         const Real& g_zz, const ElasticScalars<Real>& scalars,
                                         Symmetric<Real, D>& stress) {
  const auto [growth, dilation, shrink, mean_stretch] = scalars;
  const Real mean = Real(1.0 / 3) * trace(stress);
  const Symmetric<Real, D> deviator = plus_isotropic(stress, -mean);
  // (μ / J) b̄
  const auto stretch = plus_isotropic(deviator, mean_stretch);

  // I + a is the step without its change of volume.
  const Real scale = Real(1) + shrink;
  const Mat<Real, D> a = plus_identity(scale * g, shrink);
  const Real a_zz = scale * g_zz + shrink;
  const Mat<Real, D> half = product(a, to_matrix<D>(stretch));
  const auto change = make_symmetric<D>(a_zz * (Real(2) + a_zz) * stretch[2], [&](int i, int j) {
    return half[i][j] + half[j][i] + dot(half[i], a[j]);
  });
  // 1 / det(I + g) − 1
  const Real thinning = shrink * (Real(3) + shrink * (Real(3) + shrink));
  stress += plus_isotropic((Real(1) + thinning) * deviatoric(change) + thinning * deviator,
                           Real(elasticity.bulk) * dilation);
  return Real(0.5) * trace(change) + mean * growth +
         Real(elasticity.bulk) * ((dilation - growth) + growth * dilation);
}

}  // namespace shardwave
