/// Reflections of the blast from flat surfaces onto a body, by the method of image charges.
#pragma once

#include "loading/empirical/sight_lines.hpp"

namespace shardwave {

/// A place on a body, a little off its surface, and the unit vector that it faces along.
struct BlastTarget {
  Point place{};
  Point normal{};
};

struct Reflection {
  /// The distance from the image charge, and the cosine of the angle of incidence on the target.
  double distance = 0;
  double cosine = 0;
  /// How nearly the reflecting surface acts as an infinite plane, from 0 to 1.
  double weight = 1;
};

/// Finds the reflections from bodies, obstacles and `walls`. The ground under a surface burst gives
/// none, since the Kingery-Bulmash curves include it already.
std::vector<Reflection> find_reflections(const SightLines& sight, std::span<const RigidWall> walls,
                                         const Charge& charge, const BlastTarget& target);

/// The reflection from the ground under an air burst, if the case implies a ground but omits it.
std::optional<Reflection> reflection_off_missing_ground(const Case& spec, const SightLines& sight,
                                                        const Charge& charge,
                                                        const BlastTarget& target);

}  // namespace shardwave
