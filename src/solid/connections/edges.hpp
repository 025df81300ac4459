/// The connections that hold the edges of a body's shells.
#pragma once

#include "solid/connections/connections.hpp"
#include "solid/nodes/patches.hpp"

namespace shardwave {

/// All its member functions are collective.
class ShellEdges {
 public:
  /// Finds the edges of body number `index`. Throws InputError if it has none. `nodes` and `body`
  /// must outlive it.
  ShellEdges(const Nodes<3>& nodes, const Patches& patches, const Body& body, int index,
             std::span<const RigidWall> walls);

  Connection connect() const;

  /// Simple edges hold a shell only across its plane, so gravity could slide it out along that
  /// plane. Such a shell stands on its lower edge, as a wall does on its footing or a pane on its
  /// setting blocks: that edge cannot sink, but may lift and slide. Nothing holds the edge
  /// opposite, so the shell gains neither membrane tension nor an arch.
  Connection connect_sill(const Connections<3>& others, const Point& gravity) const;

 private:
  /// A side of a shell that lies on an edge.
  struct Side {
    Point normal;
    /// The unit vector that leads out of the shell there, in its plane.
    Point outward;
    double length;
  };

  /// The unit vector along which gravity can slide the whole body despite its supports, or zero.
  Point way_of_sliding(const Connections<3>& others, const Point& gravity) const;

  const Nodes<3>& nodes_;
  const Body& body_;
  int index_;
  std::vector<int> members_;
  /// The sides that end at each of this rank's vertices.
  std::map<int, std::vector<Side>> rim_;
};

}  // namespace shardwave
