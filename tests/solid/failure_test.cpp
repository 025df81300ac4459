#include "model/errors.hpp"
#include "solid/fragments.hpp"
#include "solid/solid_cases.hpp"
#include "solid/survey.hpp"

namespace shardwave {
namespace {

/// A notched bar whose ends are pulled apart.
Body torn_bar(const Material& material, int dimension) {
  Body bar = block_of({20, 6, dimension == 3 ? 3.0 : 0.0}, material);
  bar.subtract = {Box{{9 * mm, 4 * mm, -1}, {11 * mm, 1, 1}}};
  bar.constraints = {{slab(0, 3 * mm), {-40, 0, 0}, 5e-6}, {slab(17 * mm, 1), {40, 0, 0}, 5e-6}};
  return bar;
}

/// The right half of a block is drawn away from the left.
template <int D>
void expect_force_to_vanish(const Material& material, const SolidSpec& spec) {
  Specimen<D> specimen(block_of({12, 4, D == 3 ? 3.0 : 0.0}, material), spec);
  double peak = 0;
  double pull = 0;
  for (int step = 1; step <= 200; ++step) {
    specimen.displace([&](int, const Vec<double, D>& at) {
      return Vec<double, D>{at[0] > 6 * mm ? square(step / 100.0) * mm : 0};
    });
    pull = 0;
    for_each_node(specimen.nodes, [&](int i, const Vec<double, D>& at) {
      if (at[0] > 6 * mm) pull -= specimen.force(i)[0];
    });
    peak = max(peak, pull);
  }
  EXPECT_GT(peak, 1e8 * 4 * mm * (D == 3 ? 3 * mm : 1));
  EXPECT_LT(abs(pull), 1e-12 * peak);
}

template <int D>
void expect_to_part(const Material& material, const SolidSpec& spec = {}) {
  expect_force_to_vanish<D>(material, spec);
  const Body bar = torn_bar(material, D);
  auto solid = solver_of<D>(bar, spec);
  run_solid(solid, 5e-5);
  const std::vector<Fragment> pieces = find_fragments(solid, {&bar, 1});
  ASSERT_GE(pieces.size(), 2);
  EXPECT_LT(pieces[0].velocity[0] * pieces[1].velocity[0], 0);
  const double energy = body_totals(solid, solid.nodes().bodies[0]).kinetic_energy;
  EXPECT_LT(energy, solid.external_work());
}

const J2Spec hardening{4e8, 4e9};

TEST(Failure, ElasticWithPrincipalStress) {
  expect_to_part<2>(steel({}, PrincipalStressFailureSpec{3e9}));
  expect_to_part<3>(steel({}, PrincipalStressFailureSpec{3e9}));
}

TEST(Failure, J2WithPrincipalStress) {
  expect_to_part<2>(steel(hardening, PrincipalStressFailureSpec{1e9}));
}

TEST(Failure, J2WithPlasticStrain) {
  expect_to_part<2>(steel(hardening, PlasticStrainFailureSpec{0.1, 0.12}));
  expect_to_part<3>(steel(hardening, PlasticStrainFailureSpec{0.1, 0.12}));
}

TEST(Failure, WithCurrentFamilies) {
  expect_to_part<2>(steel(hardening, PlasticStrainFailureSpec{0.1, 0.12}),
                    {.families = Families::current});
}

TEST(Failure, NodesWithNoFewOrCollinearBondsStayFinite) {
  // A whisker one node thick on a block, which is then blown apart.
  Body body = block_of({16, 7, 0}, steel({}, PrincipalStressFailureSpec{1e8}));
  body.subtract = {Box{{8 * mm, mm, -1}, {1, 1, 1}}};
  auto solid = solver_of<2>(body);
  EXPECT_GT(solid.diagnostics().fallbacks.at("free_particles"), 0);
  EXPECT_EQ(solid.diagnostics().warnings.size(), 1);
  Nodes<2>& nodes = solid.nodes();
  for_each_node(nodes, [&](int i, const Vec<double, 2>& at) {
    nodes.velocity.at(i).set(0, Vec<double, 2>{3e5 * square(at[1]) / mm, 2e4 * at[0]});
  });
  const BodyTotals before = body_totals(solid, nodes.bodies[0]);
  run_solid(solid, 2e-5);
  const BodyTotals after = body_totals(solid, nodes.bodies[0]);
  EXPECT_GT(after.lost_mass, after.mass / 2);
  EXPECT_LT(norm(after.momentum - before.momentum), 1e-12 * norm(before.momentum));
  EXPECT_LE(after.kinetic_energy, before.kinetic_energy);
}

TEST(Failure, ABrokenBondNeverHeals) {
  Specimen<2> specimen(block_of({16, 6, 0}, steel({}, PrincipalStressFailureSpec{1e9})),
                       {.families = Families::current});
  const auto open = [&](double gap) {
    specimen.displace([&](int, const Vec<double, 2>& at) {
      return Vec<double, 2>{at[0] > 8 * mm ? gap : 0, 0};
    });
  };
  // The crack opens wider than the horizon, the halves shear enough for new searches, and it shuts.
  for (int step = 1; step <= 50; ++step) open(step * 0.1 * mm);
  const std::int64_t broken = specimen.forces.broken();
  EXPECT_GT(broken, 0);
  const auto turn = [&](double angle) {
    specimen.displace([&](int, const Vec<double, 2>& at) {
      return Vec<double, 2>{std::cos(angle) * at[0] - std::sin(angle) * at[1],
                            std::sin(angle) * at[0] + std::cos(angle) * at[1]} -
             at;
    });
  };
  for (int step = 49; step >= 0; --step) open(step * 0.1 * mm);
  for (int step = 1; step <= 20; ++step) turn(0.05 * step);
  const Bonds<2>& bonds = specimen.forces.bonds();
  for_each_node(specimen.nodes, [&](int i, const Vec<double, 2>& at) {
    bonds.table.for_each_bond(i, [&](int j, std::uint32_t pair) {
      if (at[0] < 8 * mm && specimen.nodes.reference[0][j] > 8 * mm) {
        EXPECT_EQ(bonds.intact(pair), 0);
      }
    });
  });
}

TEST(Walls, ABarReboundsAndNeverCrosses) {
  Body bar = block_of({60, 4, 0});
  bar.material.poissons_ratio = 0;
  bar.velocity = {-10, 0, 0};
  SolidSolver<2> solid = make_solid<2>({&bar, 1}, {}, {}, {{{-0.01 * mm, 0, 0}, {1, 0, 0}}});
  const NodeRange all = solid.nodes().bodies[0];
  const double energy = body_totals(solid, all).kinetic_energy;
  run_solid(solid, 4e-5,
            [&](double) { EXPECT_GE(body_bounds(solid.nodes(), all).min[0], -0.01001 * mm); });
  const BodyTotals after = body_totals(solid, all);
  // One layer of the sixty lands dead, and the sharp front leaves the bar ringing.
  EXPECT_NEAR(after.momentum[0] / after.mass / 10, 1, 0.05);
  EXPECT_NEAR(
      (after.kinetic_energy + bond_forces(solid).energies().internal - solid.external_work()) /
          energy,
      1, 5e-3);
  EXPECT_THROW(make_solid<2>({&bar, 1}, {}, {}, {{{5 * mm, 0, 0}, {1, 0, 0}}}), InputError);
}

TEST(Supports, ALoadGivesNewtonsAcceleration) {
  Body block = block_of({8, 8, 0});
  block.loads = {{slab(0, mm), {1e5, 0, 0}, 1e-5}};
  auto solid = solver_of<2>(block);
  run_solid(solid, 3e-5);
  const BodyTotals totals = body_totals(solid, solid.nodes().bodies[0]);
  EXPECT_NEAR(totals.momentum[0] / (1e5 * 2.5e-5), 1, 1e-4);
  EXPECT_NEAR(
      (totals.kinetic_energy + bond_forces(solid).energies().internal) / solid.external_work(), 1,
      1e-3);
  block.loads[0].shape = slab(-2, -1);
  EXPECT_THROW(solver_of<2>(block), InputError);
}

}  // namespace
}  // namespace shardwave
