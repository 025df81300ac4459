/// The undisturbed gas, from which overpressure and blast energy are counted.
#pragma once

#include "gas/common/initial_state.hpp"

namespace shardwave {

inline IdealGas ambient_gas(const GasSpec& spec) {
  return {spec.gamma, spec.gas_constant, spec.viscosity, spec.prandtl};
}

/// The ambient (p, v, T) at a place.
template <int D>
GasState<double, D> ambient_state(const GasSpec& spec, const Point& point) {
  return primitive_of<D>(spec.ambient, "gas", ambient_gas(spec), point);
}

/// The ambient (p, v, T) in the middle of the box.
template <int D>
GasState<double, D> ambient_state(const GasSpec& spec) {
  return ambient_state<D>(spec, 0.5 * (spec.box.min + spec.box.max));
}

/// The acoustic impedance ρ c in the middle of the box.
template <int D>
double ambient_impedance(const GasSpec& spec) {
  const GasState<double, D> state = ambient_state<D>(spec);
  return state[0] * sqrt(spec.gamma / (spec.gas_constant * state[D + 1]));
}

/// The total energy of the box if it were filled with the gas in its middle.
template <int D>
double ambient_energy(const GasSpec& spec) {
  double energy = spec.depth * ambient_gas(spec).conserved(ambient_state<D>(spec))[D + 1];
  for (int k = 0; k < D; ++k) energy *= spec.box.max[k] - spec.box.min[k];
  return energy;
}

}  // namespace shardwave
