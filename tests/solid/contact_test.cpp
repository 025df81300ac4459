#include <random>

#include "solid/contact/near_points.hpp"
#include "solid/solid_cases.hpp"
#include "solid/survey.hpp"

namespace shardwave {
namespace {

template <int D>
void expect_bars_to_trade_velocities() {
  constexpr double speed = 10;
  const double depth = D == 3 ? 3 * mm : 0;
  const std::vector<Body> bars = [&] {
    Body first = body_of(Box{{-80 * mm, 0, 0}, {0, 4 * mm, depth}});
    first.velocity = {speed, 0, 0};
    return std::vector{first, body_of(Box{{0.01 * mm, 0, 0}, {80.01 * mm, 4 * mm, depth}})};
  }();
  SolidSolver<D> solid = make_solid<D>(bars, {}, {}, {});
  const Nodes<D>& nodes = solid.nodes();
  const BodyTotals start = body_totals(solid, nodes.bodies[0]);
  BodyTotals first;
  BodyTotals second;
  double overlap = 0;
  run_solid(solid, 5e-5, [&](double /*time*/) {
    first = body_totals(solid, nodes.bodies[0]);
    second = body_totals(solid, nodes.bodies[1]);
    EXPECT_LT(norm(first.momentum + second.momentum - start.momentum), 1e-12 * start.momentum[0]);
    overlap = max(overlap, body_bounds(nodes, nodes.bodies[0]).max[0] -
                               body_bounds(nodes, nodes.bodies[1]).min[0]);
  });
  EXPECT_NEAR(measured("struck bar's speed", second.momentum[0] / second.mass / speed - 1), 0,
              0.05);
  EXPECT_LT(overlap, 0.02 * mm);
  const double energy =
      first.kinetic_energy + second.kinetic_energy + bond_forces(solid).energies().internal;
  EXPECT_LT(measured("energy kept", energy / start.kinetic_energy), 1);
  EXPECT_NEAR((first.kinetic_energy + second.kinetic_energy + solid.internal_energy()) /
                  start.kinetic_energy,
              1, 2e-3);
}

TEST(Contact, BarsTradeVelocitiesIn2D) { expect_bars_to_trade_velocities<2>(); }
TEST(Contact, BarsTradeVelocitiesIn3D) { expect_bars_to_trade_velocities<3>(); }

TEST(Contact, ABlockWhoseNodesDoNotLineUpIsStoppedToo) {
  std::vector<Body> bodies{body_of(Box{{0.3 * mm, 2 * mm, 0}, {7.3 * mm, 9 * mm, 0}}),
                           body_of(Box{{-9 * mm, -3 * mm, 0}, {18 * mm, 0, 0}})};
  bodies[0].velocity = {0, -200, 0};
  bodies[1].spacing = 1.5 * mm;
  bodies[1].fixed = true;
  SolidSolver<2> solid = make_solid<2>(bodies, {}, {}, {});
  run_solid(solid, 3e-5, [&](double) {
    EXPECT_GT(body_bounds(solid.nodes(), solid.nodes().bodies[0]).min[1], -0.5 * mm);
  });
  EXPECT_GT(body_totals(solid, solid.nodes().bodies[0]).momentum[1], 0);
}

/// A block is pressed down as it slides, and loses μ times the pressing impulse.
TEST(Contact, FrictionOnAWallIsCoulombs) {
  Body block = block_of({16, 4, 0});
  block.velocity = {20, 0, 0};
  block.loads = {{slab(-1, 1), {0, -2e5, 0}, 1e-5}};
  SolidSolver<2> solid = make_solid<2>({&block, 1}, {}, {}, {{{}, {0, 1, 0}, 0.3}});
  const NodeRange all = solid.nodes().bodies[0];
  const double before = body_totals(solid, all).momentum[0];
  run_solid(solid, 5e-5);
  EXPECT_NEAR((before - body_totals(solid, all).momentum[0]) / (0.3 * 2e5 * 4.5e-5), 1, 0.02);
}

TEST(Contact, FrictionBetweenBodiesIsCoulombs) {
  // The slide is a hundredth of the spacing: over a longer one, the spheres' bumps add to it.
  std::vector<Body> bodies{block_of({16, 4, 0}),
                           body_of(Box{{-4 * mm, -2 * mm, 0}, {20 * mm, 0, 0}})};
  bodies[0].velocity = {0.25, 0, 0};
  bodies[0].loads = {{slab(-1, 1), {0, -2e3, 0}, 1e-5}};
  bodies[1].fixed = true;
  SolidSolver<2> solid = make_solid<2>(bodies, {.friction = 0.5}, {}, {});
  const NodeRange all = solid.nodes().bodies[0];
  const double before = body_totals(solid, all).momentum[0];
  run_solid(solid, 5e-5);
  EXPECT_NEAR((before - body_totals(solid, all).momentum[0]) / (0.5 * 2e3 * 4.5e-5), 1, 0.05);
}

TEST(Contact, AShutCrackCarriesCompression) {
  // The halves are torn apart, and then driven together until they would overlap by 2 mm.
  Body bar = block_of({40, 6, 0}, steel({}, PrincipalStressFailureSpec{2e9}));
  const auto overlap = [&](bool contact) {
    auto solid = solver_of<2>(bar, {.contact = contact});
    Nodes<2>& nodes = solid.nodes();
    const auto set_velocities = [&](double speed) {
      for_each_node(nodes, [&](int i, const Vec<double, 2>& at) {
        nodes.velocity.at(i).set(0, Vec<double, 2>{at[0] > 20 * mm ? speed : -speed, 0});
      });
    };
    set_velocities(2000);
    run_solid(solid, 4e-7);
    EXPECT_GT(solid.broken_links(), 0);
    set_velocities(-15);
    run_solid(solid, 1.2e-4);
    return nodes.displacement[0][nearest_node(nodes, {})] -
           nodes.displacement[0][nearest_node(nodes, {1, 0, 0})];
  };
  EXPECT_GT(overlap(false), 1.5 * mm);
  EXPECT_LT(overlap(true), 0.5 * mm);
}

TEST(NearPairs, AreThoseThatComparingAllWouldFind) {
  std::mt19937 random(5);
  std::vector<Point> points(1500);
  for (Point& point : points)
    point = make_vec<3>([&](int) { return std::uniform_real_distribution<double>(-5, 5)(random); });
  const auto near = [&](int a, int b) { return norm(points[a] - points[b]) < 1; };
  std::size_t expected = 0;
  for (int a = 0; a < 1500; ++a) {
    for (int b = 0; b < a; ++b) expected += near(a, b) ? 1 : 0;
  }
  EXPECT_EQ(near_pairs<3>(points, 1, near).size(), expected);
}

}  // namespace
}  // namespace shardwave
