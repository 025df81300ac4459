/// The penalty force that a body puts on a control point of the gas during a step.
#pragma once

#include <cstdint>

#include "math/tensor.hpp"

namespace shardwave {

/// Control point A feels the force `force + stiffness (target − v_A)`, with v_A taken at the end
/// of the step, so that no stiffness is too high. The gas gets its work at its own velocity.
template <int D>
struct PointPenalty {
  /// Which control point; one of this rank's, and each at most once in a step.
  Vec<int, D> point{};
  /// In N s/m, for each component.
  Vec<double, D> stiffness{};
  Vec<double, D> target{};
  Vec<double, D> force{};
  /// From 0 to 1: how far to block the numerical fluxes that would carry gas through here.
  double blocking = 0;
  /// Set by the step: the impulse that the gas took, in N s.
  Vec<double, D> impulse{};
};

}  // namespace shardwave
