/// The penalty's source term, the last of the paper's (21), at one point of the gas.
#pragma once

#include "gas/equations/state.hpp"

namespace shardwave {

/// The force per unit volume is `pull − stiffness v`.
template <class Real, int D>
struct PenaltySource {
  Vec<Real, D> stiffness;
  Vec<Real, D> pull;
};

/// What the penalty adds in a step that would otherwise take U from `before` to `unpenalised`: the
/// impulse J = Δt (pull − stiffness v) with v at the step's end, and its work at the mean velocity.
template <class Real, int D>
SHARDWAVE_INLINE GasState<Real, D> gain_from_penalty(const PenaltySource<Real, D>& source,
                                                     double dt, const GasState<Real, D>& before,
                                                     const GasState<Real, D>& unpenalised) {
  const Real rho = unpenalised[0];
  const auto impulse = make_vec<D>([&](int k) -> Real {
    return dt * (rho * source.pull[k] - source.stiffness[k] * unpenalised[k + 1]) /
           (rho + dt * source.stiffness[k]);
  });
  const auto mean_velocity =
      (0.5 / before[0]) * vector_part(before) + (0.5 / rho) * (vector_part(unpenalised) + impulse);
  return gas_state<Real>(Real(0), impulse, dot(impulse, mean_velocity));
}

}  // namespace shardwave
