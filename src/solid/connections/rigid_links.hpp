/// Rigid links, which act as constraints on the velocities of their nodes.
#pragma once

#include <utility>

#include "solid/connections/connection.hpp"
#include "solid/nodes/selection.hpp"

namespace shardwave {

/// How rigid links hold one node.
struct RigidHold {
  bool prescribes(int freedom) const { return (freedoms >> freedom & 1) != 0; }
  bool is_fixed_in_space() const { return (freedoms & 0b111) == 0b111; }

  /// Whether something keeps it from moving along a shell's normal.
  bool props(const Point& normal) const {
    double held = 0;
    for (int k = 0; k < 3; ++k) held += prescribes(k) ? square(normal[k]) : 0;
    return held > 0.5 || on_edge || is_partly_held;
  }

  /// A bit for each translation and rotation that is prescribed.
  std::uint8_t freedoms = 0;
  /// A bit for each axis along which a support holds the node. Planes of symmetry do not count, and
  /// a skew edge sets all three bits.
  std::uint8_t supported_axes = 0;
  /// Whether it lies on a held edge, rigid or not.
  bool on_edge = false;
  /// Whether it has a PartialSupport.
  bool is_partly_held = false;
};

/// A translation of a node that a connection prescribes.
struct HeldComponent {
  int node;
  int axis;
  /// The index in the list of connections.
  int connection;
};

/// A node that cannot move along a unit vector. A one-way link stops only motion against it.
struct HeldDirection {
  int node;
  Point direction;
  /// The index in the list of connections.
  int connection = 0;
};

template <int D>
class RigidLinks {
 public:
  /// Collective. If two connections prescribe the same velocity component, the later one wins. It
  /// sets the nodes' initial velocities, and zeroes the inverse mass of held components.
  RigidLinks(Nodes<D>& nodes, std::span<const Connection> connections);

  /// Adds one-way links, which leave the constraints that the constructor found unchanged.
  void add_one_way(const Nodes<D>& nodes, const Connection& connection);

  /// `node` may be a ghost.
  const RigidHold& hold(int node) const { return holds_[node]; }
  const std::vector<HeldComponent>& components() const { return components_; }
  /// The held directions that are not along a coordinate axis.
  const std::vector<HeldDirection>& skew() const { return skew_; }
  bool drives() const { return drives_; }

  void prescribe(Nodes<D>& nodes, double time) const;
  /// Removes the mid-step velocity along the held directions.
  void add_impulses(Nodes<D>& nodes, double dt);
  /// Cancels the forces along the skew directions. With `record`, they become the last reactions.
  void take_up_forces(Nodes<D>& nodes, bool record = true);
  /// Adds those last reactions, acting for `duration`, to the nodes' support impulses.
  void accumulate_reactions(Nodes<D>& nodes, double duration);
  /// Returns this rank's impulse of a connection's skew links since the last call.
  Point take_skew_impulse(int connection) { return std::exchange(skew_impulses_[connection], {}); }

  /// The work of the reactions since the last call.
  double work_until(const Nodes<D>& nodes, double time);
  /// Returns the work of the reactions that cancel `impulses` at nodes with a prescribed velocity.
  double work_against(std::span<const Vec<double, D>> impulses, double time) const;

 private:
  /// A prescribed velocity that is not zero.
  struct Drive : NodalValue {
    /// The kinetic energy of this component when its work was last added up.
    double kinetic_energy = 0;
  };

  /// Holds a node along `direction`. Returns the axis if the part not yet held lies along one.
  std::optional<int> hold_direction(int node, Point direction, int connection);

  std::vector<RigidHold> holds_;
  std::vector<HeldComponent> components_;
  std::vector<HeldDirection> skew_;
  /// The last force of each skew link, and the impulse of those of each connection.
  std::vector<Point> skew_forces_;
  std::vector<Point> skew_impulses_;
  std::vector<HeldDirection> one_way_;
  std::vector<Drive> driven_;
  bool drives_ = false;
};

}  // namespace shardwave
