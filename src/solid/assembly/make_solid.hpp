/// Puts a case's bodies together: the one place that knows every kind of element, connection,
/// contact and load.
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

/// An estimate that builds no node.
template <int D>
BodySize estimate_body_size(const Body& body, const SolidSpec& spec);

/// What the surface of an STL or OBJ body encloses, less what the body subtracts.
double volume_inside_surface(const Body& body);

}  // namespace shardwave
