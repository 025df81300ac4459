/// The pass over a block that ends a step. It burns fuel, and finds the block's sums, its fastest
/// signal, and the cells that are disturbed. Only kernel files include this.
#pragma once

#include <limits>

#include "gas/equations/afterburning.hpp"
#include "gas/finite_volume/pencil_sweep.hpp"

namespace shardwave {

/// Gas counts as still if it is within a few rounding errors of the ambient state.
template <class Real>
inline constexpr double still_tolerance = 8 * std::numeric_limits<Lane<Real>>::epsilon();

template <int cells>
SHARDWAVE_INLINE void record_exposure(const SurveyJob& job, const float* __restrict pressure,
                                      int count) {
  float* __restrict rows = job.exposure;
  const auto dt = static_cast<float>(job.dt);
  const auto time = static_cast<float>(job.time - job.dt / 2);
#pragma omp simd
  for (int c = 0; c < count; ++c) {
    const float ambient = rows[exposure_row::ambient_pressure * cells + c];
    const float over = max(pressure[c] - ambient, 0.0F);
    const float peak = rows[exposure_row::peak * cells + c];
    const float arrival = rows[exposure_row::arrival * cells + c];
    const float higher = max(peak, over);
    const float mean = (arrival * peak - time * (higher - peak)) / max(higher, 1e-30F);
    const bool ended = (over < peak) & (peak > faintest_arrival * ambient);
    const float first = ended ? -arrival : mean;
    rows[exposure_row::arrival * cells + c] = (arrival > 0) | (dt == 0) ? arrival : first;
    rows[exposure_row::peak * cells + c] = higher;
    rows[exposure_row::impulse * cells + c] += dt * over;
  }
}

/// Whether a pack of cells needs more than the perfect gas. Products at the level of rounding do
/// not count.
template <class Real>
SHARDWAVE_INLINE auto is_hot(const Real& density, const Real& energy, const Real& products) {
  return energy > Real(Mixture::vibration_onset) * density ||
         products > Real(still_tolerance<Real>) * density;
}

template <class Real, int D, int fields>
SHARDWAVE_INLINE SurveyResult survey_block(const SurveyJob& job) {
  using Number = Lane<Real>;
  using Cold = MusclHancock<Real, D, false>;
  constexpr int energy = Cold::energy;
  constexpr int plane = block_plane(D);
  constexpr int cells = plane * block_side(D);
  const Mixture gas = job.gas;
  auto* state = static_cast<Number*>(job.state);
  const auto ambient =
      make_vec<D + 2>([&](int f) { return Real(job.ambient[cell_field_of(f, D)]); });
  const auto inverse_width = make_vec<D>([&](int k) { return Real(job.inverse_width[k]); });
  const Real per_density(1 / job.ambient[0]);
  const Real per_energy(1 / job.ambient[cell_field::energy]);
  const Real per_momentum(1 / sqrt(job.ambient[0] * job.ambient[cell_field::energy]));
  alignas(64) float pressures[cells];
  Real rate(0);
  Real highest(0);
  auto excess = filled<Vec<Real, D + 2>>(0);
  auto room = filled<Vec<Real, 5>>(0);
  for (int lane = 0; lane < plane; lane += lanes<Real>) {
    Real bits(0);
    for (int i = job.length - 1; i >= 0; --i) {
      Number* at = state + i * plane + lane;
      const Real weight = load<Real>(static_cast<const Number*>(job.weights) + lane +
                                     (i >= block_side(D) / 2 ? plane_pitch(D) : 0));
      auto own = make_vec<fields>([&](int f) { return load<Real>(at + f * cells); });
      const auto air = [&] { return make_vec<D + 2>([&](int f) { return own[f]; }); };
      const auto take = [&](const auto& cell) {
        for (int k = 0; k < D; ++k)
          rate = max(rate, (abs(cell.state[k + 1]) + cell.sound_speed) * inverse_width[k]);
        store_to(pressures + i * plane + lane, cell.state[Cold::pressure]);
        highest = max(highest, cell.state[Cold::pressure]);
        return cell.state[Cold::pressure];
      };
      if constexpr (fields == D + 2) {
        take(Cold::cell(gas, own));
      } else {
        const Real products = own[cell_field::products];
        Real pressure(0);
        if (any(is_hot(own[0], own[energy], products))) {
          const Real burnt =
              weight * Real(job.burnt_share) *
              max(own[cell_field::fuel] - Real(job.unburnable_share) * products, Real(0));
          own[cell_field::fuel] -= burnt;
          own[energy] += Real(afterburning::heat) * burnt;
          store_to(at + cell_field::fuel * cells, own[cell_field::fuel]);
          store_to(at + energy * cells, own[energy]);
          room[0] += burnt;
          pressure = take(MusclHancock<Real, D, true>::cell(gas, own));
        } else {
          pressure = take(Cold::cell(gas, air()));
        }
        const Real inside = select(pressure > Real(job.room_pressure), weight, Real(0));
        room[1] += weight * products;
        room[2] += weight * products * pressure;
        room[3] += inside * products;
        room[4] += inside * (own[0] - products);
      }
      const auto over = air() - ambient;
      excess += weight * over;
      Real change = max(abs(over[0]) * per_density, abs(over[energy]) * per_energy);
      for (int k = 1; k <= D; ++k) change = max(change, abs(over[k]) * per_momentum);
      bits = bits + bits + select(change > Real(still_tolerance<Real>), Real(1), Real(0));
    }
    store_bits(job.disturbed + lane, bits);
  }
  if (job.exposure != nullptr) record_exposure<cells>(job, pressures, job.length * plane);

  SurveyResult result{max_of_lanes(rate), max_of_lanes(highest)};
  for (int f = 0; f < D + 2; ++f) result.excess[cell_field_of(f, D)] = sum_of_lanes(excess[f]);
  if constexpr (fields > D + 2) {
    result.burnt = sum_of_lanes(room[0]);
    result.products = sum_of_lanes(room[1]);
    result.products_pressure = sum_of_lanes(room[2]);
    result.room_products = sum_of_lanes(room[3]);
    result.room_air = sum_of_lanes(room[4]);
  }
  return result;
}

}  // namespace shardwave
