/// All the connections of a case. They alone say what is held, and they give the reactions.
#pragma once

#include "solid/connections/compliant_links.hpp"
#include "solid/connections/reactions.hpp"

namespace shardwave {

/// Members are collective unless their comment says otherwise.
template <int D>
class Connections final : public SolidPart<D> {
 public:
  /// If two connections prescribe the same velocity component, the later one wins.
  Connections(Nodes<D>& nodes, std::vector<Connection> list);

  /// Adds a connection of one-way links, which may depend on what the other connections hold.
  void add_one_way(const Nodes<D>& nodes, const Connection& connection) {
    rigid_.add_one_way(nodes, connection);
  }
  /// Call this once the elements' highest frequency is known.
  void set_stiffnesses(const Nodes<D>& nodes, double frequency) {
    compliant_.set_stiffnesses(nodes, frequency);
  }
  /// Call this at time 0, once the nodes have their forces, and again if they have settled. The
  /// links then keep the forces that they have settled with.
  void start(Nodes<D>& nodes, bool has_settled = false);

  // Queries of what is held.

  /// These two are not collective. `rigid_hold` also accepts ghost nodes.
  const RigidHold& rigid_hold(int node) const { return rigid_.hold(node); }
  const std::vector<HeldDirection>& skew_holds() const { return rigid_.skew(); }
  /// Whether the case joins a body to the ground. It is not collective.
  bool supports(int body) const {
    return std::ranges::any_of(list_, [&](const Connection& own) {
      return own.bodies == std::array{body, -1};
    });
  }
  /// For each node, a bit for each axis along which a support or a tie now holds it.
  std::vector<std::uint8_t> held_axes(const Nodes<D>& nodes) const;
  /// This and `held_axes` leave out the bond of reinforcing bars.
  std::vector<ConnectedNode> connected_nodes(const Nodes<D>& nodes) const;
  std::vector<PartialSupport> partial_supports(const Nodes<D>& nodes) const;
  /// The records of the ties, and of the edges that can fail.
  std::vector<ConnectionRecord> records() const;

  // The parts of a step, in their order.

  /// Whether any connection prescribes a motion, and so would move a body at rest.
  bool drives() const { return rigid_.drives(); }
  double added_frequency_squared() const { return compliant_.added_frequency_squared(); }
  /// Adds the present forces on held nodes, acting for `duration`, to the reactions.
  void accumulate_reactions(Nodes<D>& nodes, double duration) {
    reactions_.accumulate_reactions(nodes, duration);
  }
  /// Sets the prescribed velocities. It is called at the middle of a step, and again at its end.
  void prescribe(Nodes<D>& nodes, double time) const { rigid_.prescribe(nodes, time); }
  void add_impulses(Nodes<D>& nodes, double dt) { rigid_.add_impulses(nodes, dt); }
  void add_forces(Nodes<D>& nodes, double dt);
  /// Cancels the forces along skew held directions. Call it after all other forces are added.
  void take_up_forces(Nodes<D>& nodes, double dt) {
    rigid_.take_up_forces(nodes);
    rigid_.accumulate_reactions(nodes, dt);
  }
  /// In place of the last two, for a step in which nothing moves: the links keep their forces.
  void keep_forces(Nodes<D>& nodes, double dt);
  void account_for_work(Nodes<D>& nodes, double time) {
    nodes.applied_work += rigid_.work_until(nodes, time);
  }
  /// Adds the work of the reactions to the impulses that the gas gave the nodes around `time`.
  void account_for_impulses(Nodes<D>& nodes, std::span<const Vec<double, D>> impulses,
                            double time) const {
    nodes.applied_work += rigid_.work_against(impulses, time);
  }

  // Reactions and link forces.

  /// See Reactions::take. If no time has passed, it returns the present forces.
  std::vector<Point> take_reactions(Nodes<D>& nodes);
  /// Adds `share` of the forces of the compliant links in the last step.
  void add_last_forces(const Nodes<D>& nodes, double share, NodeArray& force) const {
    compliant_.add_last_forces(nodes, share, force);
  }

  SolidEnergies energies() const override { return {compliant_.energy()}; }
  void diagnose(Diagnostics& diagnostics) const override;
  void serialize(const Archive& solid_archive, Nodes<D>& nodes, double time) override;

 private:
  void restart_reactions(Nodes<D>& nodes);
  void add_named_reactions(double dt);

  /// The connections without their links, which have moved to `rigid_` and `compliant_`.
  std::vector<Connection> list_;
  RigidLinks<D> rigid_;
  CompliantLinks<D> compliant_;
  Reactions<D> reactions_;
};

}  // namespace shardwave
