/// The exposure of each control point: its largest p − p₀, and the impulse ∫ max(p − p₀, 0) dt.
#pragma once

#include <span>

#include "gas/equations/ideal_gas.hpp"
#include "model/results.hpp"
#include "paper/grid/gas_grid.hpp"
#include "parallel/archive.hpp"

namespace shardwave {

template <int D>
class Exposure {
 public:
  static constexpr int fields = 3;

  Exposure(const GasSpec& spec, const IdealGas& gas, const GasGrid<D>& grid);

  /// Records a step of `dt` that has ended in `level`. Gas outside `layers` is still.
  void record(const GridView<D>& level, std::span<const IndexBox<D>> layers, double dt);
  /// Adds the exposure of a radial blast, from before it was put on the grid.
  void add(const GridIndex<D>& point, double peak_overpressure, double positive_impulse);

  /// Collective: fills the two fields of a frame of this rank's corners.
  void complete(GasFrame& frame) const;
  void serialize(const Archive& archive);

 private:
  enum Field { peak, impulse, ambient };

  IdealGas gas_;
  const GasGrid<D>& grid_;
  GridArray<D> values_;
  /// Outside this box, this rank's peaks and impulses are zero.
  IndexBox<D> exposed_;
};

}  // namespace shardwave
