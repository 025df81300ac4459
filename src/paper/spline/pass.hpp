/// What the solver hands to its SIMD kernels for one pass of a generalized-α step.
#pragma once

#include <cstddef>

#include "math/isa.hpp"
#include "paper/fluxes/cfl.hpp"
#include "paper/fluxes/penalty_source.hpp"
#include "paper/fluxes/positivity.hpp"
#include "paper/fluxes/still_gas.hpp"
#include "paper/grid/axis_weights.hpp"
#include "paper/grid/grid_array.hpp"

namespace shardwave {

/// Generalized-α for first-order systems (Jansen, Whiting and Hulbert, 2000).
///
/// A pass finds G = U,t at n + α_m. With R = U,t at n:
///
///     R' = R + (G − R)/α_m        U' = U + Δt (γ R' + (1 − γ) R)
///
/// and the next pass takes its fluxes at U + α_f (U' − U). The defaults are the midpoint rule.
struct AlphaWeights {
  static AlphaWeights of(double spectral_radius) {
    const double alpha_m = (3 - spectral_radius) / (2 + 2 * spectral_radius);
    const double alpha_f = 1 / (1 + spectral_radius);
    return {alpha_m, alpha_f, 0.5 + alpha_m - alpha_f};
  }

  double alpha_m = 1;
  double alpha_f = 0.5;
  double gamma = 1;
};

/// Where each state starts among the fields of an array.
template <int D>
struct GasFields {
  static constexpr int per_state = D + 2;
  /// A time level holds U, R, and R as the flux through each of the point's upper faces.
  static constexpr int rate = per_state;
  static constexpr int per_level = (2 + D) * per_state;
  static constexpr int flux(int axis) { return (2 + axis) * per_state; }
  /// The spline coefficients are Y, then U,t at `rate`.
  static constexpr int per_spline = 2 * per_state;
  /// A point's own blocking, the largest within two points of it, and working space.
  static constexpr int blocking = 0;
  static constexpr int blocking_nearby = 1;
  static constexpr int per_blocking = 3;
};

/// The penalties on `max_lanes` points along x, per unit volume.
template <int D>
struct PenaltyBlock {
  double stiffness[D][max_lanes];
  double pull[D][max_lanes];
  double impulse[D][max_lanes];
};

template <int D>
struct PenaltyView {
  SHARDWAVE_INLINE std::ptrdiff_t slot_of(const GridIndex<D>& point) const {
    std::ptrdiff_t slot = shift + point[0] / max_lanes;
    for (int k = 1; k < D; ++k) slot += point[k] * pitch[k];
    return slot;
  }

  /// This is null where nothing is penalised.
  SHARDWAVE_INLINE PenaltyBlock<D>* block_of(const GridIndex<D>& point) const {
    if (blocks == nullptr) return nullptr;
    const int block = slots[slot_of(point)];
    return block < 0 ? nullptr : blocks + block;
  }

  /// U at the step's end, given what it would be with no penalty. With `record`, notes the impulse.
  template <class Real>
  SHARDWAVE_INLINE GasState<Real, D> apply(const GridIndex<D>& point, double dt,
                                           const GasState<Real, D>& before,
                                           const GasState<Real, D>& unpenalised,
                                           bool record) const {
    PenaltyBlock<D>* block = block_of(point);
    if (block == nullptr) return unpenalised;
    const int lane = point[0] % max_lanes;
    const PenaltySource<Real, D> source{
        make_vec<D>([&](int k) { return load<Real>(block->stiffness[k] + lane); }),
        make_vec<D>([&](int k) { return load<Real>(block->pull[k] + lane); })};
    const auto gain = gain_from_penalty(source, dt, before, unpenalised);
    for (int k = 0; record && k < D; ++k) store_to(block->impulse[k] + lane, gain[k + 1]);
    return unpenalised + gain;
  }

  PenaltyBlock<D>* blocks = nullptr;
  const int* slots = nullptr;
  std::ptrdiff_t shift = 0;
  Vec<std::ptrdiff_t, D> pitch{};
  /// Its origin is null if nothing is blocked.
  GridView<D> blockings;
};

template <int D>
struct Pass {
  IdealGas gas;
  StillGas<D> still;
  /// These point to index 0 of each axis's table.
  Vec<const AxisWeights<double>*, D> weights{};
  /// The first point that this rank owns. It keeps the faces below that too.
  GridIndex<D> first{};
  AlphaWeights alpha;
  double dt = 0;
  PenaltyView<D> penalties;
  /// The time levels n and n + 1.
  GridView<D> before;
  GridView<D> after;
  /// The coefficients that this pass reads, and those it writes for the next.
  GridView<D> spline;
  GridView<D> next_spline;
  /// Whether a 3D element has four Gauss points; see AlternateWeights.
  bool four_points = false;
  /// The last pass writes `after` in place of `next_spline`.
  bool last = false;
};

/// What one thread found in a pass.
template <int D>
struct PassReport {
  /// For each layer along the last axis, a box around the points that are not still.
  IndexBox<D>* disturbed = nullptr;
  /// The largest signal_rate at n + 1.
  double fastest = 0;
  /// This is called for each point that fell below its floor at n + 1.
  void (*note_trouble)(void* list, const GridIndex<D>& point) = nullptr;
  void* trouble_list = nullptr;
};

/// A tile starts at a multiple of `max_lanes` in x, and ends at one or at the boundary.
template <int D>
struct GasKernels {
  /// The spline coefficients for a step that changes nothing but what the penalties do.
  void (*predict)(const Pass<D>&, const IndexBox<D>& tile, PassReport<D>&);
  /// In 3D a tile has at most `max_tile_rows` along y.
  void (*correct)(const Pass<D>&, const IndexBox<D>& tile, double* scratch, PassReport<D>&);
  std::size_t scratch_doubles;
};

template <Isa isa, int D>
GasKernels<D> make_gas_kernels();

}  // namespace shardwave
