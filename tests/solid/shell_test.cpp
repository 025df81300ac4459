/// Patch tests, rigid rotation and the stable step of shells, on distorted and mixed meshes.
#include <numbers>

#include "math/hash.hpp"
#include "model/mesh.hpp"
#include "solid/survey.hpp"
#include "solid_cases.hpp"

namespace shardwave {
namespace {

enum class Tiles { quadrilaterals, triangles, mixed };

/// A unit square of 4 by 4 cells, whose inner nodes are shifted. All are lifted by up to `warp`.
Body distorted_plate(Tiles tiles, double thickness, double warp = 0) {
  Mesh mesh;
  for (int n = 0; n < 25; ++n) {
    const int row = n / 5;
    const auto noise = [&](int k) { return 2 * uniform_from(mix_bits(3 * n + k)) - 1; };
    const double shift = n % 5 % 4 != 0 && row % 4 != 0 ? 0.07 : 0;
    mesh.thin.nodes.push_back(
        {n % 5 / 4.0 + shift * noise(0), row / 4.0 + shift * noise(1), warp * noise(2)});
    if (n % 5 == 4 || row == 4) continue;
    if (tiles == Tiles::quadrilaterals || (tiles == Tiles::mixed && n % 2 == 0)) {
      mesh.thin.elements.push_back({{n, n + 1, n + 6, n + 5}, 4, n, thickness});
    } else {
      mesh.thin.elements.push_back({{n, n + 1, n + 6, n + 6}, 3, n, thickness});
      mesh.thin.elements.push_back({{n, n + 6, n + 5, n + 5}, 3, n, thickness});
    }
  }
  Body body = body_of(Box{{}, {1, 1, 0}});
  body.kind = BodyKind::shell;
  body.mesh = std::make_shared<Mesh>(std::move(mesh));
  return body;
}

class Shells : public testing::TestWithParam<Tiles> {};

/// The rim is moved as a uniform strain and curvature would; the inner nodes must follow.
TEST_P(Shells, PassThePatchTest) {
  constexpr double thickness = 0.05;
  constexpr double duration = 0.2;
  static constexpr double scale = 1e-9;
  const auto field = [](const Point& at) {
    const auto& [x, y, z] = at.entry;
    return scale * Point{2 * x + y, x - y, 20 * (x * x + x * y)};
  };
  Body body = distorted_plate(GetParam(), thickness);
  for (const Point& at : body.mesh->thin.nodes) {
    if (at[0] * (1 - at[0]) * at[1] * (1 - at[1]) != 0) continue;
    // The speeds rise throughout, so they end at twice the mean.
    const Point speed = (2 / duration) * field(at);
    const Point spin = (2 / duration * 20 * scale) * Point{at[0], -2 * at[0] - at[1], 0};
    body.constraints.push_back({Sphere{at, 1e-6},
                                {speed[0], speed[1], speed[2]},
                                duration,
                                "",
                                {spin[0], spin[1], spin[2]}});
  }
  SolidSolver<3> solid = solver_of<3>(body);
  const int steps = static_cast<int>(duration / solid.stable_step()) + 1;
  for (int step = 0; step < steps; ++step) solid.step(duration / steps);

  const double modulus = 200e9 / (1 - square(0.29));
  for_each_node(solid.nodes(), [&](int i, const Point& at) {
    EXPECT_LT(norm(solid.nodes().displacement.vec<3>(i) - field(at)), 0.01 * scale);
    const Point back = scale * Point{2 + 20 * thickness, -1, 1 + 10 * thickness};
    const auto stress = NodeMaterials(solid).at(i).stress;
    // The back has the greater stress.
    EXPECT_NEAR(stress[0], modulus * (back[0] + 0.29 * back[1]), 2e-3 * modulus * scale);
    EXPECT_NEAR(stress[3], modulus * (1 - 0.29) * back[2], 2e-3 * modulus * scale);
  });
}

TEST_P(Shells, HaveNoStressAfterARigidRotation) {
  constexpr int steps = 2000;
  const Point axis = unit_vector({1, 2, 3});
  Body body = distorted_plate(GetParam(), 0.01, 0.03);
  const double turn = 2 * std::tan(std::numbers::pi / 2 / steps);
  const double dt = 1e-6;
  body.constraints.push_back(
      {Sphere{{}, 9}, {}, 0, "", {turn / dt * axis[0], turn / dt * axis[1], turn / dt * axis[2]}});
  SolidSolver<3> solid = solver_of<3>(body, {.contact = false});
  for (int step = 0; step < steps; ++step) {
    solid.begin_step(dt);
    for_each_node(solid.nodes(), [&](int i, const Point& /*at*/) {
      const Point swing = turn * cross(axis, solid.nodes().position(i));
      solid.nodes().velocity.at(i).set(
          0, (1 / (dt * (1 + turn * turn / 4))) * (swing + turn / 2 * cross(axis, swing)));
    });
    solid.finish_step();
  }
  for_each_node(solid.nodes(), [&](int i, const Point& at) {
    EXPECT_LT(norm(solid.nodes().position(i) - (2 * dot(at, axis) * axis - at)), 1e-9);
    EXPECT_LT(NodeMaterials(solid).at(i).von_mises, 1e-7 * 200e9);
  });
}

/// Starts a free body at random velocities, and steps it at 99% of its limit. With no strain at the
/// start, each mode's velocity goes as a cosine if the step is stable. So the kinetic energy never
/// passes its first value, and on average the modes keep half of theirs.
void expect_steady_vibration(const Body& body) {
  constexpr int steps = 3000;
  SolidSolver<3> solid = solver_of<3>(body, {.contact = false});
  for_each_node(solid.nodes(), [&](int i, const Point& /*at*/) {
    solid.nodes().velocity.at(i).set(
        0, make_vec<3>([&](int k) { return 1e-4 * uniform_from(mix_bits(999 + 3 * i + k)); }));
  });
  const auto totals = [&] { return body_totals(solid, solid.nodes().bodies[0]); };
  const BodyTotals first = totals();
  const double of_drift = dot(first.momentum, first.momentum) / (2 * first.mass);
  const double of_modes = first.kinetic_energy - of_drift;
  const double dt = 0.99 * solid.step_limit();
  double most = 0;
  double mean = 0;
  for (int step = 0; step < steps; ++step) {
    solid.step(dt);
    const double share = (totals().kinetic_energy + solid.spin_energy() - of_drift) / of_modes;
    if (!(share <= most)) most = share;
    mean += share / steps;
  }
  EXPECT_LT(most, 1.001);
  // Rigid rotation keeps all of its energy, and it is 3 of about 70 modes.
  EXPECT_GT(mean, 0.47);
  EXPECT_LT(mean, 0.65);
  EXPECT_LT(norm(totals().momentum - first.momentum), 1e-10 * norm(first.momentum));
}

TEST_P(Shells, KeepTheirEnergyAndMomentumAtTheLimitOfTheStep) {
  for (const double thickness : {0.001, 0.05, 0.5}) {
    SCOPED_TRACE(thickness);
    expect_steady_vibration(distorted_plate(GetParam(), thickness, 0.03));
  }
}

TEST_P(Shells, AreStableWhenSlenderShearedTaperedOrWarped) {
  // How much x is stretched, sheared along y, and widened along y; and the warp.
  for (const auto& [stretch, shear, taper, warp] : {std::array{8.0, 0.0, 0.0, 0.0},
                                                    {1, 4, 0, 0},
                                                    {4, 12, 0, 0},
                                                    {1, 0, 8, 0},
                                                    {1, 0, 0, 0.05}}) {
    for (const double thickness : {0.02, 0.2}) {
      SCOPED_TRACE(testing::PrintToString(std::array{stretch, shear, taper, warp, thickness}));
      Body body = distorted_plate(GetParam(), thickness, warp);
      Mesh mesh = *body.mesh;
      for (Point& at : mesh.thin.nodes) at[0] = (stretch + taper * at[1]) * at[0] + shear * at[1];
      body.mesh = std::make_shared<Mesh>(std::move(mesh));
      expect_steady_vibration(body);
    }
  }
}

/// A trapezoid with parallel sides a and b has its centroid (a + 2 b) / 3 (a + b) of the way to b.
TEST(TaperedShells, HaveTheirTrueCentreOfMass) {
  Mesh mesh;
  mesh.thin.nodes = {{0, 0, 0}, {1, 0, 0}, {0.6, 1, 0}, {0.4, 1, 0}};
  Body body = distorted_plate(Tiles::quadrilaterals, 0.01);
  for (int first = 0; first < 4; ++first) {
    mesh.thin.elements = {{{first, (first + 1) % 4, (first + 2) % 4, (first + 3) % 4}, 4, 1, 0.01}};
    body.mesh = std::make_shared<Mesh>(mesh);
    const SolidSolver<3> solid = solver_of<3>(body);
    Point moment{};
    for_each_node(solid.nodes(),
                  [&](int i, const Point& at) { moment += solid.nodes().mass[i] * at; });
    EXPECT_LT(norm((1 / (7870 * 0.01 * 0.6)) * moment - Point{0.5, 1.4 / 3.6, 0}), 1e-12);
  }
}

INSTANTIATE_TEST_SUITE_P(Meshes, Shells,
                         testing::Values(Tiles::quadrilaterals, Tiles::triangles, Tiles::mixed));

}  // namespace
}  // namespace shardwave
