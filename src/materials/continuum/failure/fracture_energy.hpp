/// A crack band (Bažant and Oh, 1983): a point starts to soften when its largest principal stress
/// passes its strength, and has dissipated its toughness g, an energy per volume, when it breaks.
///
/// With ψ the elastic energy of the undamaged stress, and x = √ψ, (1 − D) x falls linearly from x₀
/// at the onset to zero at x_f = g / x₀. So ∫ ψ dD = g, whatever the direction of the strain.
#pragma once

#include <limits>

#include "materials/continuum/failure/principal_stress.hpp"

namespace shardwave {

struct FractureEnergyFailure {
  using Spec = CrackBand;
  static constexpr std::string_view model = "fracture_energy";
  static constexpr std::array state{variable::band_strength, variable::band_toughness,
                                    variable::band_onset};

  static Spec read(const LawKeys& keys) {
    Spec law{keys.number("strength", quantity::pressure, Limits::positive()),
             keys.number("energy", quantity::energy_per_area, Limits::positive()),
             keys.optional_number("weibull_modulus", quantity::ratio, Limits::from_to(1, 1000)),
             keys.optional_number("flaw_spacing", quantity::length, Limits::positive())};
    law.reference_area = keys.optional_number("reference_area", quantity::area, Limits::positive());
    for (const char* key : {"flaw_spacing", "seed", "reference_area"}) {
      keys.require(key, law.weibull_modulus || !keys.given(key),
                   "this has no effect without weibull_modulus");
    }
    if (law.weibull_modulus || keys.given("seed")) {
      law.seed = keys.integer("seed", 0, std::numeric_limits<int>::max(), law.seed);
    }
    return law;
  }

  static LawTraits traits(const Spec& spec) { return {spec}; }

  FractureEnergyFailure(const Spec& spec, const Material& material)
      : mean_strength(spec.strength),
        shear_compliance((1 + material.poissons_ratio) / (2 * material.youngs_modulus)),
        cross_compliance(material.poissons_ratio / (2 * material.youngs_modulus)) {}

  double strength() const { return mean_strength; }

  template <class Real, int D>
  SHARDWAVE_INLINE void weaken(MaterialPoint<Real, D>& point, std::array<Real, 3>& own,
                               const MaterialStep<Real, D>& /*step*/,
                               const PlasticFlow<Real>& /*flow*/) const {
    auto& [strength, toughness, onset] = own;
    const auto loaded = select(principal_stresses_below<D>(point.stress, strength), Real(0),
                               point.intact) > Real(0);
    if (!any(loaded)) return;
    const Real x = sqrt(max(elastic_energy(point.stress), Real(1e-100)));
    onset = select(onset > Real(0), onset, select(loaded, x, Real(0)));
    const Real x0 = onset;
    const Real intact = x0 * (toughness - x0 * x) / max(x * (toughness - x0 * x0), Real(1e-100));
    point.intact = select(loaded, min(point.intact, max(intact, Real(0))), point.intact);
  }

  template <class Real, int N>
  SHARDWAVE_INLINE Real elastic_energy(const Vec<Real, N>& stress) const {
    return shear_compliance * contract(stress, stress) - cross_compliance * square(trace(stress));
  }

  double mean_strength;
  double shear_compliance;
  double cross_compliance;
};

}  // namespace shardwave
