/// Keeps shells within the shapes that their element can describe.
///
/// With one point in its plane, an element that yields or cracks can fold along a diagonal until it
/// has no area, and its forces then feed the motion. A torn element may also be drawn out or
/// crushed without end, since it can fail no further. At the limit of either, the corners take the
/// least impulse that stops the distortion from growing. As in contact, that keeps momentum and
/// angular momentum, adds no energy, and does not shorten the step.
#pragma once

#include "solid/joints/tears.hpp"

namespace shardwave {

struct StoppedDistortion {
  /// The kinetic energy that the impulses took.
  double energy = 0;
  /// The elements that were stopped from folding although they have not torn, and their part of it.
  std::int64_t sound_elements = 0;
  double sound_energy = 0;
};

/// Kicks the mid-step velocities of a step `dt`. `places` gets those of the sound elements.
StoppedDistortion stop_distortion(Nodes<3>& nodes, const Patches& patches, const Tears& tears,
                                  double dt, Extent& places);

}  // namespace shardwave
