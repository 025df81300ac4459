/// Keeps shells within the shapes that their element can describe.
///
/// With one integration point in its plane, an element that yields or cracks can fold along a
/// diagonal until it has no area, and its forces then drive the motion. A torn element can also be
/// stretched or crushed without end, since it can fail no further. At either limit, the corners
/// take the smallest impulse that stops the distortion from growing. As in contact, that conserves
/// linear and angular momentum, adds no energy, and does not shorten the time step.
#pragma once

#include "solid/elements/thin/tears.hpp"
#include "solid/nodes/impulse_rows.hpp"

namespace shardwave {

/// The tangent of the largest tilt of a shell's normal from its centre to its sides, which is 31°.
/// The element's strains are valid only for small tilts, and its forces were seen to drive the
/// motion from a tangent of about 1.2.
inline constexpr double most_shell_tilt = 0.6;

/// How often an untorn element on this rank was stopped from folding, the energy that this removed,
/// and where it happened.
struct StoppedFolds {
  std::int64_t count = 0;
  double energy = 0;
  Extent places;
};

/// Collective. Applies impulses to the mid-step velocities of a step `dt`, for those patches among
/// this rank's `suspects` that are at a limit of distortion.
ImpulseWork stop_distortion(Nodes<3>& nodes, const Patches& patches, const Tears& tears,
                            std::span<const int> suspects, double dt, StoppedFolds& folds);

}  // namespace shardwave
