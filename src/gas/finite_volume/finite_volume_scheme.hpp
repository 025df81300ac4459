/// Second-order finite volumes on blocks that are refined at fronts and walls; docs/gas.md has the
/// method. A step is one of the base grid, within which each finer level takes its own.
#pragma once

#include "gas/common/gas_scheme.hpp"
#include "gas/finite_volume/flux_registers.hpp"
#include "gas/finite_volume/fuel_burner.hpp"
#include "gas/finite_volume/moving_walls/moving_walls.hpp"
#include "gas/finite_volume/probes.hpp"
#include "gas/finite_volume/regridder.hpp"
#include "gas/finite_volume/surface_map.hpp"

namespace shardwave {

/// Sets the gas in part of the box, on any level.
struct CellPainter {
  /// This must be true for each box that has a cell to paint.
  std::function<bool(const Box&)> reaches;
  /// Painting a block twice must give the same as painting it once.
  std::function<void(const Block&)> paint;
  bool is_thread_safe = false;
};

class FiniteVolumeScheme final : public GasScheme {
 public:
  /// Collective. Throws InputError for an invalid grid or state.
  FiniteVolumeScheme(const GasSpec& spec, int dimension);

  double stable_step() const override;
  double step_limit() const override { return longest_step(0, 1); }
  void step(double dt) override;
  /// The same step in parts; see GasSolver::begin_step.
  void begin_step(double dt);
  std::optional<double> take_substep();
  void finish_substep();

  void sample(std::span<const Point> points, std::span<GasSample> samples) const override;
  void fill(GasFrame& frame) const override;
  void add_totals(GasTotals& totals) const override;
  void add_fallbacks(Fallbacks& fallbacks) const override;
  void serialize(const Archive& gas_archive) override;

  FallbackPlaces fallback_places() const;
  /// Throws SimulationError if the blocks are about to outgrow the memory.
  void check_memory() const;

  /// From now on, cells remember their peak overpressure, impulse and time of arrival.
  void record_exposure();

  /// These points are read after each step of the finest level. `readings` has those of the last
  /// step, except the one at its end.
  void watch(std::span<const Point> points) { watched_.assign(points.begin(), points.end()); }
  const std::vector<GasReading>& readings() const { return readings_; }

  /// Collective. Paints each level in turn, and refines it where that has made fronts.
  void paint(const CellPainter& painter);
  /// Collective. Paints the existing blocks, and makes no new ones.
  void repaint(const CellPainter& painter);

  /// Collective, at time 0. The caller must tell the returned walls the bodies' cells with
  /// MovingWalls::expect, and then call `place_bodies`.
  MovingWalls& admit_bodies(std::vector<WallBody> bodies);
  void place_bodies();
  bool is_still() const;
  /// The time at the start of the base grid's present step.
  double time() const { return time_; }

  const Hierarchy& grid() const { return grid_; }
  const ObstacleWalls& walls() const { return walls_; }
  const Probes& probes() const { return probes_; }
  const SurfaceMap& surface_map() const;
  /// The share of the box's volume that solid obstacles and bodies leave to the gas at time 0.
  double open_share() const { return (gas_volume_ - body_volume_) / grid_.lattice.box_volume(); }

  std::int64_t cell_updates() const { return cell_updates_; }
  std::int64_t rebalances() const { return rebalances_; }

 private:
  /// The scheme is stable up to 1; the rest is for speeds that rise within a step.
  static constexpr double cfl_number = 0.85;

  /// One step of one level. Times are counted from the start of the base grid's step.
  struct LevelStep {
    int level = 0;
    double start = 0;
    double dt = 0;
    /// Whether it reaches the end of the coarser level's step.
    bool is_last = true;
    StepEnd ending{};
  };

  double longest_step(int level, double cfl) const;
  void choose_front_threshold();
  /// Regrids the next finer level and sweeps this one. Returns whether a finer level must follow.
  bool sweep_level(LevelStep& step);
  void finish_level(const LevelStep& step, bool is_finest);
  /// The step of `level` that begins at `start`, within the open step of the level under it.
  LevelStep finer_step(int level, double start) const;
  void restrict_level(int level);
  void paint_level(int level, const CellPainter& painter);
  void survey_all();
  void divide_among_ranks();
  void add_tallies(int level);
  void rebalance_if_due();

  Hierarchy grid_;
  ObstacleWalls walls_;
  BoundaryGhosts boundaries_;
  Regridder regridder_;
  std::vector<FluxRegisters> registers_;
  LevelSweeper sweeper_;
  Probes probes_;
  FuelBurner burner_;
  mutable std::optional<SurfaceMap> surface_map_;
  /// The volume of the box, less that of its solid obstacles.
  double gas_volume_;
  double body_volume_ = 0;
  std::optional<MovingWalls> bodies_;
  /// The step under way on each level, from the base grid down to the finest that has blocks.
  std::vector<LevelStep> open_steps_;
  /// The step that comes next. It is unset during a substep, and between steps of the base grid.
  std::optional<LevelStep> next_step_;
  /// Whether bodies change the finest cells after each sweep of this step.
  bool exchanges_ = false;
  std::vector<Point> watched_;
  std::vector<GasReading> readings_;
  double time_ = 0;
  double energy_inflow_ = 0;
  double afterburn_energy_ = 0;
  std::int64_t cell_updates_ = 0;
  std::int64_t mixed_cells_ = 0;
  std::int64_t floored_cells_ = 0;
  Extent mixed_places_;
  Extent floored_places_;
  /// The lowest imbalance of work since the blocks were last divided.
  double imbalance_ = 1;
  std::int64_t rebalances_ = 0;
};

}  // namespace shardwave
