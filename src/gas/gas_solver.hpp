/// The gas as the simulation sees it, whichever method solves it; docs/gas.md has the methods.
///
/// Members that step, sample or sum are collective.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "gas/charge_phases.hpp"
#include "model/time_spec.hpp"
#include "parallel/extent.hpp"

namespace shardwave {

class GasSolver {
 public:
  GasSolver(const GasSolver&) = delete;
  GasSolver& operator=(const GasSolver&) = delete;
  virtual ~GasSolver() = default;

  /// The automatic time step for the present state, and the largest that a user may fix.
  double stable_step() const;
  double step_limit() const;

  /// Takes a whole step in which no body acts on the gas. Throws SimulationError, naming the place.
  virtual void step(double dt) = 0;

  /// Takes a step in parts, so that the caller can move the bodies after each step of the finest
  /// cells:
  ///
  ///     gas.begin_step(dt);
  ///     while (const std::optional<double> substep = gas.take_substep()) {
  ///       // Load the bodies, step them, and give the gas their response.
  ///       gas.finish_substep();
  ///     }
  ///
  /// `take_substep` returns the length of the substep, or nothing once the whole step is complete.
  virtual void begin_step(double dt) = 0;
  virtual std::optional<double> take_substep() = 0;
  virtual void finish_substep() = 0;

  /// Whether the charges' blasts are still on radial grids of their own.
  bool blasts_are_radial() const { return charges_ && charges_->radial() != nullptr; }
  /// Whether, besides that, all the gas on the grid is still undisturbed.
  bool only_blasts_move() const { return blasts_are_radial() && grid_is_still(); }

  /// Call this before each step of a gas with charges. It puts the blasts on the grid if one is
  /// about to meet something, and returns the longest step that they and the gauges allow.
  double look_ahead(std::span<const Sphere> obstacles, std::span<const Point> gauges);

  std::vector<GasSample> sample(std::span<const Point> points) const;
  GasSample sample(const Point& point) const { return sample(std::span(&point, 1))[0]; }
  /// Where finer cells take several substeps to a step, these points are also read after each.
  /// `readings` returns those of the last step, except the one at its end.
  virtual void watch(std::span<const Point> /*points*/) {}
  virtual std::span<const GasReading> readings() const { return {}; }

  /// From now on, frames have fields of peak overpressure and positive impulse.
  virtual void record_exposure() = 0;
  GasFrame frame() const;
  /// The pressures on the obstacles and on the walls of the box, if the method maps them.
  virtual SurfaceFrame surface_frame() const { return {}; }

  GasTotals totals() const;
  /// The share of the box's volume that obstacles and bodies leave to the gas at time 0.
  virtual double open_share() const { return 1; }
  /// Whether all the gas that a point reads lies within an obstacle that no blast starts in.
  virtual bool is_shut_in(const Point& /*point*/) const { return false; }
  /// The width along an axis of the cells that would load a body at this place.
  virtual double cell_width(const Point& place, int axis) const = 0;

  /// The number of cells updated since time 0, in a run that has taken `steps` steps.
  virtual std::int64_t cell_updates(std::int64_t steps) const = 0;
  /// How often the cells have been divided anew among the ranks.
  virtual std::int64_t rebalances() const { return 0; }
  /// Throws SimulationError if the gas is about to outgrow the memory.
  virtual void check_memory() const {}
  Fallbacks fallbacks() const;
  virtual FallbackPlaces fallback_places() const = 0;
  std::vector<std::string> warnings() const;

  void serialize(const Archive& parent);

 protected:
  /// Throws InputError for constants that no method accepts.
  GasSolver(const GasSpec& spec, const TimeSpec& time, int dimension);
  GasSolver(GasSolver&&) noexcept = default;

  /// The schemes that are active now. Where two have gas, the later one's counts.
  std::vector<GasScheme*> schemes() const;

  virtual GasScheme& grid_scheme() const = 0;
  virtual bool grid_is_still() const = 0;
  virtual void serialize_grid(const Archive& gas_archive) = 0;

  /// This is null in a case without charges.
  std::unique_ptr<ChargePhases> charges_;
};

}  // namespace shardwave
