#include <vector>

#include "gas/exact_riemann.hpp"
#include "paper/spline_cases.hpp"

namespace shardwave {
namespace {

/// A quarter or an eighth of a blast at the origin, in a box whose far sides are open.
template <int D>
SplineGas<D> open_blast(double side, int elements_per_length) {
  const int elements = static_cast<int>(side * elements_per_length);
  GasSpec spec = unit_gas(filled<Point>(side), {elements, elements, elements});
  for (auto& axis : spec.boundary) axis[1].kind = BoundaryKind::open;
  spec.regions = {{Sphere{{}, 0.2}, gas_with(4, 20)}};
  return {spec, {}};
}

template <int D>
std::vector<GaugeSummary> read_gauges(SplineGas<D> gas, const std::vector<Point>& places) {
  std::vector<GaugeSummary> gauges(places.size());
  for (double time = 0; time < 1.2;) {
    const double dt = gas.stable_step();
    gas.step(dt);
    time += dt;
    for (std::size_t k = 0; k < places.size(); ++k) {
      const double overpressure = gas.sample(places[k]).pressure - 1;
      GaugeSummary& gauge = gauges[k];
      gauge.peak_overpressure = max(gauge.peak_overpressure, overpressure);
      gauge.positive_impulse += dt * max(overpressure, 0);
    }
  }
  return gauges;
}

template <int D>
void expect_box_size_is_no_matter(const std::string& name, int elements) {
  const std::vector<Point> places{{0.6, 0, 0}, {0.8, 0, 0}, {0.8, 0.4, 0}, {0.8, 0.8, 0}};
  const auto small = read_gauges(open_blast<D>(1, elements), places);
  const auto large = read_gauges(open_blast<D>(2, elements), places);
  double peak = 0;
  double impulse = 0;
  for (std::size_t k = 0; k < places.size(); ++k) {
    peak = max(peak, abs(small[k].peak_overpressure / large[k].peak_overpressure - 1));
    impulse = max(impulse, abs(small[k].positive_impulse / large[k].positive_impulse - 1));
  }
  EXPECT_LE(measured(name + ", peak error", peak), 0.03);
  EXPECT_LE(measured(name + ", impulse error", impulse), 0.03);
}

TEST(OpenSides, BlastMatchesABoxTwiceAsLarge) {
  expect_box_size_is_no_matter<2>("open 2D", full_size() ? 100 : 40);
  expect_box_size_is_no_matter<3>("open 3D", full_size() ? 24 : 12);
}

TEST(OpenSides, GasSettlesToAmbientWithItsEnergyBooked) {
  SplineGas<2> gas = open_blast<2>(1, full_size() ? 64 : 24);
  const double energy = gas.totals().energy;
  run_for(gas, 15);
  double worst = 0;
  points_of(gas).for_each(
      [&](auto point) { worst = max(worst, abs(gas.on_grid().point_pressure(point) - 1)); });
  EXPECT_LE(measured("overpressure left", worst), 0.003);
  EXPECT_NEAR(gas.totals().energy - gas.totals().energy_inflow, energy, 1e-12 * energy);
}

TEST(OpenSides, InflowDrivesAnExactShock) {
  // The Rankine–Hugoniot state behind a shock of Mach 3, which flows faster than its sound.
  const double speed = 3 * sqrt(1.4);
  const TubeState behind{27.0 / 7, speed * 20 / 27, 31.0 / 3};
  GasSpec spec = unit_gas({1, 0.02, 0}, {100, 2, 1});
  spec.boundary[0] = {
      {{BoundaryKind::inflow, gas_with(behind.density, behind.pressure, behind.velocity)},
       {BoundaryKind::open, {}}}};
  SplineGas<2> gas(spec, {});
  const GasTotals start = gas.totals();
  run_for(gas, 0.8 / speed);
  EXPECT_LE(measured("inflow pressure error",
                     abs(gas.sample({0.6, 0, 0}).pressure / behind.pressure - 1)),
            0.01);
  EXPECT_NEAR(gas.totals().mass / start.mass, 0.8 * behind.density + 0.2, 0.03);
  EXPECT_NEAR(gas.totals().energy - gas.totals().energy_inflow, start.energy, 1e-12);
  run_for(gas, 1);
  EXPECT_NEAR(gas.sample({0.95, 0, 0}).pressure / behind.pressure, 1, 1e-3);
}

}  // namespace
}  // namespace shardwave
