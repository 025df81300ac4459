/// The primitive state of products and air at a control point, and the fluxes between such states.
#pragma once

#include <algorithm>

#include "gas/equations/hllc.hpp"
#include "gas/equations/mixture.hpp"
#include "paper/fluxes/piston_flux.hpp"

namespace shardwave {

inline GasState<double, 3> without_products(const MixedState& state) { return resized<5>(state); }

struct MixedPrimitive {
  static MixedPrimitive of(const Mixture& mixture, const MixedState& state) {
    const double volume = 1 / state[0];
    const double share = std::clamp(state[5] * volume, 0.0, 1.0);
    const double energy = internal_energy(without_products(state));
    const auto found = mixture.state(state[0], share, energy);
    const double p = found.heat > 0 ? found.pressure : 0;
    const double per_pressure = 1 / p;
    return {state[0],
            volume * vector_part(without_products(state)),
            p,
            share,
            energy * per_pressure,
            found.modulus * per_pressure};
  }

  /// This is false for a NaN too.
  bool positive() const { return density > 0 && pressure > 0 && std::isfinite(pressure); }
  double sound_speed() const { return sqrt(stiffness * pressure / density); }

  MixedState conserved() const {
    const Point momentum = density * velocity;
    return {density,
            momentum[0],
            momentum[1],
            momentum[2],
            energy_per_pressure * pressure + 0.5 * dot(momentum, velocity),
            density * products_share};
  }

  double density;
  Point velocity;
  double pressure;
  double products_share;
  /// These two are ρe/p and ρc²/p.
  double energy_per_pressure;
  double stiffness;
};

/// The HLLC flux along an axis. Pressure in the momentum flux is counted from `datum`.
inline MixedState hllc_flux(int axis, const MixedPrimitive& left, const MixedPrimitive& right,
                            double datum) {
  using Solver = Hllc<double, 3, 1>;
  const auto turned = [&](const MixedPrimitive& gas) -> Solver::Primitive {
    return {gas.density,
            gas.velocity[axis],
            gas.velocity[(axis + 1) % 3],
            gas.velocity[(axis + 2) % 3],
            gas.pressure,
            gas.products_share,
            gas.energy_per_pressure};
  };
  const MixedState along_x = Solver::flux(turned(left), turned(right),
                                          davis_speeds(left.velocity[axis], left.sound_speed(),
                                                       right.velocity[axis], right.sound_speed()));
  MixedState flux = along_x;
  for (int k = 0; k < 3; ++k) flux[1 + (axis + k) % 3] = along_x[1 + k];
  flux[1 + axis] -= datum;
  return flux;
}

/// The piston_flux of the gas as air, with the products and their energy carried along.
inline MixedState mixed_piston_flux(const IdealGas& air, int axis,
                                    const Vec<const MixedPrimitive*, 4>& line,
                                    const Vec<double, 2>& blocking, double datum) {
  const auto as_air = make_vec<4>([&](int k) {
    const MixedPrimitive& own = *line[k];
    return gas_state(own.pressure, own.velocity,
                     own.pressure * air.inverse_gas_constant / own.density);
  });
  auto flux = resized<6>(piston_flux<3>(air, axis, as_air, blocking, datum));
  const MixedPrimitive& upwind = *line[flux[0] > 0 ? 1 : 2];
  flux[4] += flux[0] * (upwind.energy_per_pressure - air.energy_per_pressure) * upwind.pressure /
             upwind.density;
  flux[5] = flux[0] * upwind.products_share;
  return flux;
}

}  // namespace shardwave
