/// The links that give, as springs with an interface law. Each is stepped on the rank of its node.
#pragma once

#include "exec/index_lists.hpp"
#include "model/records.hpp"
#include "solid/connections/connection.hpp"
#include "solid/nodes/node_copies.hpp"
#include "solid/nodes/solid_part.hpp"

namespace shardwave {

/// Its members are collective, but for the plain getters.
template <int D>
class CompliantLinks {
 public:
  /// It gives nodes that carry a long arm the rotary inertia to go with it.
  CompliantLinks(Nodes<D>& nodes, std::span<const Connection> connections);

  /// A link whose law has no stiffness is made about as stiff as the elements, whose highest
  /// frequency is given. That costs a fifth of the step.
  void set_stiffnesses(const Nodes<D>& nodes, double frequency);
  /// The most that the links add to the square of any frequency.
  double added_frequency_squared() const { return added_frequency_squared_; }

  /// Stretches the links to the nodes' present places, after a step of `dt`.
  void add_forces(Nodes<D>& nodes, double dt);
  /// Adds `share` of the forces of the last step.
  void add_last_forces(const Nodes<D>& nodes, double share, NodeArray& force) const;
  /// Of this rank's links of one connection on their nodes, in the last step.
  Point last_force(int connection) const;
  /// Of this rank.
  double energy() const { return stored_ + dissipated_; }

  /// Sets the bits of the axes along which links still hold each node.
  void add_held_axes(const Nodes<D>& nodes, std::span<std::uint8_t> axes) const;
  std::vector<ConnectedNode> connected_nodes(const Nodes<D>& nodes, int connection,
                                             const std::array<int, 2>& bodies) const;
  /// Unset for a connection that has no compliant link.
  std::optional<ConnectionRecord> record(int connection) const;

  void serialize(const Archive& solid_archive);

 private:
  /// A link as it is stepped.
  struct Spring {
    Link link;
    int connection = 0;
    /// Its nodes' places among the copies.
    std::array<int, 5> nodes{};
    /// The weights of the nodes whose rotation turns its arm. They add up to 1, or all are 0.
    Vec<double, 5> carriers{};
    /// Whether one end is the ground or a fixed body.
    bool is_support = false;
    InterfaceStiffness stiffness{};
    /// Of the last step.
    Point force{};
    Point moment{};
  };

  /// What the set-up needs of a node.
  struct NodeInertia {
    /// 0 in a fixed body.
    double inverse_mass;
    /// 0 for a node with no rotations.
    double rotary_inertia;
  };

  struct NodeMotion {
    Point position;
    Point rotation;
  };

  /// Of all links on a node, and the part of the force that comes from supports.
  struct NodeForces {
    Point force{};
    Point moment{};
    Point of_supports{};
  };

  std::vector<NodeInertia> inertias(const Nodes<D>& nodes) const;
  std::span<const Spring> springs_of(int connection) const;
  /// Returns the energy that it stores, and that which it has dissipated in this step.
  Vec<double, 2> stretch(Spring& spring) const;
  NodeForces forces_on(int copy) const;

  /// In the order of their connections and their numbers.
  std::vector<Spring> springs_;
  bool on_any_rank_ = false;
  NodeCopies<D> copies_;
  /// For each copy: 5 × spring + the place of the node in that spring.
  IndexLists ends_;
  std::vector<NodeMotion> motions_;
  double added_frequency_squared_ = 0;
  double stored_ = 0;
  double dissipated_ = 0;
};

}  // namespace shardwave
