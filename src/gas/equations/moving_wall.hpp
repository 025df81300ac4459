/// The Riemann problem between a cell's gas and a wall that moves along its normal (Toro, Riemann
/// Solvers and Numerical Methods for Fluid Dynamics, 3rd ed., sections 4.2 and 6.3.3).
#pragma once

#include "gas/equations/state.hpp"

namespace shardwave {

/// The gas that touches the wall.
struct WallState {
  CellState conserved;
  double pressure;
  /// The fall in pressure for each unit of speed at which the wall recedes, in Pa s/m.
  double impedance;
  /// Whether the flow sweeps the reflected wave toward the wall, so that it never enters the cell.
  bool is_swept_along;
};

/// `normal` points from the gas into the wall, which moves along it at `speed`. `modulus` is ρc².
SHARDWAVE_INLINE WallState state_at_wall(const CellState& gas, double pressure, double modulus,
                                         const Point& normal, double speed) {
  // Up to this Mach number, the formulas for a shock are accurate for an expansion too.
  constexpr double weak = 0.05;
  const double density = gas[cell_field::density];
  const Point velocity = (1 / density) * momentum_of(gas);
  const double closing = dot(velocity, normal) - speed;
  const double sound = sqrt(modulus / density);
  // The effective ratio of specific heats is bounded by those of very hot air and dense products.
  const double gamma = min(max(modulus / pressure, 1.1), 3.0);
  double wave = sound;
  double compression = 0;
  WallState found{};
  if (closing > -weak * sound) {
    const double lead = (gamma + 1) / 4 * closing;
    const double root = sqrt(lead * lead + sound * sound);
    wave = lead + root;
    compression = wave / (wave - closing);
    found.pressure = max(pressure + density * closing * wave, 0.0);
    found.impedance = density * (wave + lead * (1 + lead / root));
  } else {
    const double cooling = max(1 + (gamma - 1) / 2 * closing / sound, 0.0);
    compression = std::pow(cooling, 2 / (gamma - 1));
    found.pressure = pressure * compression * square(cooling);
    found.impedance = density * sound;
  }
  const Point along = velocity - closing * normal;
  const double heat = gas[cell_field::energy] - density * dot(velocity, velocity) / 2;
  found.conserved = compression * gas;
  found.conserved[cell_field::energy] =
      heat * found.pressure / pressure + found.conserved[0] * dot(along, along) / 2;
  for (int k = 0; k < 3; ++k)
    found.conserved[cell_field::momentum + k] = found.conserved[0] * along[k];
  found.is_swept_along = closing + speed > wave;
  return found;
}

}  // namespace shardwave
