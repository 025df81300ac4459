#include "paper/grid/initial_points.hpp"

namespace shardwave {
namespace {

/// A cell on a periodic boundary may reach past it, and that part lies inside the opposite side.
template <int D>
GasState<double, 3> wrapped_average(const CellAverager& average, const GasGrid<D>& grid,
                                    const Box& cell) {
  for (int k = 0; k < D; ++k) {
    const double lower = grid.axes[k].lower();
    const double upper = grid.axes[k].upper();
    if (cell.min[k] >= lower && cell.max[k] <= upper) continue;
    Box inside = cell;
    Box beyond = cell;
    inside.min[k] = max(cell.min[k], lower);
    inside.max[k] = min(cell.max[k], upper);
    const double excess = (inside.min[k] - cell.min[k]) + (cell.max[k] - inside.max[k]);
    beyond.min[k] = cell.min[k] < lower ? upper - excess : lower;
    beyond.max[k] = cell.min[k] < lower ? upper : lower + excess;
    const auto most = wrapped_average(average, grid, inside);
    const double share = excess / (cell.max[k] - cell.min[k]);
    return most + share * (wrapped_average(average, grid, beyond) - most);
  }
  return average(cell);
}

}  // namespace

double face_position(const SplineAxis& axis, int point) {
  const double shift = (axis.width(point) - axis.width(point - 1)) / 3;
  return axis.edge(point) + (abs(shift) > 1e-9 * axis.width(point) ? shift : 0);
}

template <int D>
void set_initial_state(const GasSpec& spec, const IdealGas& gas, const GasGrid<D>& grid,
                       const GridView<D>& level) {
  const CellAverager average = cell_averager(spec, gas, D);
  const auto corner = [&](const GridIndex<D>& point) {
    return resized<3>(make_vec<D>([&](int k) { return face_position(grid.axes[k], point[k]); }));
  };
  grid.own.for_each([&](const GridIndex<D>& point) {
    const Box cell{corner(point), corner(point + filled<GridIndex<D>>(1))};
    const GasState<double, 3> mean = wrapped_average(average, grid, cell);
    level.set(point, 0, gas_state(mean[0], resized<D>(vector_part(mean)), mean[4]));
  });
}

template void set_initial_state(const GasSpec&, const IdealGas&, const GasGrid<2>&,
                                const GridView<2>&);
template void set_initial_state(const GasSpec&, const IdealGas&, const GasGrid<3>&,
                                const GridView<3>&);

}  // namespace shardwave
