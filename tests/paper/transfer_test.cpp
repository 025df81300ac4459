#include "paper/coupling/volume/transfer.hpp"

#include <rapidcheck.h>

#include <random>

#include "solid/solid_cases.hpp"

namespace shardwave {
namespace {

using Vector = Vec<double, 2>;

/// A block of nodes, moved at random, in a grid of uneven elements 12 mm wide.
struct Immersion {
  Immersion(unsigned seed, BoundaryKind kind)
      : random(seed),
        nodes({&body, 1}, place_nodes),
        grid(sides(kind)),
        transfer(grid, sides(kind)) {
    grid.axes = {axis(kind), axis(kind)};
    for_each_node(nodes, [&](int i, const Vector&) {
      nodes.displacement.at(i).set(0, 0.5 * mm * any_vector());
    });
    transfer.locate(nodes, nodes.mass, 0);
  }

  Vector any_vector() {
    return make_vec<2>([&](int) { return std::uniform_real_distribution<double>(-1, 1)(random); });
  }

  SplineAxis axis(BoundaryKind kind) {
    return {{0, (2 + any_vector()[0]) * mm, 4 * mm, (8 + any_vector()[0]) * mm, 12 * mm},
            kind == BoundaryKind::periodic};
  }

  static GasSpec sides(BoundaryKind kind) {
    GasSpec spec;
    spec.box.max = {12 * mm, 12 * mm, 0};
    spec.elements = {4, 4, 1};
    for (auto& pair : spec.boundary) pair[0].kind = pair[1].kind = kind;
    return spec;
  }

  std::mt19937 random;
  Body body = block_of({12, 12, 0});
  Nodes<2> nodes;
  GasGrid<2> grid;
  Transfer<2> transfer;
};

TEST(TransferProperties, WeightsAreAPartitionOfUnity) {
  EXPECT_TRUE(rc::check([](unsigned seed) {
    Immersion immersion(seed, BoundaryKind::periodic);
    Transfer<2>& transfer = immersion.transfer;
    const std::vector<Vector> ones(transfer.points().size(), {1, 1});
    const double error = transfer.gather<Parity::odd>(
        [&](int place, const ControlPatch<2>& patch) {
          return norm(interpolate(transfer.stencil(place), patch) - Vector{1, 1}) +
                 mm * norm(interpolate(transfer.slope_stencil(place, 0), patch));
        },
        ones);
    RC_ASSERT(transfer.places() == 144);
    RC_ASSERT(error < 1e-12);
  }));
}

TEST(TransferProperties, SpreadingIsTheAdjointOfInterpolation) {
  EXPECT_TRUE(rc::check([](unsigned seed) {
    Immersion immersion(
        seed, *rc::gen::element(BoundaryKind::wall, BoundaryKind::no_slip, BoundaryKind::open));
    Transfer<2>& transfer = immersion.transfer;
    std::vector<Vector> velocity(transfer.points().size());
    std::vector<Vector> force(transfer.places());
    for (auto* values : {&velocity, &force})
      std::ranges::generate(*values, [&] { return immersion.any_vector(); });
    std::vector<Vector> spread = velocity;
    transfer.spread<Parity::odd>([&](int place) { return force[place]; },
                                 [&](int point, const Vector& sum) { spread[point] = sum; });
    double power = transfer.gather<Parity::odd>(
        [&](int place, const ControlPatch<2>& patch) {
          return dot(force[place], interpolate(transfer.stencil(place), patch));
        },
        velocity);
    for (std::size_t point = 0; point < spread.size(); ++point)
      power -= dot(spread[point], velocity[point]);
    RC_ASSERT(abs(power) < 1e-12);
  }));
}

TEST(Transfer, NoGasCrossesAWallAndNodesOutsideTakeNoPart) {
  Immersion immersion(1, BoundaryKind::wall);
  Nodes<2>& nodes = immersion.nodes;
  Transfer<2>& transfer = immersion.transfer;
  for_each_node(
      nodes, [&](int i, const Vector& at) { nodes.displacement[0][i] = at[0] < mm ? -at[0] : 1; });
  EXPECT_TRUE(transfer.locate(nodes, nodes.mass, 0));
  EXPECT_FALSE(transfer.locate(nodes, nodes.mass, 0));
  EXPECT_EQ(transfer.places(), 12);
  const std::vector<Vector> wind(transfer.points().size(), {1, 0});
  EXPECT_LT(transfer.gather<Parity::odd>(
                [&](int place, const ControlPatch<2>& patch) {
                  return norm(interpolate(transfer.stencil(place), patch));
                },
                wind),
            1e-14);
}

}  // namespace
}  // namespace shardwave
