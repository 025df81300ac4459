/// J2 plasticity with linear isotropic hardening: σ_y = σ₀ + H ε̄ᵖ.
#pragma once

#include "materials/continuum/law.hpp"

namespace shardwave {

struct J2Spec {
  double yield_stress = 0;
  double hardening_modulus = 0;
};

struct J2 {
  using Spec = J2Spec;
  static constexpr std::string_view model = "j2";
  static constexpr std::array state{variable::plastic_strain};

  static Spec read(const LawKeys& keys) {
    return Spec{keys.number("yield_stress", quantity::pressure, Limits::positive()),
                keys.number("hardening_modulus", quantity::pressure, Limits::not_negative(), 0)};
  }

  J2(const Spec& spec, const Material& material)
      : initial_yield(spec.yield_stress),
        hardening(spec.hardening_modulus),
        three_shear(3 * Elasticity(material).shear),
        compliance(1 / (three_shear + hardening)) {}

  double strength() const { return initial_yield; }

  /// Radial return mapping (Simo and Hughes, Computational Inelasticity, chapter 3).
  template <class Real, int D>
  SHARDWAVE_INLINE void return_map(Symmetric<Real, D>& stress, std::array<Real, 1>& own,
                                   const MaterialStep<Real, D>& /*step*/) const {
    auto& [plastic_strain] = own;
    const auto deviator = deviatoric(stress);
    const Real equivalent_squared = von_mises_squared(deviator);
    const Real yield = initial_yield + hardening * plastic_strain;
    if (!any(equivalent_squared > square(yield))) return;
    const Real equivalent = max(sqrt(equivalent_squared), yield);
    const Real increment = compliance * (equivalent - yield);
    stress -= (three_shear * increment / equivalent) * deviator;
    plastic_strain += increment;
  }

  double initial_yield;
  double hardening;
  double three_shear;
  double compliance;
};

}  // namespace shardwave
