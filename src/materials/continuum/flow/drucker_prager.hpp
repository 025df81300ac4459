/// Drucker and Prager's perfect plasticity (Q. Appl. Math. 10, 1952), whose von Mises limit rises
/// with the pressure p: σ_y = f_c + k (p − f_c / 3).
/// The flow keeps its volume, except in tension beyond the cone's apex.
#pragma once

#include "materials/continuum/law.hpp"

namespace shardwave {

struct DruckerPragerSpec {
  double compressive_strength = 0;
  /// The slope k of the von Mises limit against pressure.
  double pressure_slope = 0;
};

struct DruckerPrager {
  using Spec = DruckerPragerSpec;
  static constexpr std::string_view model = "drucker_prager";
  static constexpr std::array state{variable::plastic_strain};

  static Spec read(const LawKeys& keys) {
    const Spec law{keys.number("compressive_strength", quantity::pressure, Limits::positive()),
                   keys.number("pressure_slope", quantity::ratio, Limits::not_negative())};
    keys.require("pressure_slope", law.pressure_slope < 3, "must be below 3");
    return law;
  }

  DruckerPrager(const Spec& spec, const Material& material)
      : slope(spec.pressure_slope),
        cohesion(spec.compressive_strength * (1 - slope / 3)),
        compliance(1 / (3 * Elasticity(material).shear)) {}

  double strength() const { return cohesion / (1 + slope / 3); }

  template <class Real, int D>
  SHARDWAVE_INLINE void return_map(Symmetric<Real, D>& stress, std::array<Real, 1>& own,
                                   const MaterialStep<Real, D>& /*step*/) const {
    auto& [plastic_strain] = own;
    const auto deviator = deviatoric(stress);
    const Real equivalent_squared = von_mises_squared(deviator);
    const Real yield = cohesion - (slope / 3) * trace(stress);
    if (!any(equivalent_squared > yield * abs(yield))) return;
    plastic_strain += compliance * return_radially(stress, deviator, sqrt(equivalent_squared),
                                                   max(yield, Real(0)));
    if (slope > 0) stress = plus_isotropic(stress, min(yield, Real(0)) / slope);
  }

  double slope;
  double cohesion;
  double compliance;
};

}  // namespace shardwave
