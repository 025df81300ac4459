/// The diffusive flux F^d of the paper's (2).
#pragma once

#include "gas/equations/ideal_gas.hpp"

namespace shardwave {

template <class Real, int D>
struct FlowAtPoint {
  /// The primitive state Y = (p, v, T).
  GasState<Real, D> primitive;
  /// Its gradient Y,i.
  Vec<GasState<Real, D>, D> gradient;
  /// The rate U,t of the conserved state.
  GasState<Real, D> rate;
};

/// Takes the Newtonian stress, its work and Fourier's heat flux off `flux`.
template <class Real, int D>
SHARDWAVE_INLINE void subtract_viscous_flux(const IdealGas& gas, const FlowAtPoint<Real, D>& flow,
                                            const Real& divergence,
                                            Vec<GasState<Real, D>, D>& flux) {
  const Real third = (1.0 / 3) * divergence;
  const auto v = vector_part(flow.primitive);
#pragma GCC unroll 3
  for (int i = 0; i < D; ++i) {
    const auto shear = make_vec<D>([&](int j) -> Real {
      if (i == j) return 2.0 * (flow.gradient[i][i + 1] - third);
      return flow.gradient[i < j ? i : j][(i < j ? j : i) + 1] +
             flow.gradient[i < j ? j : i][(i < j ? i : j) + 1];
    });
#pragma GCC unroll 3
    for (int j = 0; j < D; ++j) flux[i][j + 1] -= gas.viscosity * shear[j];
    flux[i][D + 1] -= gas.viscosity * dot(shear, v);
    flux[i][D + 1] -= gas.conductivity * flow.gradient[i][D + 1];
  }
}

}  // namespace shardwave
