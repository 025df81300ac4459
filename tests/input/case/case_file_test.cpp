#include <gtest/gtest.h>

#include <cmath>
#include <filesystem>
#include <numbers>

#include "input/case/sample_cases.hpp"
#include "materials/continuum/registry.hpp"
#include "text/text_file.hpp"

namespace shardwave {
namespace {

/// The sample as written and as resolved: every check below holds for both, to the bit.
std::vector<Case> plane_case_both_ways() {
  const CaseFile file = read_sample(plane_case);
  return {file.spec(), read_sample(file.resolved()).spec()};
}

TEST(CaseFile, ReadsTheGas) {
  for (const Case& spec : plane_case_both_ways()) {
    const GasSpec gas = spec.gas.value_or(GasSpec{});
    EXPECT_EQ(gas.box.min, (Point{0, -0.1, 0}));
    EXPECT_EQ(gas.elements, (std::array{44, 22, 1}));
    EXPECT_DOUBLE_EQ(gas.ambient.temperature.value_or(0).value, 293.15);
    EXPECT_FALSE(gas.ambient.density);
    EXPECT_EQ(gas.ambient.velocity[0]({0.5, 2, 0}), 12);
    EXPECT_TRUE(std::signbit(gas.ambient.velocity[1].value));
    EXPECT_EQ((std::array{gas.gamma, gas.gas_constant, gas.viscosity, gas.prandtl, gas.depth}),
              (std::array{1.3, 300.0, 0.0, 0.7, 0.5}));
    EXPECT_EQ(gas.boundary[0][0].kind, BoundaryKind::inflow);
    EXPECT_EQ(gas.boundary[0][0].state.pressure.value_or(0).value, 2e5);
    EXPECT_EQ(gas.boundary[0][1].kind, BoundaryKind::open);
    EXPECT_EQ(gas.boundary[1][0].kind, BoundaryKind::periodic);
    EXPECT_EQ(gas.refine.value_or(Refinement{}).growth, 1.2);
    EXPECT_EQ(gas.regions.at(0).state.density.value_or(0)({0.06, 0, 0}), 3);
    EXPECT_EQ(std::get<Polygon>(gas.regions.at(0).shape).points.at(2), (Point{0, 0.1, 0}));
  }
}

TEST(CaseFile, ReadsBodiesAndMaterials) {
  for (const Case& spec : plane_case_both_ways()) {
    EXPECT_EQ(spec.materials.at(1).name, "float glass");
    EXPECT_EQ(std::any_cast<PrincipalStressFailureSpec>(spec.materials.at(1).failure).critical,
              6e7);
    const Body& body = spec.bodies.at(0);
    EXPECT_EQ(body.material.density, 7870);
    EXPECT_EQ(std::any_cast<J2Spec>(body.material.flow).yield_stress, 4e8);
    EXPECT_EQ(std::any_cast<J2Spec>(body.material.flow).hardening_modulus, 1e8);
    EXPECT_EQ(std::any_cast<PlasticStrainFailureSpec>(body.material.failure).threshold, 0.18);
    EXPECT_DOUBLE_EQ(std::get<Sphere>(body.shape).inner_radius, 0.0254);
    EXPECT_EQ(body.subtract.size(), 1U);
    EXPECT_EQ(body.lattice, Lattice::polar);
    EXPECT_EQ(body.plane, Plane::stress);
    EXPECT_EQ(body.thickness, 0.5);
    EXPECT_DOUBLE_EQ(body.velocity[0], 10);
    EXPECT_DOUBLE_EQ(body.angular_velocity[2], 2 * std::numbers::pi);
    EXPECT_FALSE(body.constraints.at(0).velocity[0]);
    EXPECT_EQ(body.constraints.at(0).velocity[1], 16.5);
    EXPECT_EQ(body.constraints.at(0).ramp, 1e-6);
    EXPECT_EQ(body.loads.at(0).force, (Point{2000, 0, 0}));
  }
}

TEST(CaseFile, ReadsSettingsAndProbes) {
  for (const Case& spec : plane_case_both_ways()) {
    EXPECT_EQ(spec.title, "Every \"key\"\tin 2D, é");
    EXPECT_EQ(spec.time.end, 3e-4);
    EXPECT_EQ(spec.time.step, 1e-7);
    EXPECT_EQ(spec.time.passes, 4);
    EXPECT_EQ(spec.time.spectral_radius, 0.25);
    EXPECT_EQ(spec.solid.horizon, 3);
    EXPECT_EQ(spec.solid.support, Support::sphere);
    EXPECT_EQ(spec.solid.order, 1);
    EXPECT_EQ(spec.solid.families, Families::current);
    EXPECT_EQ(spec.solid.integrator, Integrator::generalized_alpha);
    EXPECT_FALSE(spec.solid.contact || spec.coupling.damage || spec.coupling.implicit);
    EXPECT_EQ(spec.coupling.method, CouplingMethod::strong);
    EXPECT_EQ(spec.coupling.beta, 3);
    EXPECT_EQ(spec.coupling.reference_step, 6.25e-8);
    EXPECT_EQ(spec.gauges.at(0).at, (Point{0.4, 0, 0}));
    EXPECT_EQ(spec.trackers.at(0).name, "tip");
    EXPECT_EQ(spec.lines.at(0).points, 11);
    EXPECT_EQ(spec.output.frames, 0);
  }
}

TEST(CaseFile, FillsInDefaults) {
  const CaseFile file = read_sample(space_case);
  EXPECT_FALSE(file.spec().gas);
  EXPECT_FALSE(file.spec().time.step);
  EXPECT_EQ(file.spec().bodies.at(0).angular_velocity, (Point{1, 2, 3}));
  EXPECT_EQ(file.spec().bodies.at(0).thickness, 1);
  for (const char* line :
       {"format = 1\n", "spectral_radius = 0.5\n", "horizon = 2.5\n", "support = \"box\"\n",
        "velocity = [0.0, 0.0, 0.0]\n", "frames = 30\n"}) {
    EXPECT_PRED2(mentions, file.resolved(), line);
  }
}

TEST(CaseFile, ResolvedCaseResolvesToItself) {
  std::vector<CaseFile> files{read_sample(plane_case), read_sample(space_case)};
  for (const auto& example :
       std::filesystem::directory_iterator(SHARDWAVE_SOURCE_DIR "/examples")) {
    if (example.path().extension() == ".toml") files.push_back(CaseFile::read(example));
  }
  EXPECT_GT(files.size(), 2U);
  for (const CaseFile& file : files) {
    EXPECT_EQ(read_sample(file.resolved()).resolved(), file.resolved());
  }
}

TEST(CaseFile, ManualNamesEveryKey) {
  const std::string manual = read_text_file(SHARDWAVE_SOURCE_DIR "/docs/case-file.md", 1 << 20);
  const DocumentNode root = parse_toml(read_sample(plane_case).resolved(), "resolved");
  std::vector<const DocumentNode*> pending{&root};
  while (!pending.empty()) {
    const DocumentNode* node = pending.back();
    pending.pop_back();
    for (const DocumentNode& child : node->children) pending.push_back(&child);
    if (node != &root && node->kind != DocumentNode::Kind::table && node->key[0] > '9') {
      EXPECT_TRUE(mentions(manual, node->key + "`") || mentions(manual, node->key + "]]"))
          << node->key;
    }
  }
}

TEST(CaseFile, OverridesReplaceAndAdd) {
  const Case spec =
      read_sample(plane_case, {"body.0.spacing=1 mm", "body.0.velocity.1 = 5", "title=a = b",
                               "gas.elements=[8, 4]", "gauge.1.name=new", "gauge.1.at=[0, 0]",
                               "time.end=1", "time.end=.5"})
          .spec();
  EXPECT_EQ(spec.bodies.at(0).spacing, 1e-3);
  EXPECT_EQ(spec.bodies.at(0).velocity[1], 5);
  EXPECT_EQ(spec.title, "a = b");
  EXPECT_EQ(spec.gas.value_or(GasSpec{}).elements, (std::array{8, 4, 1}));
  EXPECT_EQ(spec.gauges.at(1).name, "new");
  EXPECT_EQ(spec.time.end, 0.5);
}

TEST(CaseFile, OverridesMakeMissingTables) {
  const Case spec =
      read_sample(space_case, {"solid.order=1", "tracker.0.name=end", "tracker.0.at=[0, 0, 1]",
                               "gas={ min = [0, 0, 0], max = [1, 2, 0.1], elements = [1, 1, 1] }",
                               "gas.spacing=25 cm", "gas.pressure=1 bar", "gas.density=1",
                               "gas.boundary=Open", "gas.boundary.z_min=wall"})
          .spec();
  const GasSpec gas = spec.gas.value_or(GasSpec{});
  EXPECT_EQ(spec.solid.order, 1);
  EXPECT_EQ(spec.trackers.at(0).at, (Point{0, 0, 1}));
  EXPECT_EQ(gas.elements, (std::array{4, 8, 1}));
  EXPECT_EQ(gas.boundary[2][0].kind, BoundaryKind::wall);
  EXPECT_EQ(gas.boundary[2][1].kind, BoundaryKind::open);
}

TEST(CaseFile, LocatesLaterErrors) {
  const CaseFile file = read_sample(space_case, {"solid.horizon=2"});
  const auto located = [&](const char* key) {
    return std::string(file.locate({key, "why"}).what());
  };
  EXPECT_EQ(located("body.0.spacing"), "case.toml:12: body.0.spacing: why");
  EXPECT_EQ(located("body.0.velocity"), "case.toml:8: body.0.velocity: why");
  EXPECT_EQ(located("time.step"), "case.toml:2: time.step: why");
  EXPECT_EQ(located("solid.horizon"), "--set solid.horizon=2: solid.horizon: why");
  EXPECT_EQ(located(""), "why");
}

}  // namespace
}  // namespace shardwave
