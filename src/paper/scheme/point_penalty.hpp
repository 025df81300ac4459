/// The penalty force that a body puts on a control point of the gas during a step.
#pragma once

#include <cstdint>

#include "math/tensor.hpp"

namespace shardwave {

/// Control point A feels the force `force + stiffness (target − v_A)`, with v_A taken at the end
/// of the step, so that no stiffness is too high. The gas gets its work at its own velocity.
template <int D>
struct PointPenalty {
  /// The control point must be this rank's, and may have only one penalty in a step.
  Vec<int, D> point{};
  /// The stiffness of each component is in N s/m.
  Vec<double, D> stiffness{};
  Vec<double, D> target{};
  Vec<double, D> force{};
  /// How far, from 0 to 1, to block the numerical fluxes that would carry gas through here.
  double blocking = 0;
  /// The step sets this to the impulse that the gas took, in N s.
  Vec<double, D> impulse{};
};

}  // namespace shardwave
