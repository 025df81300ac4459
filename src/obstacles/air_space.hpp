/// The air between obstacles and within the walls of the gas, probed by rays.
#pragma once

#include <optional>

#include "obstacles/obstacles.hpp"

namespace shardwave {

/// A box that is infinite in every direction.
inline const Box all_space{filled<Point>(-HUGE_VAL), filled<Point>(HUGE_VAL)};

inline Point center_of(const Box& box) { return 0.5 * (box.min + box.max); }

inline double longest_side(const Box& box) { return std::ranges::max((box.max - box.min).entry); }

inline Box widened(const Box& box, double margin) {
  return {box.min - filled<Point>(margin), box.max + filled<Point>(margin)};
}

inline Box hull_of(const Box& one, const Box& other) {
  return {hull_of(one.min, other.min).min, hull_of(one.max, other.max).max};
}

/// Returns the intersection of two boxes. Along an axis on which they are apart, its `min` is above
/// its `max`.
inline Box overlap_of(const Box& one, const Box& other) {
  return {hull_of(one.min, other.min).max, hull_of(one.max, other.max).min};
}

inline Point along_axis(int axis, double length = 1) {
  Point step{};
  step[axis] = length;
  return step;
}

struct AirSpace {
  bool has_air_at(const Point& point) const {
    return boxes_overlap(walls, {point, point}) && obstacles.solid_at(point) < 0;
  }

  /// Returns the first surface on a ray, within `reach`. A wall of the gas has the obstacle index
  /// −1.
  std::optional<Crossing> first_hit(const Point& origin, const Point& direction,
                                    double reach) const {
    std::optional<Crossing> hit;
    for (int k = 0; k < 3; ++k) {
      if (direction[k] == 0) continue;
      const double distance =
          ((direction[k] > 0 ? walls.max : walls.min)[k] - origin[k]) / direction[k];
      if (distance > reach) continue;
      reach = distance;
      hit = {distance, along_axis(k), -1};
    }
    const std::vector<Crossing> found = obstacles.crossings(origin, direction, 0, reach);
    return found.empty() ? hit : found.front();
  }

  Obstacles obstacles;
  /// The box of the gas's walls. It is infinite toward each side that is not a wall.
  Box walls = all_space;
};

}  // namespace shardwave
