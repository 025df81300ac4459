/// A material that never breaks.
#pragma once

#include "materials/continuum/law.hpp"

namespace shardwave {

struct NoFailureSpec {};

struct NoFailure {
  using Spec = NoFailureSpec;
  static constexpr std::string_view model = "none";
  static constexpr std::array state = no_state;

  static Spec read(const LawKeys& /*keys*/) { return {}; }

  NoFailure(const Spec& /*spec*/, const Material& /*material*/) {}

  template <class Real, int D>
  SHARDWAVE_INLINE void weaken(MaterialPoint<Real, D>& /*point*/, std::array<Real, 0>& /*own*/,
                               const MaterialStep<Real, D>& /*step*/,
                               const PlasticFlow<Real>& /*flow*/) const {}
};

}  // namespace shardwave
