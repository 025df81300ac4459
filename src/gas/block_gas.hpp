/// The gas on refined blocks of finite volumes, with the radial phase of its charges.
#pragma once

#include "gas/finite_volume/finite_volume_scheme.hpp"
#include "gas/gas_solver.hpp"

namespace shardwave {

class BlockGas final : public GasSolver {
 public:
  /// Collective. Throws InputError for an invalid grid or state.
  BlockGas(const GasSpec& spec, const TimeSpec& time, int dimension);

  /// The scheme that the surface coupling puts its walls into.
  FiniteVolumeScheme& blocks() { return *blocks_; }

  void step(double dt) override;
  void begin_step(double dt) override;
  std::optional<double> take_substep() override { return blocks_->take_substep(); }
  void finish_substep() override { blocks_->finish_substep(); }

  void watch(std::span<const Point> points) override { blocks_->watch(points); }
  std::span<const GasReading> readings() const override;
  void record_exposure() override { blocks_->record_exposure(); }
  SurfaceFrame surface_frame() const override;

  double open_share() const override { return blocks_->open_share(); }
  bool is_shut_in(const Point& point) const override { return blocks_->probes().is_shut_in(point); }
  double cell_width(const Point& place, int axis) const override;

  std::int64_t cell_updates(std::int64_t /*steps*/) const override {
    return blocks_->cell_updates();
  }
  std::int64_t rebalances() const override { return blocks_->rebalances(); }
  void check_memory() const override { blocks_->check_memory(); }
  FallbackPlaces fallback_places() const override { return blocks_->fallback_places(); }

 private:
  GasScheme& grid_scheme() const override { return *blocks_; }
  bool grid_is_still() const override { return blocks_->is_still(); }
  void serialize_grid(const Archive& gas_archive) override { blocks_->serialize(gas_archive); }

  void step_radial_blasts(double dt);

  std::unique_ptr<FiniteVolumeScheme> blocks_;
  /// Whether the blasts were radial during the last step.
  bool was_radial_ = false;
};

}  // namespace shardwave
