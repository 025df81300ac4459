/// The form of a body as a structural member: a flat panel, a straight beam, or neither.
#pragma once

#include "model/mesh.hpp"
#include "model/solid_spec.hpp"

namespace shardwave {

struct BodyForm {
  BodyForm(const Body& body, int dimension);

  bool is_flat() const { return normal != Point{}; }
  bool is_straight() const { return axis != Point{}; }
  Point middle() const { return 0.5 * (box.min + box.max); }

  Box box;
  /// The unit normal of a flat shell, and the unit axis of a straight beam; otherwise zero.
  Point normal{};
  Point axis{};
  /// The unit vector that it faces along: the mean normal of a shell, or else the axis of the
  /// shortest side of its box.
  Point facing{};
  /// The least thickness of a shell, depth of a beam, or side of a solid's box.
  double thickness = HUGE_VAL;
  /// The longest side of its elements, or the spacing of a solid's nodes.
  double element_size = 0;
};

/// The time at which a body's pressures, forces and constraints last change. It is infinite if a
/// constraint drives the body.
double last_change_of_loads(const Body& body);

/// Whether the axes that have a bit in `axes` hold half of a unit vector, or more.
inline bool holds_along(int axes, const Point& way) {
  double held = 0;
  for (int k = 0; k < 3; ++k) held += (axes >> k & 1) * square(way[k]);
  return held >= 0.5;
}

bool has_concrete(const Body& body);
bool has_glass(const Body& body);

}  // namespace shardwave
