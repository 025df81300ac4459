/// Ductile failure: damage rises linearly from 0 to 1 as ε̄ᵖ goes from threshold to critical.
#pragma once

#include "materials/continuum/law.hpp"

namespace shardwave {

struct PlasticStrainFailureSpec {
  double threshold = 0;
  double critical = 0;
};

struct PlasticStrainFailure {
  using Spec = PlasticStrainFailureSpec;
  static constexpr std::string_view model = "plastic_strain";
  static constexpr std::array state = no_state;

  static Spec read(const LawKeys& keys) {
    const Spec law{keys.number("threshold", quantity::ratio, Limits::not_negative()),
                   keys.number("critical", quantity::ratio, Limits::positive())};
    keys.require("critical", law.critical > law.threshold, "must be above threshold");
    return law;
  }

  PlasticStrainFailure(const Spec& spec, const Material& /*material*/)
      : critical(spec.critical), slope(1 / max(spec.critical - spec.threshold, 1e-300)) {}

  template <class Real, int D>
  SHARDWAVE_INLINE void weaken(MaterialPoint<Real, D>& point, std::array<Real, 0>& /*own*/,
                               const MaterialStep<Real, D>& /*step*/,
                               const PlasticFlow<Real>& flow) const {
    point.intact = min(point.intact, max(slope * (critical - flow.strain), Real(0)));
  }

  double critical;
  double slope;
};

}  // namespace shardwave
