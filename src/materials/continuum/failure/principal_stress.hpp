/// Brittle failure: a point breaks at once when its largest principal stress passes σ_cr.
#pragma once

#include "materials/continuum/law.hpp"

namespace shardwave {

/// Whether every principal stress is below `limit`: that is, whether limit I − σ is positive
/// definite, which its leading minors tell with no eigenvalues.
template <int D, class Real>
SHARDWAVE_INLINE auto principal_stresses_below(const Symmetric<Real, D>& stress,
                                               const Real& limit) {
  const Symmetric<Real, D> room = plus_isotropic(-stress, limit);
  Real last = room[2];
  if constexpr (D == 3) {
    const Mat<Real, 3> rows = to_matrix<3>(room);
    last = dot(rows[2], cross(rows[0], rows[1]));
  }
  return min(min(room[0], room[0] * room[1] - square(room[3])), last) > Real(0);
}

struct PrincipalStressFailureSpec {
  double critical = 0;
};

struct PrincipalStressFailure {
  using Spec = PrincipalStressFailureSpec;
  static constexpr std::string_view model = "principal_stress";
  static constexpr std::array state = no_state;

  static Spec read(const LawKeys& keys) {
    return Spec{keys.number("critical", quantity::pressure, Limits::positive())};
  }

  PrincipalStressFailure(const Spec& spec, const Material& /*material*/)
      : critical(spec.critical) {}

  double strength() const { return critical; }

  template <class Real, int D>
  SHARDWAVE_INLINE void weaken(MaterialPoint<Real, D>& point, std::array<Real, 0>& /*own*/,
                               const MaterialStep<Real, D>& /*step*/,
                               const PlasticFlow<Real>& /*flow*/) const {
    point.intact =
        select(principal_stresses_below<D>(point.stress, Real(critical)), point.intact, Real(0));
  }

  double critical;
};

}  // namespace shardwave
