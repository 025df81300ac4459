/// The soft interlayers of laminates, as springs on the slips of the nodes.
#pragma once

#include "solid/nodes/patches.hpp"

namespace shardwave {

class Interlayers {
 public:
  Interlayers(const Nodes<3>& nodes, const Patches& patches);

  /// Damps the mid-step velocities of slip.
  void add_impulses(Nodes<3>& nodes, double dt);
  /// Rotates the slips with their nodes, and adds the springs' forces. The nodes must have moved.
  void add_forces(Nodes<3>& nodes, NodeArray& force);
  /// The energy stored in this rank's interlayers and removed by their damping, in J.
  double energy() const { return stored_ + damped_; }

  /// Collective. The nodes' rotations must be serialized first.
  void serialize(const Archive& archive, const Nodes<3>& nodes);

 private:
  struct Spring {
    int node;
    double stiffness;
  };

  /// Lists the springs anew if the primary nodes have changed, and sums change(spring) over them.
  template <class Change>
  double sum_over_springs(const Nodes<3>& nodes, const Change& change);

  /// `shares_` has each node's own stiffness, and `springs_` the sums at the primary nodes.
  std::vector<Spring> shares_;
  std::vector<Spring> springs_;
  int grouping_ = -1;
  double stored_ = 0;
  double damped_ = 0;
};

}  // namespace shardwave
