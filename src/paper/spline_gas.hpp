/// The gas on B-splines, with the radial and dense phases of its charges; docs/paper.md has the
/// method.
#pragma once

#include "gas/gas_solver.hpp"
#include "paper/scheme/grid_gas.hpp"

namespace shardwave {

template <int D>
class SplineScheme;

template <int D>
class SplineGas final : public GasSolver {
 public:
  /// Collective. Throws InputError for an invalid grid or state.
  SplineGas(const GasSpec& spec, const TimeSpec& time);
  SplineGas(SplineGas&& other) noexcept;
  ~SplineGas() override;

  /// The memory that the gas will take. This does not build the grid.
  static double memory_bytes(const GasSpec& spec);

  /// The control points, on which the volume couplings act.
  GridGas<D>& on_grid() { return *gas_; }
  const GridGas<D>& on_grid() const { return *gas_; }

  /// Still gas is skipped unless that is switched off here. Skipping changes no bit of the result.
  void skip_still_gas(bool skip);

  /// Applies the penalties that have been set on the grid, and clears them.
  void step(double dt) override;
  /// The splines have one level, so a step has one substep.
  void begin_step(double dt) override { pending_step_ = dt; }
  std::optional<double> take_substep() override;
  void finish_substep() override;

  void record_exposure() override;
  double cell_width(const Point& place, int axis) const override;
  std::int64_t cell_updates(std::int64_t steps) const override;
  FallbackPlaces fallback_places() const override { return gas_->fallback_places; }

 private:
  GasScheme& grid_scheme() const override;
  bool grid_is_still() const override { return gas_->active.bounds().empty(); }
  void serialize_grid(const Archive& gas_archive) override;

  std::unique_ptr<GridGas<D>> gas_;
  std::unique_ptr<SplineScheme<D>> splines_;
  std::optional<double> pending_step_;
};

}  // namespace shardwave
