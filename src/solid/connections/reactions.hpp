/// The forces of supports on bodies: of connections to the ground or to fixed bodies, of rigid
/// walls and of obstacles. Planes of symmetry do not count as supports.
#pragma once

#include "solid/connections/rigid_links.hpp"

namespace shardwave {

template <int D>
class Reactions {
 public:
  Reactions(const Nodes<D>& nodes, std::span<const Connection> connections,
            std::span<const HeldComponent> held);

  /// Adds the present forces on the held components, acting for `duration`, to the reactions.
  void accumulate_reactions(Nodes<D>& nodes, double duration);
  /// Adds an impulse of a connection that reports its own reaction. The impulse must also be
  /// recorded at its nodes.
  void add_impulse(int connection, const Point& impulse) {
    impulses_[rows_[connection]] += impulse;
  }

  /// Collective. Returns the mean reactions since the last call: one for each body, and then one
  /// for each connection that reports its own. Some time must have been accumulated.
  std::vector<Point> take(Nodes<D>& nodes);
  bool is_empty() const { return elapsed_ == 0; }
  /// Discards the impulses collected so far.
  void restart(Nodes<D>& nodes);

 private:
  struct Component : HeldComponent {
    /// The component's momentum when the reactions were last taken.
    double momentum = 0;
  };

  std::vector<Component> supported_;
  std::vector<HeldComponent> on_mirrors_;
  /// For each connection, its index in the result of `take`, or −1.
  std::vector<int> rows_;
  std::vector<Point> impulses_;
  double elapsed_ = 0;
};

}  // namespace shardwave
