/// Bodies whose nodes come from the cells of a mesh, or fill a surface.

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "model/mesh.hpp"
#include "solid/elements/peridynamic/lattice/lattice.hpp"
#include "solid/fragments.hpp"
#include "solid/survey.hpp"

namespace shardwave {
namespace {

const Material mesh_steel{"steel", 8000, 200e9, 0.25, {}, {}};

Body body_of(Mesh mesh) {
  Body body;
  body.material = mesh_steel;
  body.shape = mesh.bounds;
  body.mesh = std::make_shared<Mesh>(std::move(mesh));
  return body;
}

/// The six tetrahedra of each box of a grid, whose corner (i, j, k) is at place({i, j, k}).
template <class Place>
Mesh tetrahedra(const Vec<int, 3>& boxes, const Place& place) {
  Mesh mesh;
  for (int n = 0; n < boxes[0] * boxes[1] * boxes[2]; ++n) {
    std::array axes{0, 1, 2};
    do {
      Vec<int, 3> index{n % boxes[0], n / boxes[0] % boxes[1], n / boxes[0] / boxes[1]};
      const Point first = place(index);
      const auto edge = make_vec<3>([&](int k) {
        ++index[axes[k]];
        return place(index) - first;
      });
      mesh.cells.push_back({first + 0.25 * (edge[0] + edge[1] + edge[2]),
                            abs(dot(edge[0], cross(edge[1], edge[2]))) / 6});
    } while (std::next_permutation(axes.begin(), axes.end()));
  }
  return mesh;
}

/// Shaken at random, and graded along x by a factor of four.
Mesh irregular_mesh() {
  return tetrahedra({8, 4, 4}, [](const Vec<int, 3>& index) {
    std::mt19937 random(index[0] + 16 * index[1] + 256 * index[2]);
    Point at = make_vec<3>([&](int k) { return index[k] + 0.4 * (random() / 4294967296.0 - 0.5); });
    at[0] = 2.5 * std::exp(0.2 * at[0]);
    return at;
  });
}

/// Boxes of one size, in an order that has nothing to do with their places.
Mesh shuffled_boxes(const Vec<int, 3>& boxes, const Point& size) {
  Mesh mesh;
  for (int n = 0; n < boxes[0] * boxes[1] * boxes[2]; ++n) {
    const std::array index{n % boxes[0], n / boxes[0] % boxes[1], n / boxes[0] / boxes[1]};
    mesh.cells.push_back({make_vec<3>([&](int k) { return (index[k] + 0.5) * size[k]; }),
                          size[0] * size[1] * size[2]});
  }
  std::ranges::shuffle(mesh.cells, std::mt19937(1));
  return mesh;
}

/// The cells with x below `at` get the material, and are the set "left".
Body with_left_part(Mesh mesh, double at, const Material& material) {
  for (int c = 0; c < std::ssize(mesh.cells); ++c) {
    if (mesh.cells[c].centroid[0] < at) mesh.sets["left"].push_back(c);
  }
  Body body = body_of(std::move(mesh));
  body.groups = {{"left", material}};
  return body;
}

SolidSolver<3> solver_of(const Body& body) { return make_solid<3>({&body, 1}, {}, {}, {}); }

/// The frame after one step that stretches the body along x.
SolidFrame stretched(const Body& body, double strain) {
  SolidSolver<3> solid = solver_of(body);
  Nodes<3>& nodes = solid.nodes();
  const double dt = solid.stable_step();
  for (int i = 0; i < nodes.slots; ++i) nodes.velocity[0][i] = strain * nodes.reference[0][i] / dt;
  solid.step(dt);
  return solid_frame(solid);
}

TEST(MeshBody, IrregularAndStretchedCellsAllGetQuadraticWeights) {
  for (const Mesh& mesh : {irregular_mesh(), shuffled_boxes({6, 6, 6}, {1, 1, 3}),
                           shuffled_boxes({6, 6, 9}, {3, 3, 1})}) {
    const Fallbacks fallbacks = solver_of(body_of(mesh)).diagnostics().fallbacks;
    EXPECT_EQ(fallbacks.at("linear_weights"), 0);
    EXPECT_EQ(fallbacks.at("free_particles"), 0);
  }
}

TEST(MeshBody, ALatticeKeepsItsSpacingAndGoesInRowsAlongItsLongestSide) {
  const Body body = body_of(shuffled_boxes({3, 12, 4}, {2, 2, 2}));
  const Nodes<3> nodes({&body, 1}, place_nodes);
  for (int n = 0; n < 3 * 12 * 4; ++n) {
    EXPECT_DOUBLE_EQ(nodes.spacing[nodes.bodies[0].begin + n], 2);
    EXPECT_EQ(nodes.reference[1][nodes.bodies[0].begin + n], 1 + 2 * (n % 12));
  }
}

TEST(MeshBody, UniformStrainGivesTheExactStressAtEveryNode) {
  constexpr double strain = 1e-7;
  // For ν = ¼, λ = μ = 0.4 E.
  const double lateral = 0.4 * mesh_steel.youngs_modulus * strain;
  const SolidFrame frame = stretched(body_of(irregular_mesh()), strain);
  ASSERT_EQ(frame.stress.size(), 768U);
  for (const auto& stress : frame.stress) {
    for (int k = 0; k < 6; ++k) {
      EXPECT_NEAR(stress[k] / lateral, k == 0 ? 3 : k < 3 ? 1 : 0, 1e-5);
    }
  }
}

TEST(MeshBody, EachGroupHasTheStressOfItsOwnMaterialAndPaddingStaysHidden) {
  constexpr double strain = 1e-7;
  const Material soft{"soft", 1000, 2e9, 0.25, {}, {}};
  Body body = with_left_part(shuffled_boxes({14, 3, 3}, {1, 1, 1}), 7, soft);
  const SolidFrame frame = stretched(body, strain);
  ASSERT_EQ(frame.stress.size(), 126U);
  for (std::size_t n = 0; n < frame.stress.size(); ++n) {
    const double x = frame.position[n][0];
    if (x > 7 && x < 9) continue;  // these have bonds of both materials
    const double modulus = (x < 7 ? soft : mesh_steel).youngs_modulus;
    EXPECT_NEAR(frame.stress[n][0] / (1.2 * modulus * strain), 1, 1e-5);
  }
  const SolidSolver<3> solid = make_solid<3>({&body, 1}, {.bonds = BondSet::all}, {}, {});
  EXPECT_EQ(bond_forces(solid).bonds().table.pair_count, ((5 * 14 - 6) * 9 * 9 - 126) / 2);
  EXPECT_EQ(solid.diagnostics().fallbacks.at("free_particles"), 0);
  const std::vector<Fragment> fragments = find_fragments(solid, {&body, 1});
  ASSERT_EQ(fragments.size(), 1U);
  EXPECT_EQ(fragments[0].nodes, 126);
  EXPECT_DOUBLE_EQ(fragments[0].mass, 63 * (1000 + 8000));
}

TEST(MeshBody, ASetPicksTheNodesOfAConstraint) {
  Body body = with_left_part(irregular_mesh(), 4, mesh_steel);
  body.constraints.push_back({{}, {3.0, {}, {}}, 0, "left"});
  const SolidFrame frame = solid_frame(solver_of(body));
  for (std::size_t n = 0; n < frame.position.size(); ++n) {
    EXPECT_EQ(frame.velocity[n][0], frame.position[n][0] < 4 ? 3 : 0);
  }
}

/// Random velocities excite every mode. An unstable one would grow without bound, while in a stable
/// run the kinetic energy never exceeds what it starts with.
TEST(MeshBody, AFreeVibrationIsStableAtTheAutomaticStep) {
  const Material foam{"foam", 50, 1e7, 0.25, {}, {}};
  const Material lead{"lead", 11000, 16e9, 0.44, {}, {}};
  for (const Body& body :
       {body_of(irregular_mesh()), body_of(shuffled_boxes({6, 6, 6}, {1, 1, 3})),
        with_left_part(irregular_mesh(), 5, foam), with_left_part(irregular_mesh(), 5, lead)}) {
    SolidSolver<3> solid = solver_of(body);
    const NodeRange range = solid.nodes().bodies[0];
    std::mt19937 random(2);
    for (const int i : solid.nodes().nodes_in(range)) {
      for (int k = 0; k < 3; ++k) solid.nodes().velocity[k][i] = random() / 4294967296.0 - 0.5;
    }
    const double energy = body_totals(solid, range).kinetic_energy;
    for (int step = 0; step < 300; ++step) {
      solid.step(solid.stable_step());
      ASSERT_LE(body_totals(solid, range).kinetic_energy, energy) << "step " << step;
    }
  }
}

/// |x − c| + |y| + |z| ≤ radius, with its normals out, or in if `sense` is −1.
void add_octahedron(Mesh& mesh, double center, double radius, int sense = 1) {
  for (int octant = 0; octant < 8; ++octant) {
    const Point sign = make_vec<3>([&](int k) { return (octant >> k & 1) != 0 ? -1.0 : 1.0; });
    Triangle face{Point{center + sign[0] * radius, 0, 0}, Point{center, sign[1] * radius, 0},
                  Point{center, 0, sign[2] * radius}};
    if (sign[0] * sign[1] * sign[2] * sense < 0) std::swap(face[0], face[1]);
    mesh.surface.push_back(face);
  }
}

/// Nodes lie on whole coordinates, so rays run through corners and along edges.
TEST(MeshBody, ASurfaceIsFilledExactlyThoughRaysMeetItsEdges) {
  const auto count = [](Mesh mesh) {
    mesh.bounds = {{-4.5, -4.5, -4.5}, {4.5, 4.5, 4.5}};
    Body body = body_of(std::move(mesh));
    body.spacing = 1;
    return make_lattice(body, 3).size();
  };
  // The centred octahedral numbers are 1, 7, 25, 63, 129.
  Mesh mesh;
  add_octahedron(mesh, 0, 4.5);
  EXPECT_EQ(count(mesh), 129U);
  Mesh overlapping = mesh;
  add_octahedron(overlapping, 1, 2.5);
  EXPECT_EQ(count(overlapping), 129U);
  add_octahedron(mesh, 0, 2.5, -1);
  EXPECT_EQ(count(mesh), 129U - 25U);
  std::swap(mesh.surface[0][0], mesh.surface[0][1]);
  mesh.oriented = false;
  EXPECT_EQ(count(mesh), 129U - 25U);
}

}  // namespace
}  // namespace shardwave
