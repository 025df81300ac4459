/// Rusanov's flux between two primitive states.
///
/// Pressure in the momentum flux is counted from `datum`, so that gas at rest there has no flux.
#pragma once

#include "gas/equations/ideal_gas.hpp"

namespace shardwave {

/// It keeps density and pressure positive. That needs a speed of only
/// |v| + c √((γ − 1)/2γ), so |v| + c/√2 serves for any γ, and allows a longer step than |v| + c.
template <int D>
GasState<double, D> rusanov_flux(const IdealGas& gas, int axis, const GasState<double, D>& left,
                                 const GasState<double, D>& right, double datum) {
  const auto signal = [&](const GasState<double, D>& y) {
    return abs(y[axis + 1]) + sqrt(0.5 * gas.sound_speed_squared(y[D + 1]));
  };
  const auto share = [&](const GasState<double, D>& y, double speed) {
    auto flux = (y[axis + 1] + speed) * gas.conserved(y);
    flux[axis + 1] += y[0] - datum;
    flux[D + 1] += y[0] * y[axis + 1];
    return flux;
  };
  const double speed = max(signal(left), signal(right));
  return 0.5 * (share(left, speed) + share(right, -speed));
}

}  // namespace shardwave
