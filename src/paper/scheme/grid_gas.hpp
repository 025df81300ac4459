/// The gas on the control points: the one record of it, which any scheme on that grid steps and
/// which bodies act on.
///
/// On several ranks each owns a box of points. Members that take a point need one of this rank's.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "paper/boundaries/boundaries.hpp"
#include "paper/fluxes/still_gas.hpp"
#include "paper/scheme/excess.hpp"
#include "paper/scheme/exposure.hpp"
#include "paper/scheme/point_penalty.hpp"
#include "parallel/extent.hpp"

namespace shardwave {

template <int D>
class GridGas {
 public:
  /// Collective. A time level has `fields` numbers at each point: U, and then whatever a scheme
  /// keeps beside it. Throws InputError for an invalid grid or state.
  explicit GridGas(const GasSpec& gas_spec, int fields = D + 2);
  GridGas(const GridGas&) = delete;
  GridGas& operator=(const GridGas&) = delete;

  GasState<double, D> conserved(const GridIndex<D>& point) const {
    return level.template get<double, D + 2>(point);
  }

  /// The mass ρ_A m_A of a control point, including the depth in 2D.
  double point_mass(const GridIndex<D>& point) const {
    return *level.at(point) * grid.volume(point);
  }
  Vec<double, D> point_velocity(const GridIndex<D>& point) const {
    const auto state = conserved(point);
    return (1 / state[0]) * vector_part(state);
  }
  double point_pressure(const GridIndex<D>& point) const {
    return air.pressure(internal_energy(conserved(point)));
  }

  /// Adds momentum to a point that had a penalty in the last step, and `heat` to its internal
  /// energy, of which it takes half at most. Threads may push different points at the same time.
  void push(const GridIndex<D>& point, const Vec<double, D>& impulse, double heat = 0);
  /// Collective. Call this after the last push.
  void finish_pushes() { fastest = max_over_ranks(fastest); }

  /// The box with the lanes that pad its rows to whole packs.
  IndexBox<D> padded_points() const {
    return grid.own.slice(0, 0, round_up(grid.size[0], max_lanes));
  }

  /// These two are collective.
  GasTotals totals() const;
  void serialize(const Archive& archive);

  const GasSpec spec;
  const IdealGas air;
  const GasGrid<D> grid;
  Boundaries<D> boundaries;
  ActiveRegion<D> active;
  /// The present time level.
  GridArray<D> level;
  StillGas<D> still;
  /// This is set if frames are to show the exposure.
  std::optional<Exposure<D>> exposure;
  /// The penalties that act in the next step, which sets their impulses.
  std::span<PointPenalty<D>> penalties;
  /// The largest signal_rate of the still gas and the inflow, and that of all the gas taken as air.
  double background_rate = 0;
  double fastest = 0;
  /// The energy that has entered through this rank's part of the boundaries.
  double energy_inflow = 0;
  FallbackPlaces fallback_places{
      {"first_order_products_points", {}}, {"halved_gas_steps", {}}, {"limited_faces", {}}};

 private:
  void find_still_gas();
  void find_disturbed_gas();

  ExcessKernel<D> sum_excess_;
  std::vector<double> x_masses_;
};

}  // namespace shardwave
