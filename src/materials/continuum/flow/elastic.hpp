/// A material that never yields.
#pragma once

#include "materials/continuum/law.hpp"

namespace shardwave {

struct ElasticSpec {};

struct Elastic {
  using Spec = ElasticSpec;
  static constexpr std::string_view model = "elastic";
  static constexpr std::array state = no_state;

  static Spec read(const LawKeys& /*keys*/) { return {}; }

  Elastic(const Spec& /*spec*/, const Material& /*material*/) {}

  template <class Real, int D>
  SHARDWAVE_INLINE void return_map(Symmetric<Real, D>& /*stress*/, std::array<Real, 0>& /*own*/,
                                   const MaterialStep<Real, D>& /*step*/) const {}
};

}  // namespace shardwave
