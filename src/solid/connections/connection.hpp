/// A connection joins nodes to the ground, or to points of another body, through an interface law.
/// Supports, edges, planes of symmetry, ties and the bond of bars are all connections.
#pragma once

#include <string>

#include "materials/interface/interface_law.hpp"
#include "solid/nodes/nodes.hpp"

namespace shardwave {

/// From a node to a point among others or, with none of those, to where the node started.
struct Link {
  /// The link of one of this rank's nodes to the ground.
  template <int D>
  static Link to_ground(const Nodes<D>& nodes, int node, const InterfaceLaw& law) {
    const std::int64_t id = nodes.id[node];
    return {law, id, {id, id, id, id, id}, {1}, resized<3>(nodes.reference.template vec<D>(node))};
  }

  bool is_grounded() const { return weights == Vec<double, 5>{1}; }

  InterfaceLaw law;
  /// It orders the links of a connection, however the nodes are divided.
  std::int64_t number = 0;
  /// The first is the node, with a weight of 1. The others' weights add up to −1, or all are 0.
  std::array<std::int64_t, 5> ids{};
  Vec<double, 5> weights{1};
  /// From that point to the node. It turns with the node if that has rotations, and else with the
  /// point. For the ground, the point is the origin.
  Point arm{};
  /// Of its node's stiffness, against the other links of that node.
  double share = 1;
  /// Whether it resists rotation.
  bool takes_moment = false;
  /// A bit for each axis along which a compliant link counts as holding its nodes.
  std::uint8_t held_axes = 0b111;
  InterfaceState state{};
};

enum class ConnectionKind { support, edge, symmetry, tie, bond };

struct Connection {
  ConnectionKind kind = ConnectionKind::support;
  /// The second is −1 for the ground.
  std::array<int, 2> bodies{-1, -1};
  /// For messages, such as "the edge of 'pane'".
  std::string description{};
  /// Whether its reaction is recorded apart from its body's.
  bool reports_reaction = false;
  /// Of an edge that can let go: its strength for each length.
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
  /// Whether the link is as stiff as the elements, and not as its law chooses.
  bool is_stiff;
};

}  // namespace shardwave
