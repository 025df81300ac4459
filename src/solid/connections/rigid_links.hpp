/// The links that do not give, as constraints on the velocities of their nodes.
#pragma once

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
    return held > 0.5 || on_edge;
  }

  /// A bit for each translation and rotation that is prescribed.
  std::uint8_t freedoms = 0;
  /// A bit for each axis along which a support holds it. Planes of symmetry are no supports, and a
  /// support along no axis counts for all three.
  std::uint8_t supported_axes = 0;
  /// Whether it lies on a held edge, rigid or not.
  bool on_edge = false;
};

/// A translation of a node that a connection prescribes.
struct HeldComponent {
  int node;
  int axis;
  /// Its place in the list of connections.
  int connection;
};

/// A node that cannot move along a unit vector, or for one way against it.
struct HeldDirection {
  int node;
  Point direction;
};

template <int D>
class RigidLinks {
 public:
  /// Collective. Where two connections prescribe one velocity, the later one does. It gives the
  /// nodes their first velocities, and no inverse mass where they are held.
  RigidLinks(Nodes<D>& nodes, std::span<const Connection> connections);

  /// Takes one-way links, which change nothing that the constructor found.
  void add_one_way(const Nodes<D>& nodes, const Connection& connection);

  /// For ghosts too.
  const RigidHold& hold(int node) const { return holds_[node]; }
  const std::vector<HeldComponent>& components() const { return components_; }
  /// Those along no axis.
  const std::vector<HeldDirection>& skew() const { return skew_; }
  bool drives() const { return drives_; }

  void prescribe(Nodes<D>& nodes, double time) const;
  /// Stops the mid-step velocities along the held directions.
  void add_impulses(Nodes<D>& nodes, double dt) const;
  /// Takes the forces along the held directions, which have acted for `dt`.
  void take_up_forces(Nodes<D>& nodes, double dt) const;

  /// The work of the reactions since the last call.
  double work_until(const Nodes<D>& nodes, double time);
  /// Impulses do not move a driven node: its reaction takes them. Returns the work of that.
  double work_against(std::span<const Vec<double, D>> impulses, double time) const;

 private:
  /// A prescribed velocity that is not zero.
  struct Drive : NodalValue {
    /// When the work was last accounted for.
    double kinetic_energy = 0;
  };

  /// Returns the axis, if `direction` comes to lie along one.
  std::optional<int> hold_direction(int node, Point direction);

  std::vector<RigidHold> holds_;
  std::vector<HeldComponent> components_;
  std::vector<HeldDirection> skew_;
  std::vector<HeldDirection> one_way_;
  std::vector<Drive> driven_;
  bool drives_ = false;
};

}  // namespace shardwave
