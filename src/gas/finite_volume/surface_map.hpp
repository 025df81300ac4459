/// Facets on the obstacles and on the walls of the gas box, each of which shows the cell before it.
///
/// A facet is the part of a surface that a line of the grid stands for, along the axis that is
/// nearest to its normal. Lines are as dense as the finest cells, or as a frame's size allows.
#pragma once

#include "gas/finite_volume/hierarchy.hpp"
#include "gas/finite_volume/obstacle_walls.hpp"

namespace shardwave {

class SurfaceMap {
 public:
  struct Facet {
    Point center;
    /// The normal points toward the gas.
    Point normal;
    /// The finest cell in front of the facet.
    Index3 cell;
    /// The axis of its line.
    int axis;
    /// The index of its obstacle; −1 for a wall of the box.
    int obstacle;
  };

  /// `lattice` must outlive it.
  SurfaceMap(const BlockLattice& lattice, const ObstacleWalls& walls);

  const std::vector<Facet>& facets() const { return facets_; }
  /// The longest side that a facet has, seen along its line.
  double spacing() const;

  /// Collective. The frame holds this rank's share of the facets.
  SurfaceFrame frame(const Hierarchy& grid) const;

 private:
  /// The finest cells that a line stands for, in a plane across its axis.
  IndexBox<3> patch_of(const Index3& cell) const;
  /// Calls visit(cell) for the lines along an axis that pass through a box.
  template <class Visit>
  void for_each_line(const Box& box, int axis, const Visit& visit) const;
  void add_obstacle(const ObstacleWalls& walls, int obstacle);
  void add_wall(const ObstacleWalls& walls, int axis, int end);

  const BlockLattice& lattice_;
  /// The number of finest cells from one line to the next.
  int stride_ = 1;
  std::vector<Facet> facets_;
};

}  // namespace shardwave
