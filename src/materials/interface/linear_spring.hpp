/// A linear spring that never fails, such as a bearing pad or a flexible frame.
#pragma once

#include "materials/interface/interface_state.hpp"

namespace shardwave {

struct LinearSpring {
  SHARDWAVE_INLINE InterfaceResponse respond(const Point& gap, const InterfaceStiffness& /*chosen*/,
                                             InterfaceState& /*state*/) const {
    const Point force = stiffness * (direction == Point{} ? gap : dot(gap, direction) * direction);
    return {force, {}, dot(force, gap) / 2};
  }

  static constexpr double strength = HUGE_VAL;
  /// The stiffness is in N/m.
  double stiffness = 0;
  /// The unit vector along which it acts, or zero for all directions.
  Point direction{};
};

}  // namespace shardwave
