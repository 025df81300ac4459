#include "gas/block_gas.hpp"

#include "gas/block_charges.hpp"
#include "gas/common/graded_edges.hpp"

namespace shardwave {

BlockGas::BlockGas(const GasSpec& spec, const TimeSpec& time, int dimension)
    : GasSolver(spec, time, dimension),
      blocks_(std::make_unique<FiniteVolumeScheme>(spec, dimension)) {
  if (!spec.charges.empty()) charges_ = std::make_unique<BlockCharges>(*blocks_);
}

void BlockGas::step(double dt) {
  blocks_->step(dt);
  step_radial_blasts(dt);
}

void BlockGas::begin_step(double dt) {
  blocks_->begin_step(dt);
  step_radial_blasts(dt);
}

/// A radial blast touches no body and no disturbed gas, so it can take the whole step at once.
void BlockGas::step_radial_blasts(double dt) {
  was_radial_ = blasts_are_radial();
  if (was_radial_) charges_->radial()->step(dt);
  if (charges_) charges_->after_step();
}

std::span<const GasReading> BlockGas::readings() const {
  // A radial blast is read only at the ends of steps, which are kept short for that purpose.
  return was_radial_ ? std::span<const GasReading>() : blocks_->readings();
}

SurfaceFrame BlockGas::surface_frame() const {
  SurfaceFrame frame = blocks_->surface_map().frame(blocks_->grid());
  if (blasts_are_radial()) charges_->radial()->fill(frame);
  return frame;
}

/// Bodies always lie in the finest cells.
double BlockGas::cell_width(const Point& /*place*/, int /*axis*/) const {
  return finest_width(blocks_->grid().spec, blocks_->grid().lattice.dimension);
}

}  // namespace shardwave
