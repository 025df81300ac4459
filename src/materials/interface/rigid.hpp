/// Interfaces that do not give. They prescribe velocities, and so cost no time step.
#pragma once

#include <array>
#include <optional>

#include "math/tensor.hpp"

namespace shardwave {

/// Along and about the axes.
struct Rigid {
  /// Holds at rest the degrees of freedom whose bits are set.
  static Rigid at_rest(unsigned freedoms) {
    Rigid law;
    for (int k = 0; k < 6; ++k) {
      if ((freedoms >> k & 1) != 0) law.velocity[k] = 0;
    }
    return law;
  }

  /// Of three translations and three rotations. Those that are unset are free.
  std::array<std::optional<double>, 6> velocity{};
  /// The time over which they rise linearly from zero.
  double ramp = 0;
};

/// Along one unit vector.
struct RigidAlong {
  Point direction{};
  /// Whether it only pushes along that vector, so that the node can lift off.
  bool one_way = false;
};

}  // namespace shardwave
