/// The gaps between an obstacle and the material around a node, or anywhere on a patch.
#pragma once

#include "obstacles/obstacles.hpp"
#include "solid/nodes/patches.hpp"

namespace shardwave {

class ObstacleGaps {
 public:
  using Gap = Obstacles::Clearance;

  /// The distance from the obstacle to a point of a body's midsurface at time 0.
  struct Start {
    double distance = 0;
    /// The gap to the material around the point. If it is negative, the point may stay that close.
    double gap = 0;
  };

  /// A point of a patch's midsurface, and its distance from the obstacle.
  struct Approach {
    PatchPoint point;
    Gap middle{};
  };

  /// Measures gaps to one of `obstacles`, which must outlive it, up to a distance of `reach`.
  ObstacleGaps(const Obstacles& obstacles, std::size_t index, double reach)
      : obstacles_(obstacles), index_(index), reach_(reach) {}

  /// A cheap lower bound: near an edge of a box or cylinder, it measures to the plane of one face.
  Gap least_from(const Point& point) const { return obstacles_.clearance(index_, point, reach_); }
  double least_distance(const Point& point) const {
    return obstacles_.distance_within(index_, point, reach_);
  }
  /// The gap from `point` to the nearest point of the obstacle.
  Gap from(const Point& point) const;

  /// The gap from the material that extends by `offset` from a point whose own gap is `middle`.
  Gap from_material(const Point& point, const Gap& middle, const Point& offset) const;

  /// The gap that may still close: that of `from_material`, with allowances for the initial gap.
  Gap left_to_close(const Point& point, const Gap& middle, const Point& offset,
                    const Start& start) const;

  /// The points of a patch nearest to the obstacle, searched from its corners and its centre. There
  /// are none opposite a flat face of the obstacle, since the corners then touch first.
  std::vector<Approach> approaches(const Patch& patch, const std::array<Point, 4>& at) const;

 private:
  Approach descend(const Patch& patch, const std::array<Point, 4>& at, Approach best) const;

  const Obstacles& obstacles_;
  std::size_t index_;
  double reach_;
};

}  // namespace shardwave
