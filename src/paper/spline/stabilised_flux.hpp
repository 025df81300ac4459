/// The flux of the stabilised Navier–Stokes equations at one quadrature point:
///
///     F_i = F_i^euler − F_i^viscous − τ A_i Res − ν_i U,i        Res = U,t + A_i U,i
///
/// The first two terms are the paper's (2). The others are its SUPG and discontinuity-capturing
/// operators, B^st and B^dc in (20) and (21), for which it gives no formula.
#pragma once

#include "paper/fluxes/viscous_flux.hpp"
#include "paper/spline/inverse_root.hpp"

namespace shardwave {

/// What the quadrature points of an element share.
template <class Real, int D>
struct ElementScales {
  Real shortest_half_width;
  Real kinematic_viscosity;
  Vec<Real, D> half_width;
};

/// `primitive` is that of the element's middle control point.
template <class Real, int D>
SHARDWAVE_INLINE ElementScales<Real, D> element_scales(const IdealGas& gas,
                                                       const GasState<Real, D>& primitive,
                                                       const Vec<Real, D>& half_width) {
  Real shortest = half_width[0];
  for (int k = 1; k < D; ++k) shortest = min(shortest, half_width[k]);
  return {shortest, (gas.viscosity * gas.gas_constant) * primitive[D + 1] / primitive[0],
          half_width};
}

/// τ = 0.43 h / √((|v|² + c²) (1 + (6 h |∇p| / p)²))
///
/// It has no Δt in it, so a weak shock does not ring where the step is short for its element. It
/// fades in a strong shock, where a few passes leave Res too rough to upwind with.
///
/// The usual τ is h / 2|a| (Brooks and Hughes, 1982). The factors 0.43 and 6 are calibrated, and
/// tests/verification bounds what they do: shock tubes up to a pressure ratio of 10⁹, the
/// isentropic vortex and Sedov's blast.
template <class Real, int D>
SHARDWAVE_INLINE Real upwind_time(const Real& half_width, const Real& signal_squared, const Real& p,
                                  const Vec<Real, D>& pressure_slope) {
  const Real steepness = square<Real>((2 * 6.0) * half_width) * dot(pressure_slope, pressure_slope);
  return (2 * 0.43) * half_width * p * inverse_root<Real>(signal_squared * (p * p + steepness));
}

/// c² ‖U‖², where ‖U‖² = c² ρ² + |ρv|² + (ρE)²/c², summed over the given states.
template <class Real, int N, int Count>
SHARDWAVE_INLINE Real scaled_norm_squared(const Vec<Vec<Real, N>, Count>& states, const Real& c2) {
  const auto squares = make_vec<N>([&](int f) {
    const auto entries = make_vec<Count>([&](int i) { return states[i][f]; });
    return dot(entries, entries);
  });
  Real sum = c2 * squares[0];
#pragma GCC unroll 3
  for (int f = 1; f < N - 1; ++f) sum += squares[f];
  return c2 * sum + squares[N - 1];
}

/// 2ν/h = min(s² / √(s² + ε² a²), a), with s = ‖Res‖ / ‖∇U‖ and a² = |v|² + d c².
///
/// At a shock this is min(s, a). Without ε, a ripple on a smooth slope would drive a flux in
/// proportion to its own size, down that slope and not down its own, and could grow. ε = 0.2 is
/// calibrated on the isentropic vortex, which keeps second order with it.
template <class Real, int D>
SHARDWAVE_INLINE Real capturing_speed(const GasState<Real, D>& residual,
                                      const Vec<GasState<Real, D>, D>& gradient,
                                      const Real& speed_squared, const Real& c2) {
  constexpr double smooth_share = 0.2;
  constexpr double tiny = 1e-290;
  const Real cap = speed_squared + static_cast<double>(D) * c2;
  const Real rough = scaled_norm_squared(Vec<GasState<Real, D>, 1>{{residual}}, c2);
  const Real steep = cap * scaled_norm_squared(gradient, c2);
  const Real below = max(steep * (rough + square(smooth_share) * steep), square(rough));
  return rough * cap * inverse_root<Real>(cap * below + tiny);
}

/// Pressure in the momentum flux is counted from `datum`, so that gas at rest there has no flux.
template <class Real, int D>
SHARDWAVE_INLINE Vec<GasState<Real, D>, D> stabilised_flux(const IdealGas& gas,
                                                           const FlowAtPoint<Real, D>& flow,
                                                           const ElementScales<Real, D>& scales,
                                                           double datum) {
  const Real p = flow.primitive[0];
  const Real temperature = flow.primitive[D + 1];
  const auto v = vector_part(flow.primitive);
  const Real density_per_pressure = gas.inverse_gas_constant / temperature;
  const Real rho = p * density_per_pressure;
  const Real rho_r = gas.gas_constant * rho;
  const auto momentum = rho * v;
  const Real speed_squared = dot(v, v);
  const Real c2 = gas.sound_speed_squared(temperature);
  const auto pressure_slope = make_vec<D>([&](int i) { return flow.gradient[i][0]; });
  const Real tau =
      upwind_time<Real>(scales.shortest_half_width, speed_squared + c2, p, pressure_slope);
  const Real kinetic = 0.5 * speed_squared;
  const Real enthalpy = gas.heat_capacity * temperature + kinetic;

  // U,i = A₀ Y,i
  const auto slope = make_vec<D>([&](int i) {
    const auto& dy = flow.gradient[i];
    const Real drho = (dy[0] - rho_r * dy[D + 1]) * density_per_pressure;
    const auto dv = vector_part(dy);
    return gas_state<Real>(drho, rho * dv + drho * v,
                           gas.energy_per_pressure * dy[0] + dot(momentum, dv) + kinetic * drho);
  });

  // Res = U,t + v·∇U + (U + (0, 0, p)) ∇·v + (0, ∇p, v·∇p)
  Real divergence = flow.gradient[0][1];
  for (int i = 1; i < D; ++i) divergence += flow.gradient[i][i + 1];
  const auto carried = gas_state<Real>(rho, momentum, rho * enthalpy);
  auto residual = flow.rate + divergence * carried;
#pragma GCC unroll 3
  for (int i = 0; i < D; ++i) {
    residual[i + 1] += pressure_slope[i];
    residual[D + 1] += v[i] * pressure_slope[i];
    residual += v[i] * slope[i];
  }
  const Real speed = capturing_speed(residual, slope, speed_squared, c2);

  // F_i^euler − τ A_i Res is the Euler flux linearised about U, for the change δU = −τ Res.
  const auto lost = tau * residual;
  const auto lost_momentum = vector_part(lost);
  const auto lost_velocity = lost_momentum - lost[0] * v;
  const Real lost_pressure =
      gas.pressure<Real>(lost[D + 1] - dot(v, lost_momentum) + kinetic * lost[0]);
  auto kept = carried - lost;
  kept[D + 1] -= lost_pressure;
  const Real gauge = (p - datum) - lost_pressure;
  auto flux = make_vec<D>([&](int i) {
    auto along = gas_state<Real>(kept[i + 1], v[i] * vector_part(kept) - lost_velocity[i] * v,
                                 v[i] * kept[D + 1] - lost_velocity[i] * enthalpy);
    along[i + 1] += gauge;
    return along;
  });
  if (gas.viscosity > 0) subtract_viscous_flux(gas, flow, divergence, flux);

    // Res leaves out the viscous terms, so capturing only tops up the gas's own viscosity.
#pragma GCC unroll 3
  for (int i = 0; i < D; ++i) {
    flux[i] -= max(scales.half_width[i] * speed - scales.kinematic_viscosity, Real(0)) * slope[i];
  }
  return flux;
}

}  // namespace shardwave
