#include <vector>

#include "gas/exact_riemann.hpp"
#include "paper/spline_cases.hpp"

namespace shardwave {
namespace {

TEST(PointPenalty, IsImplicitAtAnyStiffness) {
  for (const double stiffness : {0.0, 1e-2, 1e2, 1e15}) {
    GasSpec spec = unit_gas({1, 1, 0}, {5, 4, 1}, BoundaryKind::periodic);
    spec.ambient = gas_with(2, 1, 0.5);
    spec.depth = 0.25;
    SplineGas<2> gas(spec, {});
    std::vector<PointPenalty<2>> penalties;
    points_of(gas).for_each([&](const GridIndex<2>& point) {
      penalties.push_back({point, {stiffness, 0}, {-0.25, 0}, {0, 0.01}});
    });
    const double mass = 2 * 0.25 / 20;
    const double dt = gas.stable_step();
    step_with<2>(gas, dt, penalties);
    const double velocity = (mass * 0.5 - dt * stiffness * 0.25) / (mass + dt * stiffness);
    EXPECT_NEAR(gas.on_grid().point_velocity({2, 1})[0], velocity, 1e-13);
    EXPECT_NEAR(penalties[7].impulse[0], mass * (velocity - 0.5), 1e-14);
    EXPECT_NEAR(penalties[7].impulse[1], dt * 0.01, 1e-15);
    EXPECT_NEAR(gas.on_grid().point_pressure({2, 1}), 1, 1e-13);
  }
}

TEST(PointPenalty, PushKeepsInternalEnergy) {
  SplineGas<3> gas(blast_box({8, 8, 8}, BoundaryKind::wall), {});
  std::vector penalties{penalty_at<3>({2, 3, 2}, 1, 0)};
  take_steps<3>(gas, 2, penalties);
  const GridIndex<3> point = penalties[0].point;
  const double pressure = gas.on_grid().point_pressure(point);
  const double step = gas.stable_step();
  const Point momentum = gas.totals().momentum;
  const Point impulse = gas.on_grid().point_mass(point) * Point{100, -50, 20};
  gas.on_grid().push(point, impulse);
  EXPECT_NEAR(gas.on_grid().point_pressure(point) / pressure, 1, 1e-11);
  EXPECT_LT(norm(gas.totals().momentum - momentum - impulse), 1e-13);
  EXPECT_LT(gas.stable_step(), step);
}

/// A tube of 200 elements with a stiff wall, `thickness` points thick, from point `first` on.
std::vector<PointPenalty<2>> tube_wall(int first, int thickness, double blocking) {
  std::vector<PointPenalty<2>> penalties;
  IndexBox<2>{{first, 0}, {first + thickness, 2}}.for_each(
      [&](const GridIndex<2>& point) { penalties.push_back(penalty_at(point, 1e9, blocking)); });
  return penalties;
}

double mass_from(const SplineGas<2>& gas, int first) {
  double mass = 0;
  points_of(gas).slice(0, first, 200).for_each([&](auto point) {
    mass += gas.on_grid().point_mass(point);
  });
  return mass;
}

/// The share by which the gas behind a wall grows, with ten times its pressure in front.
double leak_through_wall(int thickness, double blocking) {
  GasSpec spec = unit_gas({1, 0.01, 0}, {200, 2, 1});
  spec.regions = {{Box{{}, {0.3, 1, 0}}, gas_with(10, 10)}};
  SplineGas<2> gas(spec, {});
  auto penalties = tube_wall(100, thickness, blocking);
  const double mass = mass_from(gas, 100 + thickness);
  run_for<2>(gas, 0.7, penalties);
  EXPECT_TRUE(is_positive(gas));
  return abs(mass_from(gas, 100 + thickness) / mass - 1);
}

TEST(PointPenalty, BlockingStopsTheLeakThroughAWall) {
  const double unblocked = measured("leak unblocked", leak_through_wall(3, 0));
  EXPECT_LT(measured("leak half blocked", leak_through_wall(3, 0.5)), unblocked);
  EXPECT_LT(measured("leak fully blocked", leak_through_wall(1, 1)), 1e-6);
}

/// Ahead of a piston is the middle state of two streams that meet at twice its speed.
TEST(PointPenalty, MovingBlockedWallIsAPiston) {
  for (const double speed : {0.2, 1.0}) {
    SplineGas<2> gas(unit_gas({1, 0.01, 0}, {200, 2, 1}), {});
    const double exact = ExactRiemann({1, speed, 1}, {1, -speed, 1}).pressure;
    const double behind = ExactRiemann({1, -speed, 1}, {1, speed, 1}).pressure;
    double impulse = 0;
    double time = 0;
    while (time < 0.25) {
      auto penalties = tube_wall(static_cast<int>(80.5 + 200 * speed * time), 4, 1);
      for (PointPenalty<2>& penalty : penalties) penalty.target = {speed, 0};
      const double dt = gas.stable_step();
      step_with<2>(gas, dt, penalties);
      time += dt;
      for (const PointPenalty<2>& penalty : penalties) impulse += penalty.impulse[0];
    }
    const double ahead = gas.sample({0.42 + (speed + 0.5) * time, 0, 0}).pressure;
    const std::string name = "piston at " + testing::PrintToString(speed);
    EXPECT_LE(measured(name + ", pressure error", abs(ahead / exact - 1)), 0.03);
    // The piston also sets moving the gas inside it.
    const double expected = 0.01 * ((exact - behind) * time + 0.02 * speed);
    EXPECT_LE(measured(name + ", impulse error", abs(impulse / expected - 1)), 0.03);
  }
}

TEST(PointPenalty, BlockInAHypersonicWindStaysPositiveAndTakesTheMomentum) {
  for (const double blocking : {0.0, 0.5, 1.0}) {
    GasSpec spec = unit_gas({1, 1, 0}, {24, 24, 1}, BoundaryKind::periodic);
    spec.ambient = gas_with(1, 1, 20, 5);
    SplineGas<2> gas(spec, {});
    std::vector<PointPenalty<2>> penalties;
    IndexBox<2>{{0, 9}, {5, 14}}.for_each(
        [&](auto at) { penalties.push_back(penalty_at(at, 1e12, blocking)); });
    double momentum = gas.totals().momentum[0];
    for (int step = 0; step < 150; ++step) {
      take_steps<2>(gas, 1, penalties);
      ASSERT_TRUE(is_positive(gas));
      for (const PointPenalty<2>& penalty : penalties) momentum += penalty.impulse[0];
    }
    EXPECT_NEAR(gas.totals().momentum[0], momentum, 20e-12);
    EXPECT_NEAR(gas.totals().mass, 1, 1e-12);
  }
}

}  // namespace
}  // namespace shardwave
