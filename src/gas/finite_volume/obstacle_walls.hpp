/// The obstacles as the finest level sees them. A link between two cell centres that a surface cuts
/// is a wall to both cells (after Farhat, Gerbeau and Rallu, J. Comput. Phys. 231, 2012). No cell
/// is cut, so none shortens the step, and a wall of any thickness is tight.
#pragma once

#include "gas/finite_volume/block.hpp"
#include "obstacles/obstacles.hpp"

namespace shardwave {

class ObstacleWalls {
 public:
  /// `lattice` must outlive it.
  ObstacleWalls(const BlockLattice& lattice, const std::vector<Obstacle>& list)
      : obstacles(list, lattice.dimension), lattice_(lattice) {}

  /// A finest cell's centre, moved a little so that it lies on no surface that a user would draw.
  Point center(const Index3& cell) const;

  /// The surfaces on the line of finest cells through `cell`, between two of its faces, with the
  /// face that each shuts.
  std::vector<std::pair<int, Crossing>> along_line(const Index3& cell, int axis, int first,
                                                   int last) const;

  /// Whether a box of the finest level may lie within the stencil of a wall.
  bool near(const Box& box) const;

  /// The links of a block that obstacles cut, for each axis. Only the finest level has any.
  std::array<std::vector<Cut>, 3> find_cuts(const Block& block) const;

  /// Whether no surface lies between a point and a finest cell. One through the point does not
  /// count.
  bool sees(const Point& point, const Index3& cell) const;

  const Obstacles obstacles;

 private:
  const BlockLattice& lattice_;
};

}  // namespace shardwave
