#include "model/errors.hpp"
#include "paper/spline_cases.hpp"

namespace shardwave {
namespace {

TEST(GasSetUp, ChargeHoldsItsEnergyOnAnyGrid) {
  for (const int elements : {1, 3, 20}) {
    GasSpec spec = unit_gas({1, 1, 1}, {elements, elements, elements});
    spec.regions = {{Sphere{{0.41, 0.5, 0}, 0.07}, gas_with(1, 1 + 0.4e6)}};
    const double disc = two_pi / 2 * square(0.07);
    EXPECT_NEAR((SplineGas<2>(spec, {}).totals().energy - 2.5) / (1e6 * disc), 1, 1e-4);
    std::get<Sphere>(spec.regions[0].shape).center[2] = 0.3;
    EXPECT_NEAR((SplineGas<3>(spec, {}).totals().energy - 2.5) / (1e6 * disc * 0.28 / 3), 1, 2e-3);
  }
}

TEST(GasSetUp, LaterRegionsWin) {
  GasSpec spec = unit_gas({1, 1, 0}, {7, 7, 1});
  spec.depth = 2;
  spec.regions = {{Box{{}, {0.5, 1, 0}}, gas_with(3, 1)}, {Box{{}, {1, 0.5, 0}}, gas_with(5, 1)}};
  EXPECT_NEAR(SplineGas<2>(spec, {}).totals().mass, 2 * (0.25 + 0.75 + 2.5), 1e-13);
}

TEST(GasSetUp, RefinementIsFineInItsBoxAndGrowsGently) {
  GasSpec spec = unit_gas({10, 4, 0}, {20, 8, 1});
  spec.refine = {{{2, 0, 0}, {3, 1, 0}}, 0.05, 1.2};
  const SplineGas<2> gas(spec, {});
  const SplineAxis& x = gas.on_grid().grid.axes[0];
  EXPECT_EQ(count_elements(spec, 2), x.elements() * gas.on_grid().grid.axes[1].elements());
  EXPECT_EQ(x.upper(), 10);
  EXPECT_NEAR(x.width(x.locate(2.51)), 0.05, 1e-12);
  for (int e = 1; e < x.elements(); ++e) {
    EXPECT_LE(abs(log(x.width(e) / x.width(e - 1))), log(1.2) + 1e-9);
    EXPECT_LE(x.width(e), 0.5 + 1e-9);
  }
}

TEST(GasSetUp, AnElementTakesUnderAKilobyte) {
  const GasSpec spec = unit_gas({1, 1, 1}, {64, 64, 64});
  EXPECT_LE(measured("bytes an element", SplineGas<3>::memory_bytes(spec) / std::pow(64, 3)), 1000);
}

TEST(GasSetUp, FrameHoldsTheFieldAtElementCorners) {
  GasSpec spec = blast_box({6, 5, 4}, BoundaryKind::open);
  spec.refine = {{{0.1, 0.3, 0.3}, {0.3, 0.5, 0.4}}, 0.1, 1.3};
  SplineGas<3> gas(spec, {});
  take_steps(gas, 10);
  const GasFrame frame = gas.frame();
  std::size_t place = 0;
  for (const double z : frame.coordinates[2]) {
    for (const double y : frame.coordinates[1]) {
      for (const double x : frame.coordinates[0]) {
        ASSERT_NEAR(frame.pressure[place++] / gas.sample({x, y, z}).pressure, 1, 1e-6);
      }
    }
  }
  EXPECT_EQ(place, frame.pressure.size());
}

TEST(GasSetUp, BadInputNamesItsKey) {
  const auto key_after = [](void (*spoil)(GasSpec&)) -> std::string {
    GasSpec spec = blast_box({4, 4, 1}, BoundaryKind::wall);
    spoil(spec);
    try {
      SplineGas<2>(spec, {}).totals();
    } catch (const InputError& error) {
      return error.key();
    }
    return "accepted";
  };
  EXPECT_EQ(key_after([](GasSpec& gas) { gas.gamma = 1; }), "gas.gamma");
  EXPECT_EQ(key_after([](GasSpec& gas) { gas.elements[1] = 0; }), "gas.elements");
  EXPECT_EQ(key_after([](GasSpec& gas) { gas.box.max[0] = 0; }), "gas.max");
  EXPECT_EQ(key_after([](GasSpec& gas) { gas.ambient.temperature = 1; }), "gas");
  EXPECT_EQ(key_after([](GasSpec& gas) { gas.regions[0].state.pressure = -1; }),
            "gas.region.0.pressure");
  EXPECT_EQ(key_after([](GasSpec& gas) {
              gas.regions[0].shape = Sphere{{5, 5, 0}, 1};
            }),
            "gas.region.0.shape");
  EXPECT_EQ(key_after([](GasSpec& gas) { gas.boundary[1][0].kind = BoundaryKind::periodic; }),
            "gas.boundary.y_max");
}

TEST(GasStep, OneThatIsTooLongIsHalvedAndCounted) {
  SplineGas<2> gas(blast_box({16, 16, 1}, BoundaryKind::wall), {});
  gas.step(3 * gas.step_limit());
  EXPECT_TRUE(is_positive(gas));
  EXPECT_GE(gas.fallbacks().at("halved_gas_steps"), 3);
  EXPECT_THROW(gas.step(1e9 * gas.step_limit()), SimulationError);
  EXPECT_THROW(gas.step(std::nan("")), SimulationError);
}

/// Noise has every wavelength in it, so an unstable one would grow.
template <int D>
void expect_noise_fades_at_the_step_limit(const TimeSpec& time, double wind, double viscosity) {
  GasSpec spec = unit_gas({1, 1, 1}, {8, 8, 8}, BoundaryKind::periodic);
  const auto noise = [](const Point& x) { return 1 + 1e-3 * std::sin(1e4 * norm(x)); };
  spec.ambient = gas_with(1, formula(noise), wind, wind / 2);
  spec.viscosity = viscosity;
  SplineGas<D> gas(spec, time);
  const auto loudness = [&] {
    double sum = 0;
    points_of(gas).for_each(
        [&](auto point) { sum += square(gas.on_grid().point_pressure(point) - 1); });
    return sum;
  };
  const double start = loudness();
  for (int step = 0; step < 60; ++step) gas.step(gas.step_limit());
  EXPECT_LT(loudness(), start) << D << "D, " << time.passes << " passes, radius "
                               << time.spectral_radius << ", wind " << wind << ", mu " << viscosity;
}

TEST(GasStep, LimitIsStable) {
  for (const auto& [passes, radius] : {std::pair(1, 0.5), {2, 0.5}, {3, 0.5}, {3, 0.0}, {3, 1.0}}) {
    for (const auto& [wind, viscosity] : {std::pair(0.0, 0.0), {5.0, 0.0}, {0.0, 1.0}}) {
      expect_noise_fades_at_the_step_limit<2>({0, {}, passes, radius}, wind, viscosity);
      for (const bool paper_gas : {true, false})
        expect_noise_fades_at_the_step_limit<3>({0, {}, passes, radius, paper_gas}, wind,
                                                viscosity);
    }
  }
}

}  // namespace
}  // namespace shardwave
