/// Compliant links are springs with an interface law. Each is advanced on the rank of its node.
#pragma once

#include "exec/index_lists.hpp"
#include "model/records.hpp"
#include "solid/connections/connection.hpp"
#include "solid/nodes/node_copies.hpp"
#include "solid/nodes/solid_part.hpp"

namespace shardwave {

/// Members that are not plain getters are collective.
template <int D>
class CompliantLinks {
 public:
  /// Adds rotary inertia to the nodes that carry a long lever arm.
  CompliantLinks(Nodes<D>& nodes, std::span<const Connection> connections);

  /// A link whose law gives no stiffness is made about as stiff as the elements, whose highest
  /// angular frequency is `frequency`. That shortens the time step by about a fifth. No link is
  /// made stiffer than that.
  void set_stiffnesses(const Nodes<D>& nodes, double frequency);
  /// The share of its stiffness that that limit has left to a connection. It is 1 for most.
  double share_of_stiffness(int connection) const;
  /// An upper bound on what the links add to the square of any angular frequency, in 1/s².
  double added_frequency_squared() const { return added_frequency_squared_; }

  /// Updates the links to the nodes' positions after a step of `dt`, and adds their forces.
  void add_forces(Nodes<D>& nodes, double dt);
  /// Adds `share` of the links' forces of the last step to `force`.
  void add_last_forces(const Nodes<D>& nodes, double share, NodeArray& force) const;
  /// Adds the last forces of supports, acting for `duration`, to the nodes' support impulses.
  /// `add_forces` does that for its own step.
  void accumulate_reactions(Nodes<D>& nodes, double duration) const;
  /// The total force of this rank's links of one connection on their nodes, in the last step.
  Point last_force(int connection) const;
  /// The energy that this rank's links store and have dissipated, in J.
  double energy() const { return stored_ + dissipated_; }

  /// Sets the bits of the axes along which links still hold each node.
  void add_held_axes(const Nodes<D>& nodes, std::span<std::uint8_t> axes) const;
  std::vector<ConnectedNode> connected_nodes(const Nodes<D>& nodes, int connection,
                                             const std::array<int, 2>& bodies) const;
  /// The springs to the ground of one connection.
  std::vector<PartialSupport> partial_supports(const Nodes<D>& nodes, int connection) const;
  /// The record of a connection. It is unset if the connection has no compliant link.
  std::optional<ConnectionRecord> record(int connection) const;

  void serialize(const Archive& solid_archive);

 private:
  /// A link with the data that a time step needs.
  struct Spring {
    Link link;
    int connection = 0;
    /// The indices of its nodes in `copies_`.
    std::array<int, 5> nodes{};
    /// The weights of the nodes whose rotation turns its arm. They add up to 1, or all are 0.
    Vec<double, 5> carriers{};
    /// Whether one end is the ground or a fixed body.
    bool is_support = false;
    InterfaceStiffness stiffness{};
    /// The force and moment of the last step.
    Point force{};
    Point moment{};
  };

  /// The inertia of a node, from which the links' stiffness is chosen.
  struct NodeInertia {
    /// It is 0 in a fixed body.
    double inverse_mass;
    /// It is 0 for a node with no rotations.
    double rotary_inertia;
  };

  struct NodeMotion {
    Point position;
    Point rotation;
  };

  /// The force and moment of all links on a node, and the part of the force that is from supports.
  struct NodeForces {
    Point force{};
    Point moment{};
    Point of_supports{};
  };

  std::vector<NodeInertia> inertias(const Nodes<D>& nodes) const;
  std::span<const Spring> springs_of(int connection) const;
  /// Updates one link. Returns its stored energy, and the energy dissipated in this step.
  Vec<double, 2> stretch(Spring& spring) const;
  NodeForces forces_on(int copy) const;

  /// The links are sorted by connection, and then by Link::number.
  std::vector<Spring> springs_;
  bool on_any_rank_ = false;
  NodeCopies<D> copies_;
  /// The link ends at each node copy, coded as 5 × spring + the node's index in that spring.
  IndexLists ends_;
  std::vector<NodeMotion> motions_;
  double added_frequency_squared_ = 0;
  double stored_ = 0;
  double dissipated_ = 0;
};

}  // namespace shardwave
