/// The gas at time 0 on the control points, as volume averages of U.
#pragma once

#include "gas/common/initial_state.hpp"
#include "paper/grid/gas_grid.hpp"

namespace shardwave {

/// The face below a control point. The distance between a point's faces is its mass.
double face_position(const SplineAxis& axis, int point);

/// Sets U at each control point to the average between its faces.
template <int D>
void set_initial_state(const GasSpec& spec, const IdealGas& gas, const GasGrid<D>& grid,
                       const GridView<D>& level);

}  // namespace shardwave
