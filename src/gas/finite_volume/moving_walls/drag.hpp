/// The force on a solid cell that is too small to cut any link: drag, and the pressure gradient.
#pragma once

#include "gas/finite_volume/hierarchy.hpp"

namespace shardwave {

/// The mean of a convex piece's shadow over all directions is a quarter of its area, or in 2D 1/π
/// (Cauchy). This is a cell's part of that.
double mean_shadow(const SolidCell& solid, int dimension);

struct Drag {
  Point force{};
  /// The fall in the force for each unit of the solid's speed, in N s/m.
  double impedance = 0;
  double overpressure = 0;
};

/// `cell` is the finest cell that holds the solid's centre. This rank must hold it.
Drag drag_on(const Hierarchy& grid, const SolidCell& solid, const Point& velocity, Index3 cell);

/// Adds gas, given per volume of a finest cell, to whichever cell lies there. The amount may be
/// negative. The cell keeps at least half of its density and internal energy, and the function
/// returns what it could not add.
///
/// Taking cold gas out of a hot cell would leave energy with no mass, whose speed of sound would
/// stop the run. So the specific energy of hot gas rises by the share `heating` at most.
CellState add_to_cell(const Hierarchy& grid, Index3 cell, const CellState& gas, double heating);

}  // namespace shardwave
