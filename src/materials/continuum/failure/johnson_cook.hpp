/// Johnson and Cook's ductile failure (Eng. Fract. Mech. 21, 1985): a point
/// breaks when Σ Δε̄ᵖ / ε_f reaches 1, with
///
///   ε_f = (D₁ + D₂ exp(D₃ η))(1 + D₄ ln ε̇*)(1 + D₅ T*),   η = mean stress / von Mises stress
#pragma once

#include "materials/continuum/flow/johnson_cook.hpp"

namespace shardwave {

struct JohnsonCookFailureSpec {
  double d1 = 0;
  double d2 = 0;
  double d3 = 0;
  double d4 = 0;
  double d5 = 0;
  double reference_rate = 1;
};

struct JohnsonCookFailure {
  using Spec = JohnsonCookFailureSpec;
  static constexpr std::string_view model = "johnson_cook";
  static constexpr std::array state{StateVariable{"ductility_used"}};

  static Spec read(const LawKeys& keys) {
    const auto constant = [&](std::string_view key, std::optional<double> fallback = {}) {
      return keys.number(key, quantity::ratio, Limits::any(), fallback);
    };
    Spec law{constant("d1"), constant("d2"), constant("d3"), constant("d4", 0), constant("d5", 0)};
    law.reference_rate = keys.number("reference_rate", quantity::strain_rate, Limits::positive(),
                                     law.reference_rate);
    keys.require("d1", law.d1 + law.d2 > 0,
                 "d1 + d2, the failure strain in shear, must be above 0");
    return law;
  }

  JohnsonCookFailure(const Spec& spec, const Material& /*material*/) : constants(spec) {}

  template <class Real, int D>
  SHARDWAVE_INLINE void weaken(MaterialPoint<Real, D>& point, std::array<Real, 1>& own,
                               const MaterialStep<Real, D>& step,
                               const PlasticFlow<Real>& flow) const {
    auto& [ductility_used] = own;
    const Real increment = flow.strain - flow.strain_before;
    if (!any(increment > Real(0))) return;
    ductility_used += increment / max(failure_strain(point, step, flow), Real(1e-12));
    point.intact = select(ductility_used < Real(1), point.intact, Real(0));
  }

  template <class Real, int D>
  SHARDWAVE_INLINE Real failure_strain(const MaterialPoint<Real, D>& point,
                                       const MaterialStep<Real, D>& step,
                                       const PlasticFlow<Real>& flow) const {
    constexpr double largest_exponent = 100;
    const Real equivalent = sqrt(von_mises_squared(deviatoric(point.stress)));
    const Real triaxiality = trace(point.stress) / max(3.0 * equivalent, Real(1e-100));
    const Real exponent =
        min(max(constants.d3 * triaxiality, Real(-largest_exponent)), Real(largest_exponent));
    return (constants.d1 + constants.d2 * exp(exponent)) *
           (1.0 + constants.d4 * log_strain_rate(step, constants.reference_rate)) *
           (1.0 + constants.d5 * flow.heat);
  }

  Spec constants;
};

}  // namespace shardwave
