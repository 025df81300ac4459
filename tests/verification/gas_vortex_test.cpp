#include "paper/spline_cases.hpp"

namespace shardwave {
namespace {

/// Shu's isentropic vortex of strength 5, which a wind of (1, 1) carries along unchanged.
struct Vortex {
  double swirl(const Point& x) const {
    return 5 / two_pi * exp((1 - square(x[0] - center) - square(x[1] - center)) / 2);
  }
  double density(const Point& x) const { return std::pow(1 - square(swirl(x)) / 7, 2.5); }

  double center = 0;
};

/// L2 error of density. The graded grid's elements vary threefold, and the vortex lies across that.
double vortex_error(int elements, bool graded) {
  constexpr double side = 14;
  constexpr double end = 1;
  const Vortex start{side / 2};
  GasSpec spec = unit_gas({side, side, 0}, {elements, elements, 1}, BoundaryKind::periodic);
  if (graded) {
    spec.elements = {elements / 2, elements / 2, 1};
    spec.refine = {{{5, 5, 0}, {7, 7, 0}}, 8.0 / elements, 1 + 4.0 / elements};
  }
  spec.ambient =
      gas_with(formula([&](const Point& x) { return start.density(x); }),
               formula([&](const Point& x) { return std::pow(start.density(x), 1.4); }),
               formula([&](const Point& x) { return 1 - (x[1] - start.center) * start.swirl(x); }),
               formula([&](const Point& x) { return 1 + (x[0] - start.center) * start.swirl(x); }));
  SplineGas<2> gas(spec, {});
  run_for(gas, end);

  const Vortex exact{start.center + end};
  constexpr int samples = 151;
  double sum = 0;
  IndexBox<2>{{0, 0}, {samples, samples}}.for_each([&](const GridIndex<2>& index) {
    const Point x = (side / samples) * Point{index[0] + 0.5, index[1] + 0.5, 0};
    sum += square(gas.sample(x).density - exact.density(x));
  });
  return sqrt(sum) / samples;
}

void expect_second_order(const std::string& name, bool graded) {
  const int elements = full_size() ? 256 : 128;
  const double coarse = vortex_error(elements / 2, graded);
  const double fine = measured(name + ", L2", vortex_error(elements, graded));
  EXPECT_GE(measured(name + ", order", std::log2(coarse / fine)), 2);
}

TEST(IsentropicVortex, SecondOrderOnUniformKnots) { expect_second_order("uniform vortex", false); }

TEST(IsentropicVortex, SecondOrderOnGradedKnots) { expect_second_order("graded vortex", true); }

}  // namespace
}  // namespace shardwave
