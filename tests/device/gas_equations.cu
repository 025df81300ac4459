/// The equations of the gas, as kernels would call them. scripts/check-device compiles this.
#include "gas/equations/acoustic_riemann.hpp"
#include "gas/equations/moving_wall.hpp"
#include "gas/equations/muscl_hancock.hpp"

namespace shardwave {

using Real = SHARDWAVE_DEVICE_REAL;

/// Each thread finds the flux in the middle of four cells, for an open face and for a wall.
template <int D, bool hot>
__global__ void face_fluxes(Mixture gas, Real ratio, Vec<Real, D> normal,
                            const typename MusclHancock<Real, D, hot>::Conserved* states,
                            typename MusclHancock<Real, D, hot>::Conserved* fluxes) {
  using Scheme = MusclHancock<Real, D, hot>;
  const auto cells = make_vec<4>([&](int c) { return Scheme::cell(gas, states[threadIdx.x + c]); });
  typename Scheme::Primitive lower[2];
  typename Scheme::Primitive upper[2];
  for (int c = 1; c < 3; ++c) {
    Scheme::predict(cells[c], cells[c].state - cells[c - 1].state,
                    cells[c + 1].state - cells[c].state, ratio, lower[c - 1], upper[c - 1]);
  }
  const Real sound = max(cells[1].sound_speed, cells[2].sound_speed);
  fluxes[2 * threadIdx.x] = Scheme::flux(gas, upper[0], lower[1], sound);
  fluxes[2 * threadIdx.x + 1] = Scheme::wall_flux(
      gas, upper[0] - Scheme::jump_to_image(upper[0], normal), sound, normal, 1, ratio);
}

template __global__ void face_fluxes<2, false>(Mixture, Real, Vec<Real, 2>, const Vec<Real, 4>*,
                                               Vec<Real, 4>*);
template __global__ void face_fluxes<3, false>(Mixture, Real, Vec<Real, 3>, const Vec<Real, 5>*,
                                               Vec<Real, 5>*);
template __global__ void face_fluxes<3, true>(Mixture, Real, Vec<Real, 3>, const Vec<Real, 7>*,
                                              Vec<Real, 7>*);

__global__ void ideal_air_pressures(Mixture gas, const Vec<Real, 3>* states, Real* pressures) {
  const auto [density, share, energy] = states[threadIdx.x].entry;
  pressures[threadIdx.x] =
      gas.state<Mixture::Closure::ideal_air>(density, 1 / density, share, energy).pressure;
}

/// These two Riemann problems are solved in double precision, whatever the gas is stored in.
__global__ void wall_states(const CellState* gas, const double* pressures, Point normal,
                            double speed, WallState* found) {
  const double pressure = pressures[threadIdx.x];
  found[threadIdx.x] = state_at_wall(gas[threadIdx.x], pressure, 1.4 * pressure, normal, speed);
}

__global__ void radial_contacts(double gamma, const AcousticState* shells, ContactState* found) {
  found[threadIdx.x] = acoustic_riemann(gamma, shells[threadIdx.x], shells[threadIdx.x + 1]);
}

}  // namespace shardwave
