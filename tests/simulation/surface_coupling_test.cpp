/// Bodies coast through air, to which they are coupled through their surfaces.
#include "simulation/written_cases.hpp"

namespace shardwave {
namespace {

/// The body has 1.2 kg/m², starts at 30 m/s, and crosses two cells in the millisecond of the run.
/// Its waves do not come round the tube in that time.
void expect_coasting(const RecordedRun& run) {
  ASSERT_EQ(run.file.spec().coupling.method, CouplingMethod::surface);
  const double mass = run.simulation->size().solid_mass;
  const Measurements& first = run.rows.front();
  const auto energy = [](const Measurements& row) {
    return row.gas.energy + row.solid_kinetic_energy + row.solid_internal_energy;
  };
  for (const Measurements& row : run.rows) {
    EXPECT_NEAR(row.gas.mass / first.gas.mass, 1, 1e-12);
    EXPECT_NEAR(row.gas.momentum[0] / mass + row.bodies[0].velocity[0], 30, 1e-9);
    // The scale is the body's energy, since the heat of the air would hide any error.
    EXPECT_NEAR(energy(row), energy(first), 0.005 * first.solid_kinetic_energy);
  }
  // By acoustics each face meets a pressure of ρ c v. The terms in v² cancel between the faces.
  const double impedance = std::sqrt(1.4 * 1e5 * 1.2);
  const double speed = 30 * std::exp(-2 * impedance * 1e-3 / 1.2);
  EXPECT_NEAR(measured("speed", run.last().bodies[0].velocity[0] / speed), 1, 0.01);
}

TEST(SurfaceCoupling, ASolidPistonKeepsMomentumAndEnergyAndSlowsAsAcousticsSays) {
  expect_coasting(RecordedRun(R"(
dimension = 2
time.end = 1e-3
material.foam = { model = "elastic", density = 40, youngs_modulus = 2e7, poissons_ratio = 0 }

[gas]
min = [0, 0]
max = [0.8, 0.04]
spacing = 0.01
pressure = 1e5
density = 1.2
boundary = { x_min = "periodic", x_max = "periodic", y_min = "wall", y_max = "wall" }

[[body]]
name = "piston"
material = "foam"
shape = { type = "box", min = [0.392, 0], max = [0.422, 0.04] }
spacing = 0.01
velocity = [30, 0]
)"));
}

TEST(SurfaceCoupling, AShellKeepsMomentumAndEnergyAndSlowsAsAcousticsSays) {
  expect_coasting(RecordedRun(R"(
dimension = 3
time.end = 1e-3
material.foam = { model = "elastic", density = 400, youngs_modulus = 2e8, poissons_ratio = 0 }

[gas]
min = [0, 0, 0]
max = [0.8, 0.04, 0.04]
spacing = 0.01
pressure = 1e5
density = 1.2

[gas.boundary]
x_min = "periodic"
x_max = "periodic"
y_min = "wall"
y_max = "wall"
z_min = "wall"
z_max = "wall"

[[body]]
name = "plate"
material = "foam"
shape = { type = "rectangle", origin = [0.402, 0, 0], u = [0, 0.04, 0], v = [0, 0, 0.04] }
spacing = 0.02
thickness = 0.003
velocity = [30, 0, 0]
)"));
}

/// A disc, which the gas sees as steps, coasts in a closed box. No wave reaches the block in the
/// far corner, which is too soft to set the time step. `support` is a line of that block's table.
Point disc_velocity_with(const std::string& support) {
  const RecordedRun run(R"(
dimension = 2
time.end = 3e-4
material.foam = { model = "elastic", density = 40, youngs_modulus = 2e7, poissons_ratio = 0 }
material.soft = { model = "elastic", density = 400, youngs_modulus = 1e6, poissons_ratio = 0 }

[gas]
min = [0, 0]
max = [0.8, 0.16]
spacing = 0.01
pressure = 1e5
density = 1.2

[[body]]
name = "disc"
material = "foam"
shape = { type = "sphere", center = [0.123, 0.081], radius = 0.027 }
spacing = 0.006
velocity = [30, 10]

[[body]]
name = "block"
material = "soft"
shape = { type = "box", min = [0.72, 0.06], max = [0.76, 0.1] }
spacing = 0.01
)" + support);
  EXPECT_EQ(run.file.spec().coupling.method, CouplingMethod::surface);
  return run.last().bodies[0].velocity;
}

TEST(SurfaceCoupling, ABodysLoadDoesNotDependOnTheSupportsOfAnother) {
  const Point beside_free_block = disc_velocity_with("");
  EXPECT_LT(beside_free_block[0], 29.9);
  EXPECT_LT(norm(disc_velocity_with("fixed = true") - beside_free_block), 1e-10);
}

}  // namespace
}  // namespace shardwave
