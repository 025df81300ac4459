/// Gas that no wave has reached.
#pragma once

#include "gas/equations/state.hpp"

namespace shardwave {

/// Uniform gas at rest. A control point this close to it enters the fluxes as exactly that state,
/// so gas that no wave has reached has no flux at all. The point keeps what it holds.
template <int D>
struct StillGas {
  template <class Real>
  SHARDWAVE_INLINE auto matches(const GasState<Real, D>& u) const {
    const double share = exists ? tolerance : -1;
    const auto momentum = vector_part(u);
    return abs(u[0] - conserved[0]) <= Real(share * conserved[0]) &&
           abs(u[D + 1] - conserved[D + 1]) <= Real(share * conserved[D + 1]) &&
           dot(momentum, momentum) <= Real(square(share) * conserved[0] * conserved[D + 1]);
  }

  double datum() const { return exists ? primitive[0] : 0; }

  /// The largest relative difference from the still state that counts as still.
  double tolerance = 1e-9;
  /// This is false if the ambient gas moves or varies. The two states are then arbitrary valid
  /// ones.
  bool exists = false;
  GasState<double, D> conserved{};
  GasState<double, D> primitive{};
};

}  // namespace shardwave
