/// The CFL condition.
#pragma once

#include "gas/equations/ideal_gas.hpp"

namespace shardwave {

/// The CFL number divided by the step: Σ |v_k|/h_k + c √(Σ 1/h_k²), and diffusion's part.
template <class Real, int D>
SHARDWAVE_INLINE Real signal_rate(const IdealGas& gas, const GasState<Real, D>& conserved,
                                  const Vec<Real, D>& inverse_size) {
  // Diffusion's fastest mode decays at about 4 ν/h², and the passes are stable up to half that:
  // a weight of 2, with a margin of a quarter.
  constexpr double diffusion_weight = 2.5;
  const auto y = gas.primitive(conserved);
  const Real metric = dot(inverse_size, inverse_size);
  const auto speeds = make_vec<D>([&](int k) -> Real { return abs(y[k + 1]); });
  return dot(speeds, inverse_size) + sqrt(gas.sound_speed_squared(y[D + 1]) * metric) +
         (diffusion_weight * gas.diffusion) * metric * (1.0 / conserved[0]);
}

}  // namespace shardwave
