#include <fmt/format.h>

#include "gas/exact_riemann.hpp"
#include "paper/spline_cases.hpp"

namespace shardwave {
namespace {

/// A tube of length 1 along `axis`, two square elements wide.
template <int D>
SplineGas<D> shock_tube(const TubeState& left, const TubeState& right, int elements, int axis = 0,
                        const TimeSpec& time = {}) {
  GasSpec spec = unit_gas(filled<Point>(2.0 / elements), {2, 2, 2});
  spec.box.max[axis] = 1;
  spec.elements[axis] = elements;
  spec.ambient = gas_with(right.density, right.pressure);
  spec.ambient.velocity[axis] = right.velocity;
  GasRegion region{spec.box, gas_with(left.density, left.pressure)};
  std::get<Box>(region.shape).max[axis] = 0.5;
  region.state.velocity[axis] = left.velocity;
  spec.regions = {region};
  spec.boundary[axis] = {{{BoundaryKind::inflow, region.state}, {BoundaryKind::open, {}}}};
  return {spec, time};
}

/// L1 error of density.
template <int D>
double tube_error(const TubeState& left, const TubeState& right, double end, int elements = 200,
                  int axis = 0, const TimeSpec& time = {}) {
  SplineGas<D> gas = shock_tube<D>(left, right, elements, axis, time);
  run_for(gas, end);
  EXPECT_TRUE(is_positive(gas));
  const ExactRiemann exact(left, right);
  constexpr int samples = 4000;
  double error = 0;
  for (int k = 0; k < samples; ++k) {
    Point point{};
    point[axis] = (k + 0.5) / samples;
    error += abs(gas.sample(point).density - exact.density((point[axis] - 0.5) / end)) / samples;
  }
  return error;
}

constexpr TubeState sod_left{1, 0, 1};
constexpr TubeState sod_right{0.125, 0, 0.1};

TEST(ShockTube, ExactSolverMeetsTheJumpConditions) {
  const ExactRiemann exact(sod_left, sod_right);
  const double behind = exact.density(exact.velocity + 0.01);
  const double shock_speed = behind * exact.velocity / (behind - sod_right.density);
  EXPECT_NEAR(exact.pressure - sod_right.pressure, sod_right.density * shock_speed * exact.velocity,
              1e-12);
  EXPECT_EQ(exact.density(shock_speed + 1e-9), sod_right.density);
  EXPECT_EQ(exact.density(shock_speed - 1e-9), behind);
}

TEST(ShockTube, Sod) {
  EXPECT_LE(measured("Sod, L1", tube_error<2>(sod_left, sod_right, 0.2)), 0.004);
}

TEST(ShockTube, SodIsTheSameAlongEveryAxis) {
  EXPECT_LE(measured("Sod in 3D, L1", tube_error<3>(sod_left, sod_right, 0.2)), 0.004);
  const double along_x = tube_error<3>(sod_left, sod_right, 0.2, 40);
  for (const int axis : {1, 2}) {
    EXPECT_NEAR(tube_error<3>(sod_left, sod_right, 0.2, 40, axis), along_x, 1e-8);
  }
}

TEST(ShockTube, SodConvergesWithOtherPassesAndRadii) {
  for (const auto& [passes, radius] : {std::pair(1, 0.5), {2, 0.5}, {4, 0.5}, {3, 0.0}, {3, 1.0}}) {
    const TimeSpec time{0, {}, passes, radius, true};
    const double fine = tube_error<2>(sod_left, sod_right, 0.2, 200, 0, time);
    measured(fmt::format("Sod, {} passes, radius {}, L1", passes, radius), fine);
    EXPECT_LT(fine, tube_error<2>(sod_left, sod_right, 0.2, 50, 0, time) / 2);
  }
}

/// A contact spreads, so the error falls no faster than h^(2/3); a first-order scheme gives
/// h^(1/2).
void expect_tube_converges(const std::string& name, const TubeState& left, const TubeState& right,
                           double end) {
  const double error = measured(name + ", L1", tube_error<2>(left, right, end));
  const double other = tube_error<2>(left, right, end, full_size() ? 800 : 50);
  EXPECT_GT(measured(name + ", order", std::log2(error / other) / (full_size() ? 2 : -2)), 0.6);
}

TEST(ShockTube, Lax) { expect_tube_converges("Lax", {0.445, 0.698, 3.528}, {0.5, 0, 0.571}, 0.13); }

TEST(ShockTube, DoubleRarefaction) {
  expect_tube_converges("double rarefaction", {1, -2, 0.4}, {1, 2, 0.4}, 0.15);
}

TEST(ShockTube, PressureRatioOfABillionStaysPositive) {
  for (const double density : {1.0, 1e-3}) {
    const TubeState left{1, 0, 1e9};
    const TubeState right{density, 0, 1};
    const double end = 0.3 / ExactRiemann(left, right).velocity;
    SplineGas<2> gas = shock_tube<2>(left, right, 200);
    for (int part = 0; part < 200; ++part) {
      run_for(gas, end / 200);
      ASSERT_TRUE(is_positive(gas));
    }
    expect_tube_converges(density == 1 ? "ratio 1e9" : "ratio 1e9 into thin gas", left, right, end);
  }
}

TEST(ShockTube, GasPulledApartIntoVacuumStaysPositive) {
  SplineGas<2> gas = shock_tube<2>({1, -20, 1}, {1, 20, 1}, 200);
  run_for(gas, 0.02);
  EXPECT_TRUE(is_positive(gas));
  EXPECT_LT(gas.sample({0.5, 0, 0}).density, 0.01);
}

}  // namespace
}  // namespace shardwave
