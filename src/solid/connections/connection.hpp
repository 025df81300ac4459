/// A connection joins nodes to the ground, or to points of another body, through an interface law.
/// Supports, edges, planes of symmetry, ties and the bond of bars are all connections.
#pragma once

#include <string>

#include "materials/interface/interface_law.hpp"
#include "solid/nodes/nodes.hpp"

namespace shardwave {

/// Joins a node to a point interpolated between other nodes, or to its own initial position.
struct Link {
  /// The link of one of this rank's nodes to the ground.
  template <int D>
  static Link to_ground(const Nodes<D>& nodes, int node, const InterfaceLaw& law) {
    const std::int64_t id = nodes.id[node];
    return {law, id, {id, id, id, id, id}, {1}, resized<3>(nodes.reference.template vec<D>(node))};
  }

  bool is_grounded() const { return weights == Vec<double, 5>{1}; }

  InterfaceLaw law;
  /// Gives the links of a connection an order that does not depend on the partition.
  std::int64_t number = 0;
  /// The link's nodes and their weights. The first is its own node, with a weight of 1. The other
  /// weights add up to −1, or are all 0 for a link to the ground.
  std::array<std::int64_t, 5> ids{};
  Vec<double, 5> weights{1};
  /// The lever arm from the interpolated point to the node. It rotates with the node if that has
  /// rotations, and otherwise with the point. For a link to the ground, the point is the origin.
  Point arm{};
  /// The link's share of its node's stiffness, where the node has several links.
  double share = 1;
  /// Whether the link resists rotation.
  bool takes_moment = false;
  /// A bit for each axis along which a compliant link counts as holding its nodes.
  std::uint8_t held_axes = 0b111;
  InterfaceState state{};
};

enum class ConnectionKind { support, edge, symmetry, tie, bond };

struct Connection {
  ConnectionKind kind = ConnectionKind::support;
  /// The indices of the two bodies. The second is −1 for the ground.
  std::array<int, 2> bodies{-1, -1};
  /// The name used in messages, such as "the edge of 'pane'".
  std::string description{};
  /// Whether its reaction is recorded apart from its body's.
  bool reports_reaction = false;
  /// The strength per unit length of an edge that can fail, in N/m.
  std::optional<double> edge_strength{};
  /// A rigid link is on the rank of its node. Compliant ones may start on any rank.
  std::vector<Link> links{};
};

/// One of this rank's nodes that a compliant link held at time 0.
struct ConnectedNode {
  int node;
  /// The body at the other end, or −1 for the ground.
  int other_body;
  std::uint8_t axes;
  /// Whether the link takes its stiffness from the elements, because its law gives none.
  bool is_stiff;
};

/// A support of one of this rank's nodes that may or may not hold it against a deflection: a
/// spring, or a rigid support whose direction lies along no axis.
struct PartialSupport {
  /// The share of a unit vector, squared, along which it acts.
  double share_along(const Point& way) const {
    return direction == Point{} ? 1 : square(dot(direction, way));
  }

  int node;
  /// The unit vector along which it acts, or zero for all directions.
  Point direction;
  /// That of its whole connection, in N/m. It is infinite for a rigid support.
  double stiffness;
};

}  // namespace shardwave
