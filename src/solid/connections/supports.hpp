/// The connections that a case's constraints and planes of symmetry make.
#pragma once

#include "solid/connections/connection.hpp"

namespace shardwave {

/// Whether a node of shells or beams lies on a symmetry plane.
inline bool lies_on(const RigidWall& wall, const Nodes<3>& nodes, int node) {
  return wall.mirror && abs(dot(nodes.reference.vec<3>(node) - wall.point, wall.normal)) <
                            1e-3 * nodes.spacing[node];
}

/// Holds the nodes of shells and beams on symmetry planes. Solids use mirror images instead.
Connection connect_mirrors(const Nodes<3>& nodes, std::span<const Body> bodies,
                           std::span<const RigidWall> walls);

/// Collective. Makes a connection for each constraint. Throws InputError if one selects no node.
template <int D>
std::vector<Connection> connect_supports(const Nodes<D>& nodes, std::span<const Body> bodies);

}  // namespace shardwave
