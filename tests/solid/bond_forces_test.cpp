#include <rapidcheck.h>

#include <random>

#include "exec/loops.hpp"
#include "model/errors.hpp"
#include "solid/solid_cases.hpp"

namespace shardwave {
namespace {

template <int D>
Vec<double, D> random_vector(std::mt19937& random, double size) {
  return make_vec<D>(
      [&](int) { return std::uniform_real_distribution<double>(-size, size)(random); });
}

/// The largest error of any bond's stress after a small uniform deformation, over that stress.
template <int D>
double patch_error(const Body& body, const SolidSpec& spec = {}) {
  std::mt19937 random(1);
  const auto gradient = make_vec<D>([&](int) { return random_vector<D>(random, 1e-9); });
  Specimen<D> specimen(body, spec);
  specimen.displace([&](int, const Vec<double, D>& at) { return product(gradient, at); });
  const auto exact = Elasticity(body.material).stress(make_symmetric<D>(0.0, [&](int i, int j) {
    return (gradient[i][j] + gradient[j][i]) / 2;
  }));
  double error = 0;
  const Bonds<D>& bonds = specimen.forces.bonds();
  for_each_node(specimen.nodes, [&](int i, const auto&) {
    bonds.table.for_each_bond(i, [&](int, std::uint32_t pair) {
      error = max(error, norm(bonds.state(pair).stress - exact) / norm(exact));
    });
  });
  return error;
}

TEST(Bonds, UniformDeformationGivesHookesStressInEveryBond) {
  Body ring = body_of(Sphere{{}, 9 * mm, 4 * mm});
  ring.lattice = Lattice::polar;
  // Hooke's law is itself good only to the size of the strain.
  constexpr double tolerance = 1e-8;
  EXPECT_LT(measured("patch, 2D", patch_error<2>(block_of({13, 7, 0}))), tolerance);
  EXPECT_LT(measured("patch, polar", patch_error<2>(ring)), tolerance);
  EXPECT_LT(measured("patch, 3D", patch_error<3>(body_of(Sphere{{}, 4 * mm}))), tolerance);
  EXPECT_LT(patch_error<3>(block_of({7, 5, 2}), {.support = Support::sphere}), tolerance);
  EXPECT_LT(patch_error<2>(ring, {.order = 1, .families = Families::current}), tolerance);
}

TEST(Bonds, GradientsAreExactForQuadraticFields) {
  Specimen<2> specimen(body_of(Sphere{{}, 7 * mm}));
  specimen.displace([](int, const Vec<double, 2>& at) {
    return Vec<double, 2>{at[0] * at[1], at[0] * at[0]};
  });
  const NodeArray& fields = specimen.forces.bonds().fields;
  for_each_node(specimen.nodes, [&](int i, const Vec<double, 2>& at) {
    const Vec<double, 4> exact{at[1], at[0], 2 * at[0], 0};
    EXPECT_LT(norm(2 * fields.vec<4>(i, NodeField<2>::half_gradient) - exact), 1e-12);
  });
}

TEST(Bonds, PairVolumesAddUpToTheBodyAndItsSecondMoment) {
  const Specimen<2> specimen(block_of({200, 8, 0}));
  const Bonds<2>& bonds = specimen.forces.bonds();
  double volume = 0;
  double moment = 0;
  for_each_node(specimen.nodes, [&](int i, const Vec<double, 2>& at) {
    bonds.table.for_each_bond(i, [&](int j, std::uint32_t pair) {
      volume += bonds.volume(pair) / 2;
      moment += bonds.volume(pair) / 2 * square(at[1] + bonds.span(i, j)[1] / 2 - 4 * mm);
    });
  });
  // Not exact, since the fit is iterative, and limited at corners.
  EXPECT_NEAR(volume / (1600 * mm * mm), 1, 1e-3);
  EXPECT_NEAR(moment / volume / (square(8 * mm) / 12), 1, 5e-3);
}

/// A block that has been crumpled at random, far enough to yield and to break in places.
Specimen<3> crumpled_block(std::mt19937& random) {
  Specimen<3> specimen(
      block_of({9, 4, 4}, steel(J2Spec{4e8, 1e9}, PlasticStrainFailureSpec{0.01, 0.025})));
  for (int step = 0; step < 3; ++step) {
    specimen.displace([&](int i, const auto&) {
      return specimen.nodes.displacement.vec<3>(i) + random_vector<3>(random, 0.01 * mm);
    });
  }
  return specimen;
}

TEST(BondProperties, ForcesConserveMomentumAndAngularMomentum) {
  EXPECT_TRUE(rc::check([](unsigned seed) {
    std::mt19937 random(seed);
    const Specimen<3> specimen = crumpled_block(random);
    Point force{};
    Point torque{};
    double scale = 0;
    for_each_node(specimen.nodes, [&](int i, const auto&) {
      force += specimen.force(i);
      torque += cross(specimen.nodes.position(i), specimen.force(i));
      scale += norm(specimen.force(i));
    });
    RC_ASSERT(norm(force) < 1e-13 * scale);
    RC_ASSERT(norm(torque) < 1e-12 * scale * mm);
  }));
}

TEST(BondProperties, ARigidMotionTurnsTheForcesAndDoesNoWork) {
  EXPECT_TRUE(rc::check([](unsigned seed) {
    std::mt19937 random(seed);
    Specimen<3> specimen(block_of({9, 4, 4}));
    specimen.displace([&](int, const auto&) { return random_vector<3>(random, 0.01 * mm); });
    const Specimen<3> before = specimen;
    const Point axis = random_vector<3>(random, 0.5);
    const Point shift = random_vector<3>(random, 5 * mm);
    const auto turned = [&](const Point& a) {  // Rodrigues's formula
      return a + 2 / (1 + dot(axis, axis)) * cross(axis, a + cross(axis, a));
    };
    specimen.displace(
        [&](int i, const Point& at) { return turned(before.nodes.position(i)) + shift - at; });
    for_each_node(specimen.nodes, [&](int i, const auto&) {
      RC_ASSERT(norm(specimen.force(i) - turned(before.force(i))) < 1e-9 * norm(before.force(i)));
    });
    RC_ASSERT(abs(specimen.forces.energies().internal / before.forces.energies().internal - 1) <
              1e-9);
  }));
}

TEST(Bonds, EveryInstructionSetAgrees) {
  const auto forces_with = [](Isa isa) {
    set_active_isa(isa);
    std::mt19937 random(7);
    return crumpled_block(random);
  };
  const Specimen<3> plain = forces_with(available_isas().front());
  EXPECT_GT(plain.forces.broken(), 0);
  for (const Isa isa : available_isas()) {
    const Specimen<3> wide = forces_with(isa);
    EXPECT_EQ(wide.forces.broken(), plain.forces.broken());
    for_each_node(wide.nodes, [&](int i, const auto&) {
      EXPECT_LT(norm(wide.force(i) - plain.force(i)), 1e-9 * norm(plain.force(i))) << name_of(isa);
    });
  }
}

TEST(Bonds, BodiesThatCannotHoldTogetherAreRefused) {
  EXPECT_THROW(Specimen<2>(block_of({1, 1, 0})), InputError);
  EXPECT_THROW(Specimen<2>(block_of({20, 1, 0})), InputError);
  EXPECT_THROW(Specimen<3>(block_of({6, 6, 1})), InputError);
  Body hollow = block_of({4, 4, 0});
  hollow.subtract = {slab(-1, 1)};
  EXPECT_THROW(Specimen<2>{hollow}, InputError);
}

TEST(Bonds, MaterialThatCannotBreakMayNotTurnInsideOut) {
  Specimen<2> specimen(block_of({6, 6, 0}));
  const auto mirror = [](int, const Vec<double, 2>& at) { return Vec<double, 2>{-1.5 * at[0], 0}; };
  EXPECT_THROW(specimen.displace(mirror), SimulationError);
}

/// The highest frequency by power iteration, over the estimate of it.
template <int D>
double frequency_ratio(Body body, const SolidSpec& spec = {}, double poissons_ratio = 0.29) {
  body.material.poissons_ratio = poissons_ratio;
  Specimen<D> specimen(body, spec);
  const Nodes<D>& nodes = specimen.nodes;
  std::mt19937 random(3);
  specimen.displace([&](int, const auto&) { return random_vector<D>(random, 1e-12); }, false);
  double squared = 0;
  for (int iteration = 0; iteration < 60; ++iteration) {
    double inertia = 0;
    double stiffness = 0;
    for_each_node(nodes, [&](int i, const auto&) {
      const Vec<double, D> u = nodes.displacement.template vec<D>(i);
      inertia += nodes.mass[i] * dot(u, u);
      stiffness -= dot(specimen.force(i), u);
    });
    squared = stiffness / inertia;
    specimen.displace(
        [&](int i, const auto&) { return 1 / (squared * nodes.mass[i]) * specimen.force(i); },
        false);
  }
  return sqrt(squared) / specimen.forces.fastest_vibration().frequency;
}

TEST(StableStep, TheEstimateBoundsTheHighestFrequencyClosely) {
  Body ring = body_of(Sphere{{}, 20 * mm, 13 * mm});
  ring.lattice = Lattice::polar;
  Body hoop = body_of(Sphere{{}, 126.5 * mm, 123.5 * mm});
  hoop.lattice = Lattice::polar;
  const Body square = block_of({12, 12, 0});
  const Body cube = block_of({6, 6, 6});
  for (const double ratio :
       {frequency_ratio<2>(square), frequency_ratio<2>(square, {}, 0),
        frequency_ratio<2>(square, {}, 0.49), frequency_ratio<2>(square, {.order = 1}),
        frequency_ratio<2>(square, {.horizon = 3.5}), frequency_ratio<2>(block_of({12, 3, 0})),
        frequency_ratio<2>(ring), frequency_ratio<2>(hoop), frequency_ratio<3>(cube),
        frequency_ratio<3>(cube, {.support = Support::sphere}), frequency_ratio<3>(cube, {}, 0.49),
        frequency_ratio<3>(body_of(Sphere{{}, 4.2 * mm}))}) {
    EXPECT_LT(ratio, 1);
    EXPECT_GT(ratio, 0.65);
  }
}

TEST(StableStep, IsBoundedForEveryHorizonAndThickness) {
  for (const double horizon : {1.5, 2.1, 3.0, 4.0}) {
    for (const double thickness : {2, 3, 4}) {
      EXPECT_LT(frequency_ratio<2>(block_of({12, thickness, 0}), {.horizon = horizon}, 0.45), 1);
      EXPECT_LT(frequency_ratio<3>(block_of({5, 4, thickness}), {.horizon = horizon}), 1);
    }
  }
}

TEST(StableStep, FollowsCompression) {
  Specimen<2> specimen(block_of({8, 8, 0}, steel(J2Spec{4e8, 0})));
  const double before = specimen.forces.fastest_vibration().frequency;
  specimen.displace([](int, const Vec<double, 2>& at) {
    return Vec<double, 2>{-at[0] / 2, at[1]};
  });
  EXPECT_NEAR(specimen.forces.fastest_vibration().frequency / before, 2, 1e-9);
}

}  // namespace
}  // namespace shardwave
