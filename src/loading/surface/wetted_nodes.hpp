/// Passes the gas's loads on cells to the nodes that carry them, and the nodes' response back.
#pragma once

#include "gas/finite_volume/moving_walls/moving_walls.hpp"
#include "solid/surface.hpp"

namespace shardwave {

/// Its members are collective. `seen` lists the cells that the gas has; other lists follow it.
template <int D>
class WettedNodes {
 public:
  using Vector = Vec<double, D>;

  /// `nodes` and `surface` must outlive it.
  WettedNodes(Nodes<D>& nodes, const Surface<D>& surface) : nodes_(nodes), surface_(surface) {}

  /// Call this after `seen` has changed.
  void forget_cells() { grouping_ = -1; }
  /// Whether a tear has parted nodes since the loads were taken.
  bool is_outdated() const { return grouping_ != nodes_.grouping; }

  /// Gives each node its share of `loads`, which were found at the mean velocities in `velocity`.
  void take_loads(std::span<const int> seen, std::span<const CellLoad> loads,
                  const NodeArray& velocity);
  /// Whether any node takes more than this pressure would give it.
  bool any_exceeds(double pressure) const;
  /// Gives each node its impulse of a step, implicitly.
  void push(double dt);
  /// Adds each node's impulse so far to its entry of `on_nodes`. It also adds the impulse and the
  /// work to the node's cell of highest impedance. Returns this rank's work.
  double hand_over(std::span<CellMotion> motions, std::span<Vector> on_nodes);

 private:
  /// The force at velocity v is push − impedance v.
  struct Load {
    void operator+=(const Load& other) {
      push += other.push;
      impedance += other.impedance;
      if (std::pair(other.most, -other.number) <= std::pair(most, -number)) return;
      most = other.most;
      number = other.number;
    }

    Vector push{};
    Mat<double, D> impedance{};
    /// The highest total impedance among the node's cells, or −1 if none has a load; and a number
    /// that tells that cell from its neighbours on any rank.
    double most = -1;
    std::int64_t number = 0;
  };

  struct Response {
    Vector impulse{};
    double work = 0;
    /// The number of the cell that takes the response; see Load::number.
    std::int64_t number = -1;
  };

  /// A primary node that can move, which may be a ghost.
  struct Wetted {
    int node;
    Load load{};
    /// The node's cell of highest impedance on this rank, and that cell's number.
    int cell = -1;
    std::int64_t number = -1;
    /// The matrix that turns the force into the impulse of a step.
    Mat<double, D> gain{};
    Response response{};
  };

  void list_nodes(std::span<const int> seen);
  std::span<Wetted> own() { return std::span(wetted_).first(own_count_); }

  Nodes<D>& nodes_;
  const Surface<D>& surface_;
  /// This rank's own nodes come first, and then ghosts.
  std::vector<Wetted> wetted_;
  std::size_t own_count_ = 0;
  /// Each node's index in `wetted_` or −1, and its corners of cells, as 4 × cell + corner.
  std::vector<int> places_;
  IndexLists corners_;
  int grouping_ = -1;
  /// The time step for which the gains were computed.
  double step_ = 0;
};

}  // namespace shardwave
