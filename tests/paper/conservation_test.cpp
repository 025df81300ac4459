#include "math/seeded_property.hpp"
#include "paper/spline_cases.hpp"

namespace shardwave {
namespace {

/// The largest relative change of what sides of this kind conserve.
template <int D>
double drift(const GasSpec& spec, int steps) {
  SplineGas<D> gas(spec, {});
  const GasTotals start = gas.totals();
  take_steps(gas, steps);
  if (!is_positive(gas)) return 1;
  const GasTotals end = gas.totals();
  double worst = abs((end.energy - end.energy_inflow) / start.energy - 1);
  const BoundaryKind sides = spec.boundary[0][0].kind;
  if (sides != BoundaryKind::open) worst = max(worst, abs(end.mass / start.mass - 1));
  if (sides != BoundaryKind::periodic) return worst;
  return max(worst, norm(end.momentum - start.momentum) / sqrt(start.mass * start.energy));
}

TEST(Conservation, HoldsForABlastOnUniformAndGradedKnots) {
  const int steps = full_size() ? 2000 : 100;
  double worst = 0;
  for (const auto sides : {BoundaryKind::wall, BoundaryKind::no_slip, BoundaryKind::periodic}) {
    worst = max(worst, drift<2>(blast_box({37, 30, 1}, sides), steps));
    const auto graded = [&](int layers) {
      GasSpec spec = blast_box({9, 8, layers}, sides);
      spec.refine = {{{0.1, 0.3, 0.3}, {0.3, 0.5, 0.4}}, 0.06, 1.3};
      return spec;
    };
    worst = max(worst, max(drift<2>(graded(1), steps), drift<3>(graded(7), steps / 2)));
  }
  EXPECT_LE(measured("conservation", worst), 1e-12);
}

GasSpec drawn_gas() {
  const auto state = [] {
    const double density = std::pow(10, drawn(-3, 3));
    const double pressure = std::pow(10, drawn(-3, 6));
    const double sound = sqrt(pressure / density);
    return gas_with(density, pressure, sound * drawn(-5, 5), sound * drawn(-5, 5));
  };
  const auto count = [] { return static_cast<int>(drawn(1, 12)); };
  GasSpec spec = unit_gas({1, 1, 1}, {count(), count(), count()},
                          *rc::gen::element(BoundaryKind::wall, BoundaryKind::no_slip,
                                            BoundaryKind::periodic, BoundaryKind::open));
  spec.gamma = drawn(1.1, 3);
  spec.ambient = state();
  for (int region = 0; region < 2; ++region) {
    spec.regions.push_back({Sphere{{drawn(0, 1), drawn(0, 1), 0}, drawn(0.1, 0.4)}, state()});
  }
  if (drawn(0, 1) < 0.5) spec.refine = {{{0.2, 0.2, 0.2}, {0.4, 0.4, 0.4}}, 0.1, drawn(1, 1.5)};
  return spec;
}

TEST(Conservation, AnyGasStaysPositiveAndConserved) {
  EXPECT_TRUE(holds_always(200, [] { RC_ASSERT(drift<2>(drawn_gas(), 30) <= 1e-12); }));
  EXPECT_TRUE(holds_always(30, [] { RC_ASSERT(drift<3>(drawn_gas(), 15) <= 1e-12); }));
}

TEST(Conservation, AnyHoldsLeaveTheGasPositive) {
  EXPECT_TRUE(holds_always(200, [] {
    SplineGas<2> gas(drawn_gas(), {});
    std::vector<PointPenalty<2>> penalties;
    points_of(gas).for_each([&](const GridIndex<2>& point) {
      if (drawn(0, 1) > 0.3) return;
      penalties.push_back(
          penalty_at(point, std::pow(10, drawn(-3, 12)), std::clamp(drawn(-1, 2), 0.0, 1.0)));
      penalties.back().target = {drawn(-10, 10), drawn(-10, 10)};
    });
    take_steps<2>(gas, 20, penalties);
    RC_ASSERT(is_positive(gas));
  }));
}

TEST(Conservation, UniformWindStaysUniformOnGradedKnots) {
  GasSpec spec = unit_gas({1, 1, 1}, {6, 5, 4}, BoundaryKind::open);
  spec.refine = {{{0.1, 0.3, 0.3}, {0.3, 0.5, 0.4}}, 0.06, 1.3};
  spec.ambient = gas_with(1, 1, 0.5, -2);
  SplineGas<3> gas(spec, {});
  take_steps(gas, 20);
  points_of(gas).for_each(
      [&](auto point) { ASSERT_NEAR(gas.on_grid().point_pressure(point), 1, 1e-12); });
}

}  // namespace
}  // namespace shardwave
