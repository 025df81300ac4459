/// The nodes that a constraint or a load acts on, and its value on each.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "model/errors.hpp"
#include "model/mesh.hpp"
#include "solid/nodes/nodes.hpp"

namespace shardwave {

template <int D>
std::vector<int> nodes_inside(const Nodes<D>& nodes, std::size_t body, const Shape& shape,
                              const std::string& member) {
  std::vector<int> inside;
  for (const int i : nodes.nodes_in(nodes.bodies[body])) {
    // Rounding must not decide about a node on the surface.
    const double distance = signed_distance(shape, resized<3>(nodes.position(i)), D);
    if (distance <= 1e-9 * nodes.spacing[i]) inside.push_back(i);
  }
  if (!on_any_rank(!inside.empty())) {
    throw InputError(body_key(body, member + ".shape"),
                     "no node of the body starts inside this shape; nodes lie half a spacing "
                     "below a solid's surface, and on the middle of a shell or beam");
  }
  return inside;
}

/// Collective. `chooser` is a constraint or a load. Throws InputError if it has no node.
template <int D, class Chooser>
std::vector<int> chosen_nodes(const Nodes<D>& nodes, std::span<const Body> bodies, std::size_t body,
                              const Chooser& chooser, const std::string& member) {
  if (chooser.set.empty()) return nodes_inside(nodes, body, chooser.shape, member);
  const Mesh& mesh = *bodies[body].mesh;
  const std::vector<int>& cells =
      (bodies[body].is_thin() ? mesh.thin.node_sets : mesh.sets).at(chooser.set);
  std::vector<int> chosen = nodes.nodes_in(nodes.bodies[body]);
  std::erase_if(chosen, [&](int i) { return !std::ranges::binary_search(cells, nodes.cell[i]); });
  if (!on_any_rank(!chosen.empty())) {
    throw InputError(body_key(body, member + ".set"), "every node of this set is subtracted");
  }
  return chosen;
}

/// A value on one degree of freedom of one node, which rises linearly from zero over `ramp`.
struct NodalValue {
  int node;
  int freedom;
  double value;
  double ramp;
  /// The displacement and the working force when the work was last added up.
  double displacement = 0;
  double force = 0;

  double at(double time) const { return time < ramp ? value * time / ramp : value; }

  /// Returns the work since the last call, by the trapezoidal rule.
  template <int D>
  double work_until_now(const Nodes<D>& nodes, double force_now) {
    const double now = nodes.displacement[freedom][nodes.primary[node]];
    const double work = (force + force_now) / 2 * (now - displacement);
    displacement = now;
    force = force_now;
    return work;
  }
};

}  // namespace shardwave
