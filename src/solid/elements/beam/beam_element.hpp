/// One step of a co-rotational Timoshenko beam with two nodes and one section. Fibres take stretch
/// and bending; shear and torsion stay elastic.
#pragma once

#include "model/thin_mesh.hpp"
#include "solid/elements/beam/fibre_section.hpp"
#include "solid/nodes/nodes.hpp"

namespace shardwave {

struct BeamState {
  /// The unit vector along the section's z axis.
  Point up{};
  /// The shear forces along y and z, and the torque.
  Point elastic{};
  /// The section's present width and height over their initial values.
  double scale = 1;
  double strain_when_torn = 0;
};

struct BeamResponse {
  /// The internal force and moment at each end.
  Vec<Point, 2> ends[2];
  double work;
};

/// A fibre's variables, as MaterialLaw takes them.
struct FibreRows {
  SHARDWAVE_INLINE double get(int row) const { return values[2 + row]; }
  SHARDWAVE_INLINE void set(int row, double value) const { values[2 + row] = value; }

  double* values;
};

/// `values` holds the state of the fibres. A beam that is `adrift` takes no further damage.
SHARDWAVE_INLINE BeamResponse advance_beam(const FibreSection& section, BeamState& state,
                                           double* values, const NodeStep& first,
                                           const NodeStep& second, bool adrift, double dt) {
  const Point chord = second.position - first.position;
  const Point displacement = second.displacement - first.displacement;
  const Point middle = chord - 0.5 * displacement;
  const Point rotation = 0.5 * (first.rotation + second.rotation);
  const double length = norm(chord);
  const Point axis = (1 / length) * chord;
  const Point swing = cross(rotation, state.up);
  state.up = unit_across(axis, state.up + swing + 0.5 * cross(rotation, swing));
  const Mat<double, 3> axes{axis, cross(state.up, axis), state.up};

  const double strain = dot(middle, displacement) / dot(middle, middle);
  const Point bend = (1 / length) * product(axes, second.rotation - first.rotation);
  const Point shear = (1 / length) * product(axes, displacement - cross(rotation, middle));

  // The normal force, and the moments about y and z.
  Point sums{};
  double power = 0;
  double narrowing = 0;
  for (const Fibre& fibre : section.fibres) {
    const Point lever{1, state.scale * fibre.z, -state.scale * fibre.y};
    const double step = strain + lever[1] * bend[1] + lever[2] * bend[2];
    MaterialPoint<double, 2> point{{values[0]}, values[1]};
    narrowing += fibre.area * section.law.advance_unconfined<2>(
                                  point, FibreRows{values}, MaterialStep<double, 2>{{step}, dt});
    if (adrift) point.intact = 1;
    const double area = square(state.scale) * fibre.area;
    power += area * step * (values[0] * values[1] + point.stress[0] * point.intact) / 2;
    values[0] = point.stress[0];
    values[1] = point.intact;
    sums += (area * values[0] * values[1]) * lever;
    values += section.values_per_fibre();
  }
  state.scale *= 1 + narrowing / section.area;

  const Vec<double, 2> moduli = section.shear_stiffness(length);
  const Point steps{shear[1], shear[2], bend[0]};
  const Point rise{moduli[0] * steps[0], moduli[1] * steps[1],
                   section.shear_modulus * section.torsion_constant * steps[2]};
  const double work = length * (power + dot(state.elastic + 0.5 * rise, steps));
  state.elastic += rise;

  const Point force = dot(Point{sums[0], state.elastic[0], state.elastic[1]}, axes);
  const Point moment = dot(Point{state.elastic[2], sums[1], sums[2]}, axes);
  const Point couple = 0.5 * cross(chord, force);
  return {{{-force, -(couple + moment)}, {force, moment - couple}}, work};
}

}  // namespace shardwave
