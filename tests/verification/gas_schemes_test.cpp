/// The same problems for each scheme on the grid, through the interface that they share.
#include <gtest/gtest.h>

#include "gas/exact_riemann.hpp"
#include "paper/dense_products/dense_products_scheme.hpp"
#include "paper/spline/spline_scheme.hpp"
#include "paper/spline_cases.hpp"

namespace shardwave {
namespace {

enum class Method { splines, dense_products };

/// The mean of |ρ − exact(x)| over a tube of unit length, after `duration`.
template <class Exact>
double density_error(Method method, const GasSpec& spec, double duration, const Exact& exact) {
  GridGas<3> gas(spec, SplineScheme<3>::level_fields);
  std::unique_ptr<GasScheme> scheme;
  if (method == Method::splines) {
    scheme = std::make_unique<SplineScheme<3>>(gas, TimeSpec{});
  } else {
    auto volumes = std::make_unique<DenseProductsScheme>(gas, Mixture{gas.air});
    volumes->survey(gas.grid.all());
    scheme = std::move(volumes);
  }
  GasTotals before;
  scheme->add_totals(before);
  for (double left = duration; left > 0;) {
    const double dt = min(scheme->stable_step(), left);
    scheme->step(dt);
    left -= dt;
  }
  GasTotals after;
  scheme->add_totals(after);
  EXPECT_NEAR(after.mass / before.mass, 1, 1e-13);
  EXPECT_NEAR(after.energy / before.energy, 1, 1e-13);
  const int count = spec.elements[0];
  double error = 0;
  for (int x = 0; x < count; ++x)
    error += abs(gas.conserved({x, 0, 0})[0] - exact((x + 0.5) / count));
  return error / count;
}

double sod_error(Method method, int elements) {
  GasSpec spec = unit_gas({1, 1, 1}, {elements, 2, 2});
  spec.ambient = gas_with(0.125, 0.1);
  spec.regions = {{Box{{}, {0.5, 1, 1}}, gas_with(1, 1)}};
  const ExactRiemann exact({1, 0, 1}, {0.125, 0, 0.1});
  return density_error(method, spec, 0.2, [&](double x) { return exact.density((x - 0.5) / 0.2); });
}

/// An entropy wave goes once round a periodic tube.
double wave_error(Method method, int elements) {
  GasSpec spec = unit_gas({1, 1, 1}, {elements, 2, 2}, BoundaryKind::periodic);
  const auto wave = [](double x) { return 1 + 0.2 * std::sin(two_pi * x); };
  spec.ambient = gas_with(formula([&](const Point& at) { return wave(at[0]); }), 1, 1);
  return density_error(method, spec, 1, wave);
}

class Schemes : public testing::TestWithParam<Method> {};

/// A second-order scheme converges at 2/3 on a contact, and at 1 on a shock.
TEST_P(Schemes, ConvergeOnSodsTube) {
  const double coarse = measured("Sod, L1 at 200", sod_error(GetParam(), 200));
  EXPECT_LT(coarse, 0.004);
  EXPECT_GT(measured("Sod, order", std::log2(coarse / sod_error(GetParam(), 800)) / 2), 2.0 / 3);
}

TEST_P(Schemes, AreSecondOrderOnASmoothWave) {
  const double fine = measured("wave, L1 at 256", wave_error(GetParam(), 256));
  EXPECT_GT(measured("wave, order", std::log2(wave_error(GetParam(), 128) / fine)), 1.85);
}

INSTANTIATE_TEST_SUITE_P(Gas, Schemes, testing::Values(Method::splines, Method::dense_products),
                         [](const auto& run) {
                           return run.param == Method::splines ? "Splines" : "DenseProducts";
                         });

}  // namespace
}  // namespace shardwave
