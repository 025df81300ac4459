/// The gaps between an obstacle and the material around a node, or anywhere on a patch.
#pragma once

#include "obstacles/obstacles.hpp"
#include "solid/nodes/patches.hpp"

namespace shardwave {

class ObstacleGaps {
 public:
  using Gap = Obstacles::Clearance;

  /// How a point of a body's middle lay at time 0.
  struct Start {
    double distance = 0;
    /// That of the material around it. If it is negative, the point may stay as close as it was.
    double gap = 0;
  };

  /// A point of a patch's middle, and its distance from the obstacle.
  struct Approach {
    PatchPoint point;
    Gap middle{};
  };

  /// For one of the obstacles, which must outlive it. It sees no further than `reach`.
  ObstacleGaps(const Obstacles& obstacles, std::size_t index, double reach)
      : obstacles_(obstacles), index_(index), reach_(reach) {}

  /// It is cheap, but off an edge of a box or a cylinder it measures to the plane of one face.
  Gap least_from(const Point& point) const { return obstacles_.clearance(index_, point, reach_); }
  double least_distance(const Point& point) const {
    return obstacles_.distance_within(index_, point, reach_);
  }
  /// To the nearest point.
  Gap from(const Point& point) const;

  /// From the material that extends by `offset` from a point, whose own gap is `middle`.
  Gap from_material(const Point& point, const Gap& middle, const Point& offset) const;

  /// The same, with the allowances for how it started.
  Gap left_to_close(const Point& point, const Gap& middle, const Point& offset,
                    const Start& start) const;

  /// The points at which a patch comes nearest, as found from its corners and its centre. There are
  /// none where the obstacle is flat before it, since its corners then touch first.
  std::vector<Approach> approaches(const Patch& patch, const std::array<Point, 4>& at) const;

 private:
  Approach descend(const Patch& patch, const std::array<Point, 4>& at, Approach best) const;

  const Obstacles& obstacles_;
  std::size_t index_;
  double reach_;
};

}  // namespace shardwave
