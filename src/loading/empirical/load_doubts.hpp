/// The ways in which the Kingery-Bulmash curves may load a body too lightly, and by how much.
#pragma once

#include "loading/empirical/echoes.hpp"
#include "model/records.hpp"

namespace shardwave {

/// How a charge falls on a body. These are areas, but for the last three.
struct Illumination {
  void operator+=(const Illumination& other);

  double area = 0;
  /// What the faces that look at the charge show to it; and of that, what something else hides, and
  /// what the rest of its own building hides.
  double shown = 0;
  double shielded = 0;
  double indoors = 0;
  /// What the side that `exposed` leaves unloaded shows to the charge, in clear view.
  double shown_by_back = 0;
  /// Of shells that lie edge on to the wave and are loaded on both sides.
  double cancelled = 0;
  /// Of faces under the ground of a surface burst.
  double buried = 0;
  /// Sums over the faces that look at the charge, weighted by what they show: their normals, their
  /// middles, and the factors of `oblique_factors`.
  Point normal{};
  Point middle{};
  Vec<double, 2> oblique{};
};

/// How much higher the real impulse and peak may be than ConWep's rule gives at an angle of
/// incidence with this cosine.
Vec<double, 2> oblique_factors(double cosine);

/// Where a body is loaded most directly.
BlastTarget target_on(const Body& body, const Charge& charge);

/// Adds those for one charge.
void add_load_doubts(const Case& spec, const SightLines& sight, const Charge& charge,
                     const Body& body, const Illumination& light, std::vector<LoadDoubt>& doubts);

/// Unset unless the case implies a ground and leaves it out. This also holds with a gas.
std::optional<LoadDoubt> missing_ground_doubt(const Case& spec, const SightLines& sight,
                                              const Charge& charge, const Body& body);

}  // namespace shardwave
