/// The state of the gas at one point. Every scheme orders it alike: density, momentum, total
/// energy, and then any species.
#pragma once

#include "math/tensor.hpp"

namespace shardwave {

/// The conserved values U = (ρ, ρv, ρE), the primitive values Y = (p, v, T) of the paper's (4), or
/// a rate or flux of either.
template <class Real, int D>
using GasState = Vec<Real, D + 2>;

/// U in 3D, followed by ρY, the density of the detonation products.
using MixedState = Vec<double, 6>;

/// A MixedState, followed by the density of the products that have yet to burn in air. Entries that
/// a case does not have are 0.
inline constexpr int most_fields = 7;
using CellState = Vec<double, most_fields>;

/// The places of the entries in a MixedState or a CellState.
namespace cell_field {
inline constexpr int density = 0;
inline constexpr int momentum = 1;
inline constexpr int energy = 4;
inline constexpr int products = 5;
inline constexpr int fuel = 6;
}  // namespace cell_field

SHARDWAVE_INLINE Point momentum_of(const CellState& cell) { return {cell[1], cell[2], cell[3]}; }

SHARDWAVE_INLINE CellState cell_state(double density, const Point& momentum, double energy) {
  return {density, momentum[0], momentum[1], momentum[2], energy};
}

/// ½ ρ|v|²
SHARDWAVE_INLINE double kinetic_energy(const CellState& cell) {
  return dot(momentum_of(cell), momentum_of(cell)) / (2 * cell[cell_field::density]);
}

/// The middle entries of a GasState: ρv of U, or v of Y.
template <class Real, int N>
SHARDWAVE_INLINE Vec<Real, N - 2> vector_part(const Vec<Real, N>& state) {
  return make_vec<N - 2>([&](int k) { return state[k + 1]; });
}

template <class Real, int D>
SHARDWAVE_INLINE GasState<Real, D> gas_state(const Real& first, const Vec<Real, D>& middle,
                                             const Real& last) {
  GasState<Real, D> state;
  state[0] = first;
#pragma GCC unroll 3
  for (int k = 0; k < D; ++k) state[k + 1] = middle[k];
  state[D + 1] = last;
  return state;
}

/// Chooses between two states lane by lane.
template <class Mask, class Real, int N>
SHARDWAVE_INLINE Vec<Real, N> select_each(const Mask& condition, const Vec<Real, N>& yes,
                                          const Vec<Real, N>& no) {
  return make_vec<N>([&](int f) -> Real { return select(condition, yes[f], no[f]); });
}

/// ρe = ρE − ½ ρ|v|², which is concave in U.
template <class Real, int N>
SHARDWAVE_INLINE Real internal_energy(const Vec<Real, N>& conserved) {
  const auto momentum = vector_part(conserved);
  return conserved[N - 1] - 0.5 * dot(momentum, momentum) / conserved[0];
}

}  // namespace shardwave
