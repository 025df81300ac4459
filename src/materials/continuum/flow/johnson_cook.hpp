/// Johnson and Cook's flow stress (7th Int. Symp. Ballistics, 1983), with adiabatic heating:
///
///   σ_y = (A + B ε̄ᵖⁿ)(1 + C ln ε̇*)(1 − T*ᵐ),   ρ c_p ΔT = β σ_y Δε̄ᵖ
///
/// σ_y is taken at the start of the step, since its slope at ε̄ᵖ = 0 is infinite.
#pragma once

#include "materials/continuum/law.hpp"

namespace shardwave {

/// ln ε̇*, from the step's deviatoric strain. Below the reference rate it is 0.
template <class Real, int D>
SHARDWAVE_INLINE Real log_strain_rate(const MaterialStep<Real, D>& step, double reference_rate) {
  const auto deviator = deviatoric(step.strain);
  const double scale = (2.0 / 3) / square(reference_rate * step.duration);
  return 0.5 * log(max(scale * contract(deviator, deviator), Real(1)));
}

struct JohnsonCookSpec {
  double yield_stress = 0;        // A, in Pa
  double hardening_modulus = 0;   // B, in Pa
  double hardening_exponent = 1;  // n
  double rate_coefficient = 0;    // C
  double thermal_exponent = 1;    // m
  double melting_temperature = 0;
  double specific_heat = 0;
  double room_temperature = 293;
  double reference_rate = 1;
  /// The share of plastic work that becomes heat.
  double heat_fraction = 0.9;
};

struct JohnsonCook {
  using Spec = JohnsonCookSpec;
  static constexpr std::string_view model = "johnson_cook";
  static constexpr std::array state{variable::plastic_strain, variable::heat};

  static Spec read(const LawKeys& keys) {
    Spec law;
    law.yield_stress = keys.number("yield_stress", quantity::pressure, Limits::positive());
    law.hardening_modulus =
        keys.number("hardening_modulus", quantity::pressure, Limits::not_negative());
    law.hardening_exponent = keys.number("hardening_exponent", quantity::ratio, Limits::positive());
    law.rate_coefficient = keys.number("rate_coefficient", quantity::ratio, Limits::not_negative());
    law.reference_rate = keys.number("reference_rate", quantity::strain_rate, Limits::positive(),
                                     law.reference_rate);
    law.thermal_exponent = keys.number("thermal_exponent", quantity::ratio, Limits::positive());
    law.room_temperature = keys.number("room_temperature", quantity::temperature,
                                       Limits::positive(), law.room_temperature);
    law.melting_temperature = keys.number("melting_temperature", quantity::temperature,
                                          Limits::above(law.room_temperature));
    law.specific_heat = keys.number("specific_heat", quantity::specific_heat, Limits::positive());
    law.heat_fraction =
        keys.number("heat_fraction", quantity::ratio, Limits::from_to(0, 1), law.heat_fraction);
    return law;
  }

  JohnsonCook(const Spec& spec, const Material& material)
      : constants(spec),
        compliance(1 / (3 * Elasticity(material).shear)),
        heat_per_work(spec.heat_fraction / (material.density * spec.specific_heat *
                                            (spec.melting_temperature - spec.room_temperature))) {}

  double strength() const { return constants.yield_stress; }

  template <class Real, int D>
  SHARDWAVE_INLINE void return_map(Symmetric<Real, D>& stress, std::array<Real, 2>& own,
                                   const MaterialStep<Real, D>& step) const {
    auto& [plastic_strain, heat] = own;
    const auto deviator = deviatoric(stress);
    const Real equivalent_squared = von_mises_squared(deviator);
    // A bound on σ_y that takes no logarithm, as 1 − T*ᵐ ≥ min(m, 1) (1 − T*).
    const Real least_yield =
        constants.yield_stress * min(constants.thermal_exponent, 1) * (Real(1) - heat);
    if (!any(equivalent_squared > square(least_yield))) return;
    const Real yield = flow_stress(plastic_strain, heat, step);
    const Real increment =
        compliance * return_radially(stress, deviator, sqrt(equivalent_squared), yield);
    plastic_strain += increment;
    heat = min(heat + heat_per_work * yield * increment, Real(1));
  }

  template <class Real, int D>
  SHARDWAVE_INLINE Real flow_stress(const Real& plastic_strain, const Real& heat,
                                    const MaterialStep<Real, D>& step) const {
    const auto power = [](const Real& base, double exponent) {
      return exp(exponent * log(max(base, Real(1e-100))));
    };
    return (constants.yield_stress +
            constants.hardening_modulus * power(plastic_strain, constants.hardening_exponent)) *
           (1.0 + constants.rate_coefficient * log_strain_rate(step, constants.reference_rate)) *
           (1.0 - power(heat, constants.thermal_exponent));
  }

  Spec constants;
  double compliance;
  double heat_per_work;
};

}  // namespace shardwave
