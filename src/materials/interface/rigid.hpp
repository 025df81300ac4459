/// Rigid interfaces. They prescribe velocities, and so do not shorten the time step.
#pragma once

#include <array>
#include <optional>

#include "math/tensor.hpp"

namespace shardwave {

/// Prescribes velocities along and about the coordinate axes.
struct Rigid {
  /// Holds at rest the degrees of freedom whose bits are set.
  static Rigid at_rest(unsigned freedoms) {
    Rigid law;
    for (int k = 0; k < 6; ++k) {
      if ((freedoms >> k & 1) != 0) law.velocity[k] = 0;
    }
    return law;
  }

  /// The velocities of three translations and three rotations. Those that are unset are free.
  std::array<std::optional<double>, 6> velocity{};
  /// The time over which the velocities rise linearly from zero, in s.
  double ramp = 0;
};

/// Holds a node along one unit vector.
struct RigidAlong {
  Point direction{};
  /// Whether it only pushes along that vector, so that the node can lift off.
  bool one_way = false;
};

}  // namespace shardwave
