/// Small steel bodies for tests.
#pragma once

#include <gtest/gtest.h>

#include "measured.hpp"
#include "solid/assembly/make_solid.hpp"
#include "solid/elements/peridynamic/bond_forces.hpp"
#include "solid/elements/peridynamic/lattice/parts.hpp"

namespace shardwave {

inline constexpr double mm = 1e-3;

inline Material steel(const FlowSpec& flow = {}, const FailureSpec& failure = {}) {
  return {"steel", 7870, 200e9, 0.29, flow, failure};
}

/// At a spacing of 1 mm.
inline Body body_of(const Shape& shape, const Material& material = steel()) {
  Body body;
  body.name = "part";
  body.material = material;
  body.shape = shape;
  body.spacing = mm;
  return body;
}

/// With this many nodes along each axis, from the origin.
inline Body block_of(const Point& nodes, const Material& material = steel()) {
  return body_of(Box{{}, mm * nodes}, material);
}

/// Everything between two values of x.
inline Shape slab(double from, double to) { return Box{{from, -1, -1}, {to, 1, 1}}; }

template <int D>
SolidSolver<D> solver_of(const Body& body, const SolidSpec& spec = {}) {
  return make_solid<D>({&body, 1}, spec, {}, {});
}

template <int D>
const BondForces<D>& bond_forces(const SolidSolver<D>& solid) {
  return dynamic_cast<const BondForces<D>&>(*solid.elements().at(0));
}

template <int D, class Visit>
void for_each_node(const Nodes<D>& nodes, const Visit& visit) {
  for (const NodeRange& body : nodes.bodies) {
    for (int i = body.begin; i < body.end; ++i) visit(i, nodes.reference.template vec<D>(i));
  }
}

/// Takes even steps, and calls watch(time) after each.
template <int D, class Watch>
void run_solid(SolidSolver<D>& solid, double duration, const Watch& watch) {
  for (double time = 0; time < duration;) {
    const double dt = min(solid.stable_step(), duration - time);
    solid.step(dt);
    time = dt == duration - time ? duration : time + dt;
    watch(time);
  }
}

template <int D>
void run_solid(SolidSolver<D>& solid, double duration) {
  run_solid(solid, duration, [](double /*time*/) {});
}

/// The bonds of one body, moved by hand.
template <int D>
struct Specimen {
  explicit Specimen(const Body& body, const SolidSpec& spec = {})
      : nodes({&body, 1}, place_nodes), forces(nodes, {&body, 1}, spec) {}

  /// Sets each node's displacement to move(i, X), in one step.
  template <class Move>
  void displace(const Move& move, bool commit = true) {
    for_each_node(nodes, [&](int i, const Vec<double, D>& at) {
      nodes.displacement.at(i).set(0, move(i, at));
    });
    forces.evaluate(nodes.displacement, 1, commit);
  }

  Vec<double, D> force(int node) const {
    return make_vec<D>([&](int k) { return forces.force(k)[node]; });
  }

  Nodes<D> nodes;
  BondForces<D> forces;
};

}  // namespace shardwave
