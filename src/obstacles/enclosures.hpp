/// Finds the rooms, tunnels and courtyards that the sides of a box would cut open.
///
/// Air is confined where at least four of its six sides are walls. `up` is a unit vector along an
/// axis. Both functions give the bounds of the walls that they find, and nothing if there are none.
#pragma once

#include <span>

#include "obstacles/air_space.hpp"

namespace shardwave {

/// Returns the bounds of all confined, roofed air that is connected to one of `seeds`. The search
/// passes through any air in `box`, and outside it only through such rooms.
std::optional<Box> room_bounds(const AirSpace& air, std::span<const Point> seeds, const Box& box,
                               const Point& up);

/// Returns the bounds of the confined, unroofed air around a point, as far as is visible from it.
/// Where a side is open, as in a street, walls farther than `reach` are ignored.
std::optional<Box> courtyard_bounds(const AirSpace& air, const Point& point, double reach,
                                    const Point& up);

}  // namespace shardwave
