/// The equation of state of a calorically perfect gas: p = ρ R T = (γ − 1) ρe.
#pragma once

#include "gas/equations/state.hpp"

namespace shardwave {

struct IdealGas {
  IdealGas() = default;
  IdealGas(double ratio, double constant, double dynamic_viscosity, double prandtl)
      : gamma(ratio),
        gas_constant(constant),
        inverse_gas_constant(1 / constant),
        energy_per_pressure(1 / (ratio - 1)),
        heat_capacity(ratio * constant / (ratio - 1)),
        viscosity(dynamic_viscosity),
        conductivity(dynamic_viscosity * heat_capacity / prandtl),
        diffusion(dynamic_viscosity * max(4.0 / 3, ratio / prandtl)) {}

  template <class Real>
  SHARDWAVE_INLINE Real density(const Real& pressure, const Real& temperature) const {
    return pressure / (gas_constant * temperature);
  }

  template <class Real>
  SHARDWAVE_INLINE Real pressure(const Real& energy_per_volume) const {
    return (gamma - 1) * energy_per_volume;
  }

  template <class Real>
  SHARDWAVE_INLINE Real sound_speed_squared(const Real& temperature) const {
    return (gamma * gas_constant) * temperature;
  }

  template <class Real, int N>
  SHARDWAVE_INLINE Vec<Real, N> primitive(const Vec<Real, N>& conserved) const {
    const Real volume = 1.0 / conserved[0];
    const auto momentum = vector_part(conserved);
    const auto velocity = volume * momentum;
    const Real p = pressure<Real>(conserved[N - 1] - 0.5 * dot(momentum, velocity));
    return gas_state<Real>(p, velocity, inverse_gas_constant * p * volume);
  }

  template <class Real, int D>
  SHARDWAVE_INLINE GasState<Real, D> conserved(const Real& rho, const Vec<Real, D>& velocity,
                                               const Real& p) const {
    const auto momentum = rho * velocity;
    return gas_state<Real>(rho, momentum, energy_per_pressure * p + 0.5 * dot(momentum, velocity));
  }

  template <class Real, int N>
  SHARDWAVE_INLINE Vec<Real, N> conserved(const Vec<Real, N>& primitive) const {
    return conserved(density(primitive[0], primitive[N - 1]), vector_part(primitive), primitive[0]);
  }

  double gamma = 0;
  double gas_constant = 0;
  double inverse_gas_constant = 0;
  double energy_per_pressure = 0;
  /// The specific heat at constant pressure.
  double heat_capacity = 0;
  double viscosity = 0;
  double conductivity = 0;
  /// ρ times the larger of the diffusivities of momentum and of heat.
  double diffusion = 0;
};

}  // namespace shardwave
