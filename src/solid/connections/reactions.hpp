/// The forces of supports on bodies: of connections to the ground or to fixed bodies, of rigid
/// walls and of obstacles. Planes of symmetry are no supports.
#pragma once

#include "solid/connections/rigid_links.hpp"

namespace shardwave {

template <int D>
class Reactions {
 public:
  Reactions(const Nodes<D>& nodes, std::span<const Connection> connections,
            std::span<const HeldComponent> held);

  /// The held components bear their present force for so long.
  void bear(Nodes<D>& nodes, double duration);
  /// An impulse of a connection that reports its own reaction. Its nodes have it too.
  void add_impulse(int connection, const Point& impulse) {
    impulses_[rows_[connection]] += impulse;
  }

  /// Collective. The mean forces since the last call: on each body, and then of each connection
  /// that reports its own. If no time has passed, the present ones.
  std::vector<Point> take(Nodes<D>& nodes);
  /// Forgets all before now.
  void restart(Nodes<D>& nodes);

 private:
  struct Component : HeldComponent {
    /// At the last call.
    double momentum = 0;
  };

  std::vector<Component> supported_;
  std::vector<HeldComponent> on_mirrors_;
  /// For each connection: its place among the forces, or −1.
  std::vector<int> rows_;
  std::vector<Point> impulses_;
  double elapsed_ = 0;
};

}  // namespace shardwave
