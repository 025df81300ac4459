/// Keeps shells within the shapes that their element can describe.
///
/// With one point in its plane, an element that yields or cracks can fold along a diagonal until it
/// has no area, and its forces then feed the motion. A torn element may also be drawn out or
/// crushed without end, since it can fail no further. At the limit of either, the corners take the
/// least impulse that stops the distortion from growing. As in contact, that keeps momentum and
/// angular momentum, adds no energy, and does not shorten the step.
#pragma once

#include "solid/elements/thin/tears.hpp"
#include "solid/nodes/impulse_rows.hpp"

namespace shardwave {

/// The tangent of the most that a shell's normal may tilt from its centre to its sides, which is
/// 31°. The element's strains hold only for small tilts, and its forces were seen to feed the
/// motion from about 1.2.
inline constexpr double most_shell_tilt = 0.6;

/// The times that an element which had not torn was stopped from folding, the energy that this
/// took, and where. These are one rank's shares.
struct StoppedFolds {
  std::int64_t count = 0;
  double energy = 0;
  Extent places;
};

/// Collective. Kicks the mid-step velocities of a step `dt`, for those among the `suspects` of this
/// rank's patches that are at their limits.
ImpulseWork stop_distortion(Nodes<3>& nodes, const Patches& patches, const Tears& tears,
                            std::span<const int> suspects, double dt, StoppedFolds& folds);

}  // namespace shardwave
