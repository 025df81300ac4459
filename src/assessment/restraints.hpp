/// What the constraints of a shell or a beam hold at one of its nodes.
#pragma once

#include <algorithm>

#include "model/mesh.hpp"
#include "model/solid_spec.hpp"

namespace shardwave {

/// Whether the components `held` of a constraint on the node at `place` cover a unit vector.
inline bool is_restrained(const Body& body, std::array<std::optional<double>, 3> Constraint::*held,
                          const Point& place, const Point& way) {
  const ThinMesh& mesh = body.mesh->thin;
  const double rounding = 1e-6 * norm(body.mesh->bounds.max - body.mesh->bounds.min);
  return std::ranges::any_of(body.constraints, [&](const Constraint& constraint) {
    double share = 0;
    for (int k = 0; k < 3; ++k) share += (constraint.*held)[k] ? square(way[k]) : 0;
    if (share < 0.9) return false;
    if (constraint.set.empty()) return signed_distance(constraint.shape, place, 3) <= rounding;
    return std::ranges::any_of(mesh.node_sets.at(constraint.set), [&](int node) {
      return norm(mesh.nodes[node] - place) <= rounding;
    });
  });
}

inline bool stops_moving(const Body& body, const Point& place, const Point& way) {
  return is_restrained(body, &Constraint::velocity, place, way);
}

inline bool restrains_rotation(const Body& body, const Point& place, const Point& axis) {
  return is_restrained(body, &Constraint::angular_velocity, place, axis);
}

}  // namespace shardwave
