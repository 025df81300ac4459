/// Assembles the solid from a case's bodies. This is the one place that knows every kind of
/// element, connection, contact and load.
#pragma once

#include <span>
#include <vector>

#include "solid/solid_solver.hpp"

namespace shardwave {

/// Collective. Throws InputError.
template <int D>
SolidSolver<D> make_solid(std::span<const Body> bodies, const SolidSpec& spec, const TimeSpec& time,
                          const std::vector<RigidWall>& walls, const NodeDivision& division = {});

struct BodySize {
  double nodes = 0;
  double bytes = 0;
};

/// Estimates a body's node count and memory without building its nodes.
template <int D>
BodySize estimate_body_size(const Body& body, const SolidSpec& spec);

/// The volume that the surface of an STL or OBJ body encloses, less the shapes that it subtracts.
double volume_inside_surface(const Body& body);

}  // namespace shardwave
