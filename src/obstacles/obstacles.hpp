/// Geometric queries on the rigid obstacles of a case. The gas needs only their surfaces, so a mesh
/// may be open, have doubled facets, or be oriented any way.
#pragma once

#include <vector>

#include "model/obstacle.hpp"
#include "obstacles/triangle_tree.hpp"

namespace shardwave {

struct Crossing {
  /// The position along the line, in multiples of its direction vector.
  double distance;
  /// The unit normal of the surface, which may point to either side.
  Point normal;
  int obstacle;
};

class Obstacles {
 public:
  Obstacles(std::vector<Obstacle> obstacles, int dimension);

  bool empty() const { return obstacles_.empty(); }
  const std::vector<Obstacle>& list() const { return obstacles_; }
  const Box& bounds(std::size_t obstacle) const { return bounds_[obstacle]; }

  /// Returns the places where a line passes through a surface between two distances, in order. A
  /// crossing has the same bits whatever the two distances are.
  std::vector<Crossing> crossings(const Point& origin, const Point& direction, double from,
                                  double to) const;

  /// Returns whether a surface may pass through a box. It may say so of a surface up to `grain`
  /// away.
  bool touches(const Box& box, double grain) const;

  /// Returns the index of the obstacle made of shapes that contains a point, or −1. Meshes are
  /// ignored, since a mesh may be the wall of a room.
  int solid_at(const Point& point) const;
  /// Returns whether a point lies in an obstacle made of shapes, or within an odd number of a
  /// mesh's closed surfaces.
  bool encloses(const Point& point) const;

  struct Clearance {
    /// A lower bound on the distance to the obstacle, in metres. It is negative inside a shape.
    double distance;
    /// The unit vector that points away from the obstacle.
    Point normal;
  };
  /// For a point farther than `reach` from the obstacle, it may return `reach` and a zero normal.
  Clearance clearance(std::size_t obstacle, const Point& point, double reach) const;
  /// Returns only the distance of `clearance`, which is cheaper for a shape.
  double distance_within(std::size_t obstacle, const Point& point, double reach) const;

  /// Returns the volume of the solid obstacles within a box, sampled at a spacing of about `grain`.
  double solid_volume(const Box& box, double grain) const;

 private:
  double distance_from(std::size_t obstacle, const Point& point) const;
  bool shape_touches(std::size_t obstacle, const Box& box, double grain) const;

  std::vector<Obstacle> obstacles_;
  int dimension_;
  std::vector<Box> bounds_;
  /// The triangles of each obstacle. The tree is empty for an obstacle made of shapes.
  std::vector<TriangleTree> trees_;
};

}  // namespace shardwave
