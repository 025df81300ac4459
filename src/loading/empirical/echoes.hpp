/// The waves that reach a body by way of a flat surface, as those of the charge's image in it.
#pragma once

#include "loading/empirical/sight_lines.hpp"

namespace shardwave {

/// A place on a body, a little off its surface, and the unit vector that it faces along.
struct BlastTarget {
  Point place{};
  Point normal{};
};

struct Echo {
  /// From the image, and the cosine of its angle of incidence on the target.
  double distance = 0;
  double cosine = 0;
  /// From 0 to 1: how much of a wide plane the reflecting surface is.
  double weight = 1;
};

/// Those off bodies, obstacles and `walls`. The ground under a surface burst gives none, since the
/// curves hold it already.
std::vector<Echo> find_echoes(const SightLines& sight, std::span<const RigidWall> walls,
                              const Charge& charge, const BlastTarget& target);

/// That off the ground under a charge in the air, if the case implies one and does not model it.
std::optional<Echo> echo_off_missing_ground(const Case& spec, const SightLines& sight,
                                            const Charge& charge, const BlastTarget& target);

}  // namespace shardwave
