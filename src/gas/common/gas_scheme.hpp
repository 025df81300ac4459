/// One numerical scheme for the gas. A GasSolver may have several active at once, each on its own
/// part of the gas: a radial blast, for example, beside a grid. Every member is collective.
#pragma once

#include <algorithm>
#include <span>

#include "model/results.hpp"
#include "parallel/archive.hpp"

namespace shardwave {

class GasScheme {
 public:
  GasScheme() = default;
  GasScheme(const GasScheme&) = delete;
  GasScheme& operator=(const GasScheme&) = delete;
  virtual ~GasScheme() = default;

  /// The automatic time step for the present state, and the largest that a user may fix.
  virtual double stable_step() const = 0;
  virtual double step_limit() const = 0;

  /// Throws SimulationError, naming the place, if density and pressure cannot be kept positive.
  virtual void step(double dt) = 0;

  /// These two overwrite the values where this scheme has gas, and leave the others. The frame
  /// holds this rank's share of the corners.
  virtual void sample(std::span<const Point> points, std::span<GasSample> samples) const = 0;
  virtual void fill(GasFrame& frame) const = 0;

  virtual void add_totals(GasTotals& totals) const = 0;
  virtual void add_fallbacks(Fallbacks& fallbacks) const = 0;

  /// Saves or restores the scheme in its own part of the gas's archive.
  virtual void serialize(const Archive& gas_archive) = 0;
};

inline void set_corner(GasFrame& frame, std::size_t place, const GasSample& corner) {
  frame.pressure[place] = corner.pressure;
  frame.density[place] = corner.density;
  frame.temperature[place] = corner.temperature;
  std::copy_n(corner.velocity.entry, 3, frame.velocity[place].begin());
}

}  // namespace shardwave
