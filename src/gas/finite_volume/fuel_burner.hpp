/// The rate and the extent of the afterburning on the grid; gas/equations/afterburning.hpp has the
/// model.
#pragma once

#include "gas/finite_volume/level_sweeper.hpp"

namespace shardwave {

class FuelBurner {
 public:
  /// The burning during a step of `dt` that starts at `time`.
  Burning burning(const Hierarchy& grid, double time, double dt) const;

  /// Updates the products' mean pressure and the share of them that can burn, from the tallies.
  void update_averages(const Hierarchy& grid);

  void serialize(const Archive& archive) {
    archive.value("products_pressure", pressure_);
    archive.value("burnable_share", burnable_);
  }

 private:
  /// The mean pressure of the products. It is 0 until they are on the grid.
  double pressure_ = 0;
  double burnable_ = 0;
};

}  // namespace shardwave
