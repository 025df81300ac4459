/// What the tests of the spline gas share: steps with penalties, and checks of the control points.
#pragma once

#include "gas/common/graded_edges.hpp"
#include "gas/gas_cases.hpp"
#include "paper/spline_gas.hpp"

namespace shardwave {

template <int D>
void step_with(SplineGas<D>& gas, double dt, std::span<PointPenalty<D>> penalties) {
  gas.on_grid().penalties = penalties;
  gas.step(dt);
}

template <int D>
void take_steps(SplineGas<D>& gas, int count, std::span<PointPenalty<D>> penalties) {
  for (int step = 0; step < count; ++step) step_with(gas, gas.stable_step(), penalties);
}

/// Runs for `duration` on automatic steps.
template <int D>
void run_for(SplineGas<D>& gas, double duration, std::span<PointPenalty<D>> penalties) {
  for (double left = duration; left > 0;) {
    const double dt = min(gas.stable_step(), left);
    step_with(gas, dt, penalties);
    left -= dt;
  }
}

template <int D>
IndexBox<D> points_of(const SplineGas<D>& gas) {
  return {{}, make_vec<D>([&](int k) { return gas.on_grid().grid.axes[k].elements(); })};
}

template <int D>
PointPenalty<D> penalty_at(const GridIndex<D>& point, double stiffness, double blocking) {
  return {.point = point, .stiffness = filled<Vec<double, D>>(stiffness), .blocking = blocking};
}

template <int D>
bool is_positive(const SplineGas<D>& gas) {
  bool positive = true;
  points_of(gas).for_each([&](const GridIndex<D>& point) {
    positive =
        positive && gas.on_grid().point_mass(point) > 0 && gas.on_grid().point_pressure(point) > 0;
  });
  return positive;
}

}  // namespace shardwave
