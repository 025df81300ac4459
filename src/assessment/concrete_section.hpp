/// The shear capacities of a section through a concrete shell, for each length of the section.
#pragma once

#include "assessment/checks.hpp"
#include "materials/continuum/concrete_constants.hpp"

namespace shardwave {

/// The weakest concrete of a body that has some.
ConcreteSpec concrete_of(const Body& body);

struct ConcreteSection {
  /// Through an element, square to the unit vector `across`. `side` is 1 if the front of the shell
  /// is in tension, and −1 if its back is.
  ConcreteSection(const Evidence& evidence, int element, const Point& across, double side);

  /// UFC 3-340-02's, with the stirrups.
  double diagonal_shear() const;
  double direct_shear() const;
  /// On a section at half a depth around a concentrated load.
  double punching_shear() const;
  /// Eurocode 2's, without stirrups or safety factors.
  double static_shear() const;

  /// The specified strength of the concrete, in MPa.
  double strength = 0;
  /// To the bars in tension, and their area over that.
  double depth = 0;
  double bar_ratio = 0;
  /// The stress that the stirrups add, in MPa.
  double stirrup_stress = 0;
};

}  // namespace shardwave
