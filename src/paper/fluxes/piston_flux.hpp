/// The flux through a face at which a body blocks the gas.
///
/// Pressure in the momentum flux is counted from `datum`, so that gas at rest there has no flux.
#pragma once

#include "gas/equations/ideal_gas.hpp"
#include "gas/equations/slope_limiters.hpp"

namespace shardwave {

/// The state U that a face carries out of point `own`. The jump inside a moving wall is kept sharp,
/// since gas that is smeared to the far side would have leaked through.
template <class Real, int N>
SHARDWAVE_INLINE Vec<Real, N> carried_state(const IdealGas& gas, const Vec<Real, N>& previous,
                                            const Vec<Real, N>& own, const Vec<Real, N>& next,
                                            const Real& blocking) {
  const auto at_face = [&](const auto& read) -> Real {
    const Real value = read(own);
    return value + blocking * superbee_step<Real>(read(previous), value, read(next));
  };
  const Real rho = at_face([&](const Vec<Real, N>& y) { return gas.density(y[0], y[N - 1]); });
  const Real p = at_face([](const Vec<Real, N>& y) { return y[0]; });
  return gas.conserved(rho, vector_part(own), p);
}

/// The acoustic Riemann problem between the middle two of four points in a line, with each side's
/// impedance divided by 1 − blocking. A face of a blocked point so moves with that point, as a
/// piston, and bears the other side's pressure.
template <int D, class Real>
SHARDWAVE_INLINE GasState<Real, D> piston_flux(const IdealGas& gas, int axis,
                                               const Vec<GasState<Real, D>, 4>& line,
                                               const Vec<Real, 2>& blocking, double datum) {
  constexpr double least_opening = 1e-14;
  const Vec<GasState<Real, D>, 2> side{{line[1], line[2]}};
  const Real closing = side[0][axis + 1] - side[1][axis + 1];
  const Real shock_speed = (0.5 * (gas.gamma + 1)) * max(closing, Real(0));

  const auto impedance = make_vec<2>([&](int s) -> Real {
    return gas.density(side[s][0], side[s][D + 1]) *
           (sqrt(gas.sound_speed_squared(side[s][D + 1])) + shock_speed);
  });
  const auto opening =
      make_vec<2>([&](int s) { return max(1.0 - blocking[s], Real(least_opening)); });
  const Real scale = 1.0 / (opening[0] * impedance[1] + opening[1] * impedance[0]);
  const Real left = scale * opening[0] * impedance[1];
  const Real right = scale * opening[1] * impedance[0];
  const Real drop = side[0][0] - side[1][0];

  const Real velocity =
      right * side[0][axis + 1] + left * side[1][axis + 1] + scale * opening[0] * opening[1] * drop;
  const Real damping = square(left) * impedance[0] + square(right) * impedance[1];
  const Real pressure = max(side[0][0] - right * drop + damping * closing, Real(0));
  const auto forward = velocity > Real(0);
  const auto upwind = [&](int place) { return select_each(forward, line[place], line[3 - place]); };
  auto flux = velocity * carried_state<Real>(gas, upwind(0), upwind(1), upwind(2),
                                             select(forward, blocking[0], blocking[1]));
  flux[axis + 1] += pressure - datum;
  flux[D + 1] += pressure * velocity;
  return flux;
}

}  // namespace shardwave
