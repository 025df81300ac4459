/// The charges in a gas of finite volumes. They are radial until a blast meets a wall, an obstacle,
/// another blast or disturbed gas, and on the blocks from then on. An open boundary does not stop a
/// radial blast.
#pragma once

#include "gas/charge_phases.hpp"
#include "gas/finite_volume/finite_volume_scheme.hpp"

namespace shardwave {

class BlockCharges final : public ChargePhases {
 public:
  /// `blocks` must outlive it. Throws InputError.
  explicit BlockCharges(FiniteVolumeScheme& blocks);

  std::vector<GasScheme*> schemes() override;
  double look_ahead(std::span<const Sphere> nodes, std::span<const Point> gauges) override;
  void after_step() override { started_ = true; }
  void add_totals(GasTotals& totals) const override { totals += carried_; }
  void add_fallbacks(Fallbacks& fallbacks) const override;
  void serialize(const Archive& gas_archive) override;

 private:
  /// Finds the ground that a charge lies on, and how far its blast may go.
  void place_among_obstacles(Placement& place, std::size_t index) const;
  std::vector<Sphere> disturbed_gas() const;
  void put_on_grid();

  FiniteVolumeScheme& blocks_;
  bool started_ = false;
  /// The energy that the radial phase has let out of the box, and has released by afterburning.
  GasTotals carried_;
  std::int64_t retaken_steps_ = 0;
};

}  // namespace shardwave
