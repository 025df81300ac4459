
#include "exec/loops.hpp"
#include "model/errors.hpp"
#include "simulation/coupled_cases.hpp"
#include "simulation/gauge_record.hpp"
#include "simulation/memory.hpp"

namespace shardwave {
namespace {

const CouplingSpec projected{
    .method = CouplingMethod::projected, .beta = 3, .fine_scale_damping = 0.2};
const CouplingSpec strong{.method = CouplingMethod::strong};

void expect_conservation(Case spec) {
  set_sides(spec, BoundaryKind::periodic);
  const auto start = Simulation::create(spec);
  const double mass = start->size().solid_mass;
  double drift = 0;
  double speed = 0;
  double energy_error = 0;
  const auto run = run_to_end(spec, [&](const Measurements& now) {
    EXPECT_NEAR(now.gas.mass / start->measurements().gas.mass, 1, 1e-12);
    speed = max(speed, now.bodies[0].velocity[0]);
    drift = max(drift, norm(now.gas.momentum + mass * now.bodies[0].velocity));
    energy_error = max(energy_error, abs(now.energy_error));
  });
  EXPECT_GT(speed, 1);
  EXPECT_LT(measured("momentum drift", drift / (mass * speed)), 1e-12);
  EXPECT_LT(energy_error, 0.01);
  EXPECT_GT(run->measurements().coupling_dissipation, 0);
}

TEST(Coupled, PenaltyConservesIn2D) { expect_conservation(block_in_blast(2)); }
TEST(Coupled, PenaltyConservesIn3D) { expect_conservation(block_in_blast(3)); }
TEST(Coupled, ProjectedConserves) { expect_conservation(block_in_blast(2, projected)); }
TEST(Coupled, ExplicitPenaltyConserves) {
  expect_conservation(block_in_blast(2, {.beta = 0.3, .implicit = false}));
}

TEST(Coupled, TheCouplingForceIsWhatMovesTheBody) {
  const Case spec = block_in_blast(2, projected);
  double impulse = 0;
  double last = 0;
  const auto run = run_to_end(spec, [&](const Measurements& now) {
    impulse += now.bodies[0].coupling_force[0] * (now.time - last);
    last = now.time;
  });
  EXPECT_EQ(run->time(), spec.time.end);
  EXPECT_NEAR(impulse / (run->size().solid_mass * run->measurements().bodies[0].velocity[0]), 1,
              1e-10);
}

TEST(Coupled, StrongCouplingKeepsItsEnergyAtEqualDepthAndIn3D) {
  for (const int dimension : {2, 3}) {
    EXPECT_LT(abs(final_state(block_in_blast(dimension, strong)).energy_error), 0.01);
  }
}

TEST(Stepper, TheSolidSubcyclesUnlessItStepsFirst) {
  const auto summary_with = [](bool implicit) {
    Case spec = block_in_blast(2, {.beta = 0.1, .implicit = implicit});
    spec.time.end = 2e-5;
    spec.bodies[0].material.youngs_modulus = 2e10;
    return run_to_end(spec, [](const Measurements& /*now*/) {})->summary();
  };
  const RunSummary gas_first = summary_with(true);
  EXPECT_GT(gas_first.solid_steps, 2 * gas_first.gas_steps);
  const RunSummary solid_first = summary_with(false);
  EXPECT_EQ(solid_first.solid_steps, solid_first.gas_steps);
}

TEST(Coupled, ThePublishedSchemeAgreesWithTheDefault) {
  Case spec = block_in_blast(2);
  spec.gas.value().elements = {32, 32, 1};
  spec.time.end = 4e-5;
  spec.coupling.flux_blocking = false;
  const double expected = final_state(spec).bodies[0].displacement[0];
  spec.coupling.implicit = false;
  spec.solid.integrator = Integrator::generalized_alpha;
  spec.time.step = 2.5e-8;
  EXPECT_NEAR(final_state(spec).bodies[0].displacement[0] / expected, 1, 0.03);
}

TEST(Coupled, ResultsAreTheSameOnAnyNumberOfThreads) {
  Case spec = block_in_blast(2, projected);
  spec.gas.value().elements = {48, 48, 1};
  spec.bodies[0].spacing = 0.25 * mm;
  spec.bodies[0].material.failure = PlasticStrainFailureSpec{0.001, 0.002};
  spec.time.end = 1.6e-5;
  const int threads = thread_count();
  std::vector<std::unique_ptr<Simulation>> runs;
  for (const int count : {1, 3}) {
    set_thread_count(count);
    runs.push_back(run_to_end(spec, [](const Measurements&) {}));
  }
  set_thread_count(threads);
  EXPECT_GT(runs[0]->measurements().broken_bonds, 0);
  EXPECT_EQ(runs[0]->measurements().energy_error, runs[1]->measurements().energy_error);
  EXPECT_EQ(runs[0]->frame().solid.value().position, runs[1]->frame().solid.value().position);
}

TEST(Coupled, StillGasLeavesABodyAtRest) {
  for (const CouplingSpec& coupling : {CouplingSpec{}, strong}) {
    Case spec = block_in_blast(2, coupling);
    spec.gas.value().regions.clear();
    EXPECT_LT(final_state(spec).solid_kinetic_energy, 1e-20);
  }
}

TEST(Coupled, AFixedBodyTakesTheLoadAndStays) {
  Case spec = block_in_blast(2);
  spec.bodies[0].fixed = true;
  double peak = 0;
  const auto run = run_to_end(
      spec, [&](const Measurements& now) { peak = max(peak, now.bodies[0].coupling_force[0]); });
  EXPECT_GT(peak, 1e5 * 12 * mm);
  EXPECT_EQ(run->measurements().solid_kinetic_energy, 0);
  EXPECT_EQ(run->fragments().size(), 1);
}

std::string refusal_of(const Case& spec) {
  try {
    Simulation::create(spec);
  } catch (const InputError& error) {
    return error.key() + ": " + error.what();
  }
  return "";
}

TEST(SetUp, RefusesUnstableStepsAndRunsThatCannotFit) {
  Case spec = block_in_blast(2, {.beta = 9, .implicit = false});
  spec.time.step = 1e-7;
  EXPECT_NE(refusal_of(spec).find("explicit penalty"), std::string::npos);
  spec.coupling.implicit = true;
  EXPECT_EQ(refusal_of(spec), "");
  spec.time.step = 1e-4;
  EXPECT_TRUE(refusal_of(spec).starts_with("time.step"));
  spec.bodies[0].spacing = 1e-9;
  EXPECT_TRUE(refusal_of(spec).starts_with("body.0.spacing: the run would not fit"));
  EXPECT_THROW(check_memory(block_in_blast(2), 1e6), InputError);
}

TEST(Gauges, ReadAFriedlanderWaveBeforeALargerReflection) {
  // p = P (1 − s) e^(−s), with s = t/T, has the positive impulse P T / e.
  GaugeRecord record(1e5);
  for (int sample = 0; sample <= 10000; ++sample) {
    const double time = sample * 1e-3;
    const double s = (time - 1.0005) / 2;
    record.add(time, 1e5 + (s > 0 ? 3e4 * (1 - s) * exp(-s) : 0) + (time > 9 ? 1e5 : 0));
  }
  const GaugeSummary summary = record.summary();
  EXPECT_NEAR(summary.arrival_time.value_or(0), 1.0005, 1e-3);
  EXPECT_NEAR(summary.positive_impulse / (6e4 / std::numbers::e), 1, 1e-3);
  EXPECT_NEAR(summary.peak_overpressure, 1e5, 3e3);
  EXPECT_FALSE(GaugeRecord(1e5).summary().arrival_time);
}

}  // namespace
}  // namespace shardwave
