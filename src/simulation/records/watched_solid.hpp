/// The solid as the records see it: in three dimensions, with what they all know of its bodies.
#pragma once

#include "model/body_form.hpp"
#include "model/case.hpp"
#include "solid/solid_solver.hpp"

namespace shardwave {

template <int D>
struct WatchedSolid {
  /// Both arguments must outlive it.
  WatchedSolid(const Case& case_spec, SolidSolver<D>& solver)
      : spec(case_spec), solid(solver), nodes(solver.nodes()), debris(1, nodes.slots) {
    for (int b = 0; b < std::ssize(spec.bodies); ++b) {
      forms.emplace_back(spec.bodies[b], D);
      members.push_back(nodes.nodes_in(nodes.bodies[b]));
      if (!spec.bodies[b].fixed && spec.bodies[b].host < 0) bodies.push_back(b);
    }
  }

  static Point at(const NodeArray& array, int node) { return resized<3>(array.vec<D>(node)); }
  Point start(int node) const { return at(nodes.reference, node); }
  Point displacement(int node) const { return at(nodes.displacement, node); }

  /// The first of the nodes that shells or beams have at one vertex; in a solid, the node itself.
  int first_at_vertex(int node) const { return nodes.first_at_vertex[node]; }
  /// The area of shell that a node stands for.
  double area(int node) const { return nodes.volume[node] / (2 * nodes.radius[node]); }

  /// Collective. See Connections::held_axes.
  std::vector<std::uint8_t> held_axes() const { return solid.connections().held_axes(nodes); }

  const Case& spec;
  SolidSolver<D>& solid;
  Nodes<D>& nodes;

  /// For each body: its form, and this rank's nodes.
  std::vector<BodyForm> forms;
  std::vector<std::vector<int>> members;
  /// The bodies that have records: all but the fixed ones and the bars of solids.
  std::vector<int> bodies;
  /// It is 1 for a node of a small piece that has come away, whose motion is no longer deflection.
  NodeArray debris;
};

}  // namespace shardwave
