/// Brings bodies to rest under gravity, by adaptive dynamic relaxation (Underwood, 1983): they move
/// with fictitious masses, under the viscous damping that is critical for the slowest motion left.
#pragma once

#include <functional>

#include "solid/solid_solver.hpp"

namespace shardwave {

/// Collective. A body that nothing supports stays where the case puts it, and falls in the run. If
/// that shows only once it moves, `solid` is rebuilt with `make_anew`. Returns false if the other
/// bodies did not come to rest.
template <int D>
bool settle_under_gravity(SolidSolver<D>& solid, const std::function<SolidSolver<D>()>& make_anew,
                          std::span<const Body> bodies, const SolidSpec& spec,
                          std::span<const RigidWall> walls);

}  // namespace shardwave
