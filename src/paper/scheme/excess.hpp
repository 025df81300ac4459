/// The sum over the grid that gives its totals.
#pragma once

#include "gas/equations/state.hpp"
#include "math/isa.hpp"
#include "paper/grid/axis_weights.hpp"
#include "paper/grid/grid_array.hpp"

namespace shardwave {

/// Σ m_A (U_A − base) over a tile. `weights` are at index 0 of each axis, and `masses` are those
/// along x, padded with zeros to whole packs.
template <int D>
using ExcessKernel = GasState<double, D> (*)(const GridView<D>& level,
                                             const Vec<const AxisWeights<double>*, D>& weights,
                                             const IndexBox<D>& tile, const double* masses,
                                             const GasState<double, D>& base);

template <Isa isa, int D>
ExcessKernel<D> make_excess_kernel();

}  // namespace shardwave
