/// A linear spring that never fails, such as a bearing pad or a flexible frame.
#pragma once

#include "materials/interface/interface_state.hpp"

namespace shardwave {

struct LinearSpring {
  SHARDWAVE_INLINE InterfaceResponse respond(const Point& gap, const InterfaceStiffness& chosen,
                                             InterfaceState& /*state*/) const {
    const Point force =
        chosen.force * (direction == Point{} ? gap : dot(gap, direction) * direction);
    return {force, {}, dot(force, gap) / 2};
  }

  static constexpr double strength = HUGE_VAL;
  /// In N/m. `chosen` is this, unless it is stiffer than an element.
  double stiffness = 0;
  /// The unit vector along which it acts, or zero for all directions.
  Point direction{};
};

}  // namespace shardwave
