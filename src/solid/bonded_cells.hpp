/// What the surface needs to know about the bonds between solid nodes. Only `count_bonds`
/// communicates between ranks.
#pragma once

#include "solid/nodes/nodes.hpp"

namespace shardwave {

template <int D>
class BondedCells {
 public:
  virtual ~BondedCells() = default;

  /// The length of the longest bond, in node spacings.
  virtual double reach() const = 0;
  /// Whether bonds surround the node on all sides, at the start.
  virtual bool surrounds(int node) const = 0;
  /// Whether an unbroken bond joins one of this rank's nodes to the node with that id.
  virtual bool joins(const Nodes<D>& nodes, int node, std::int64_t other) const = 0;
  /// Whether an unbroken bond joins a node to the one that starts nearest to `start`.
  virtual bool holds_on_to(const Nodes<D>& nodes, int node, const Point& start) const = 0;
  /// The deformation gradient at a node, relative to time 0.
  virtual Mat<double, D> deformation(int node) const = 0;
  /// How many bonds have broken, on all ranks.
  virtual std::int64_t broken() const = 0;
  /// Collective. The number of bonds at time 0.
  virtual std::int64_t count_bonds() const = 0;
};

}  // namespace shardwave
