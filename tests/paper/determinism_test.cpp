#include <vector>

#include "exec/loops.hpp"
#include "math/isa.hpp"
#include "paper/fluxes/still_gas.hpp"
#include "paper/spline_cases.hpp"

namespace shardwave {
namespace {

/// Every number that a blast against a rigid block leaves behind.
template <int D>
std::vector<double> blast_outcome(BoundaryKind sides, int steps, bool skip_still_gas = true) {
  // The wide 2D grid and the tall 3D one are each cut into several tiles.
  GasSpec spec = blast_box(D == 2 ? std::array{270, 41, 1} : std::array{19, 35, 14}, sides);
  spec.regions[0].shape = Sphere{{0.1, 0.2, D == 3 ? 0.3 : 0}, 0.09};
  SplineGas<D> gas(spec, {});
  gas.skip_still_gas(skip_still_gas);
  std::vector<PointPenalty<D>> penalties;
  IndexBox<D>{filled<GridIndex<D>>(4), filled<GridIndex<D>>(7)}.for_each(
      [&](const GridIndex<D>& point) { penalties.push_back(penalty_at(point, 10, 0.9)); });
  take_steps<D>(gas, steps, penalties);
  std::vector<double> outcome{gas.totals().energy, gas.totals().energy_inflow, gas.stable_step()};
  for (const PointPenalty<D>& penalty : penalties) outcome.push_back(penalty.impulse[0]);
  points_of(gas).for_each([&](const GridIndex<D>& point) {
    outcome.insert(outcome.end(),
                   {gas.on_grid().point_mass(point), gas.on_grid().point_pressure(point),
                    gas.on_grid().point_velocity(point)[D - 1]});
  });
  return outcome;
}

std::vector<double> blast_outcomes(BoundaryKind sides, bool skip_still_gas = true) {
  std::vector<double> both = blast_outcome<2>(sides, 20, skip_still_gas);
  const std::vector<double> solid = blast_outcome<3>(sides, 5, skip_still_gas);
  both.insert(both.end(), solid.begin(), solid.end());
  return both;
}

TEST(Determinism, ThreadsAndSkippingStillGasChangeNoBit) {
  const int threads = thread_count();
  for (const auto sides : {BoundaryKind::wall, BoundaryKind::periodic, BoundaryKind::open}) {
    set_thread_count(1);
    const std::vector<double> expected = blast_outcomes(sides);
    EXPECT_TRUE(blast_outcomes(sides, false) == expected);
    for (const int count : {2, 5}) {
      set_thread_count(count);
      EXPECT_TRUE(blast_outcomes(sides) == expected) << count << " threads";
    }
  }
  set_thread_count(threads);
}

TEST(Determinism, EveryInstructionSetAgreesWithTheNarrowest) {
  const std::vector<Isa> isas = available_isas();
  if (isas.size() < 2) GTEST_SKIP() << "only one instruction set is built";
  const Isa active = active_isa();
  std::vector<double> expected;
  for (const Isa isa : isas) {
    set_active_isa(isa);
    const std::vector<double> outcome = blast_outcomes(BoundaryKind::open);
    if (expected.empty()) expected = outcome;
    double worst = 0;
    for (std::size_t k = 0; k < outcome.size(); ++k) {
      worst = max(worst, abs(outcome[k] - expected[k]) / (1 + abs(expected[k])));
    }
    // A rounding error may decide whether a point counts as still.
    EXPECT_LE(measured(std::string(name_of(isa)) + " difference", worst),
              10 * StillGas<2>{}.tolerance);
  }
  set_active_isa(active);
}

}  // namespace
}  // namespace shardwave
