/// Reads the spline field Y = Σ N_A Y_A of a time level, the paper's (13).
/// It is positive, since N_A ≥ 0.
#pragma once

#include <span>

#include "gas/common/gas_scheme.hpp"
#include "paper/boundaries/boundaries.hpp"

namespace shardwave {

template <int D>
struct SplineField {
  /// Collective. A point outside the box reads the nearest one inside.
  std::vector<GasSample> sample(std::span<const Point> points) const;
  /// The frame of this rank's corners. The level must have been exchanged.
  GasFrame frame() const;

  const IdealGas& gas;
  const GasGrid<D>& grid;
  const Boundaries<D>& boundaries;
  const GridView<D>& level;
};

/// Collective: turns each rank's frame of its own corners into its contiguous share of all corners.
template <int D>
void redistribute(GasFrame& frame, const GasGrid<D>& grid);

}  // namespace shardwave
