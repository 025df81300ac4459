/// Isotropic elasticity, which every material shares. At small strain, Δσ = λ tr(Δε) I + 2μ Δε.
#pragma once

#include "materials/continuum/stress.hpp"
#include "model/solid_spec.hpp"

namespace shardwave {

struct Elasticity {
  explicit Elasticity(const Material& material)
      : shear(material.youngs_modulus / (2 + 2 * material.poissons_ratio)),
        lame(2 * shear * material.poissons_ratio / (1 - 2 * material.poissons_ratio)),
        bulk(lame + 2 * shear / 3),
        shear_compliance(1 / shear),
        bulk_compliance(1 / bulk) {}

  template <class Real, int N>
  SHARDWAVE_INLINE Vec<Real, N> stress(const Vec<Real, N>& strain) const {
    return plus_isotropic(Real(2 * shear) * strain, Real(lame) * trace(strain));
  }

  /// The P-wave modulus, in Pa.
  SHARDWAVE_INLINE double wave_modulus(Plane plane) const {
    return (plane == Plane::stress ? 2 * lame * shear / (lame + 2 * shear) : lame) + 2 * shear;
  }

  double shear;
  double lame;
  double bulk;
  double shear_compliance;
  double bulk_compliance;
};

/// The wave speed that sets a body's highest frequency. It is above that of a pressure wave,
/// because the highest modes, at corners, strain every axis at once.
inline double vibration_speed(const Material& material, Plane plane, int dimension) {
  const Elasticity elasticity(material);
  const double modulus = elasticity.wave_modulus(plane);
  const double lame = max(modulus - 2 * elasticity.shear, 0);
  return sqrt((modulus + (dimension - 1) * lame / 2) / material.density);
}

}  // namespace shardwave
