/// Maps a radial blast onto the grid, as averages over the control points' volumes.
#pragma once

#include "gas/radial/radial_blast.hpp"
#include "paper/dense_products/dense_products_scheme.hpp"

namespace shardwave {

struct BlastPlace {
  Point center{};
  /// The still air that the blast has replaced.
  MixedState air{};
  /// The share of the sphere that lies in the box, if only walls through its centre cut it. The
  /// grid then gains that share of the blast's mass and energy, to rounding.
  std::optional<double> share;
};

/// The control points that a sphere may touch.
IndexBox<3> points_near(const GasGrid<3>& grid, const Point& center, double radius);

/// Adds the blast to the gas that is there. Returns how many points would not have stayed positive,
/// and had their gas replaced instead.
std::int64_t remap(const RadialBlast& blast, const BlastPlace& place, const Mixture& mixture,
                   const GasGrid<3>& grid, DenseProductsScheme& flow);

}  // namespace shardwave
