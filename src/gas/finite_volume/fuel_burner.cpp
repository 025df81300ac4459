#include "gas/finite_volume/fuel_burner.hpp"

#include "gas/equations/afterburning.hpp"

namespace shardwave {

Burning FuelBurner::burning(const Hierarchy& grid, double time, double dt) const {
  const double ratio = pressure_ / grid.sample_of(grid.ambient).pressure;
  double mass = 0;
  double progress = 0;
  for (const Charge& charge : grid.spec.charges) {
    if (!charge.afterburn) continue;
    mass += charge.mass;
    progress += charge.mass * afterburning::progress(time, dt, charge.mass, ratio);
  }
  return {mass > 0 ? -std::expm1(-progress / mass) : 0, 1 - burnable_,
          afterburning::same_room * pressure_};
}

void FuelBurner::update_averages(const Hierarchy& grid) {
  const BlockLattice& lattice = grid.lattice;
  Vec<double, 4> sums{};
  double still_cells = 1.0 * lattice.base[0] * lattice.base[1] * lattice.base[2];
  for (const Level& level : grid.levels) {
    for (const Block& block : level.blocks()) {
      const SurveyResult& own = block.tally.sums;
      sums += lattice.volume(block.level) *
              Vec<double, 4>{own.products, own.products_pressure, own.room_products, own.room_air};
      if (block.level == 0) still_cells -= block.size[0] * block.size[1] * block.size[2];
    }
  }
  if (!(sums[0] > 0)) return;
  // The tallies chose the gas of the room by the earlier pressure, so that is used here too.
  if (pressure_ == 0) {
    burnable_ = 0;
  } else if (afterburning::same_room * pressure_ >= grid.sample_of(grid.ambient).pressure) {
    burnable_ = afterburning::burnable_share(sums[2], sums[3]);
  } else {
    const bool open = std::ranges::any_of(lattice.boundary, [](const auto& ends) {
      return std::ranges::any_of(ends, lets_gas_through);
    });
    burnable_ = open ? 1
                     : afterburning::burnable_share(
                           sums[2], sums[3] + still_cells * lattice.volume(0) * grid.ambient[0]);
  }
  pressure_ = sums[1] / sums[0];
}

}  // namespace shardwave
