/// The ways in which the Kingery-Bulmash curves may load a body too lightly, and by how much.
#pragma once

#include "loading/empirical/reflections.hpp"
#include "model/records.hpp"

namespace shardwave {

/// How a body is exposed to a charge. All members but the last three are areas, in m².
struct Illumination {
  void operator+=(const Illumination& other);

  double area = 0;
  /// The projected area of the faces that point toward the charge; the part of it that something
  /// else shields; and the part that the rest of its own building shields.
  double shown = 0;
  double shielded = 0;
  double indoors = 0;
  /// The projected area, in clear view of the charge, of the side that `exposed` leaves unloaded.
  double shown_by_back = 0;
  /// The area of shells that lie edge on to the wave and are loaded on both sides.
  double cancelled = 0;
  /// The area of faces below the ground of a surface burst.
  double buried = 0;
  /// Sums over the faces that point toward the charge, weighted by projected area: of their
  /// normals, their centres, and their `oblique_factors`.
  Point normal{};
  Point middle{};
  Vec<double, 2> oblique{};
};

/// How much higher the real impulse and peak may be than ConWep's rule gives at an angle of
/// incidence with this cosine.
Vec<double, 2> oblique_factors(double cosine);

/// The point at which a body is loaded most directly.
BlastTarget target_on(const Body& body, const Charge& charge);

/// Adds the reasons why one charge's load on a body may be too low.
void add_load_doubts(const Case& spec, const SightLines& sight, const Charge& charge,
                     const Body& body, const Illumination& light, std::vector<LoadDoubt>& doubts);

/// The result is unset unless the case implies a ground and omits it. It applies with a gas too.
std::optional<LoadDoubt> missing_ground_doubt(const Case& spec, const SightLines& sight,
                                              const Charge& charge, const Body& body);

}  // namespace shardwave
