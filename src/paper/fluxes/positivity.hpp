/// The floor under density and internal energy that a positivity-preserving step keeps to.
#pragma once

#include "gas/equations/state.hpp"

namespace shardwave {

/// A point that would keep less than this share of its density or internal energy is troubled.
inline constexpr double floor_share = 0.5;

/// Returns false for a NaN too.
template <class Real, int N>
SHARDWAVE_INLINE auto stays_above_floor(const Vec<Real, N>& before, const Vec<Real, N>& after) {
  const auto rho_squared_e = [](const Vec<Real, N>& u) -> Real {
    return u[0] * u[N - 1] - 0.5 * dot(vector_part(u), vector_part(u));
  };
  return after[0] > floor_share * before[0] &&
         rho_squared_e(after) * before[0] > floor_share * rho_squared_e(before) * after[0];
}

/// Draws `after` back along the line to `before` until it is above the floor.
template <class Real, int N>
SHARDWAVE_INLINE Vec<Real, N> drawn_back(const Vec<Real, N>& before, Vec<Real, N> after) {
  const auto draw = [&](const Real& from, const Real& to) {
    const Real allowed = (1 - floor_share) * from;
    const Real excess = 1.0 - allowed / max(from - to, allowed);
    after += excess * (before - after);
  };
  draw(before[0], after[0]);
  draw(internal_energy(before), internal_energy(after));
  return after;
}

}  // namespace shardwave
