/// The shear capacities of a section through a concrete shell, per unit length, in N/m.
#pragma once

#include "assessment/checks.hpp"
#include "materials/continuum/concrete_constants.hpp"

namespace shardwave {

/// The weakest concrete of a body, which must have some.
ConcreteSpec concrete_of(const Body& body);

struct ConcreteSection {
  /// The section through an element, normal to the unit vector `across`. `side` is 1 if the front
  /// of the shell is in tension, and −1 if its back is.
  ConcreteSection(const Evidence& evidence, int element, const Point& across, double side);

  /// The capacities in diagonal shear, including stirrups, and in direct shear, by UFC 3-340-02.
  double diagonal_shear() const;
  double direct_shear() const;
  /// The capacity on a section at half a depth around a concentrated load.
  double punching_shear() const;
  /// The capacity by Eurocode 2, without stirrups or safety factors.
  double static_shear() const;

  /// The specified strength of the concrete, in MPa.
  double strength = 0;
  /// The effective depth to the bars in tension, in m, and their reinforcement ratio.
  double depth = 0;
  double bar_ratio = 0;
  /// The stress that the stirrups add, in MPa.
  double stirrup_stress = 0;
};

}  // namespace shardwave
