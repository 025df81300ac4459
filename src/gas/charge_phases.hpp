/// The schemes that the gas of a case with charges passes through; docs/gas.md has the methods.
/// The blasts start radial, beside a scheme on the grid, and are put on that grid together.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gas/radial/radial_scheme.hpp"

namespace shardwave {

class ChargePhases {
 public:
  ChargePhases() = default;
  ChargePhases(const ChargePhases&) = delete;
  ChargePhases& operator=(const ChargePhases&) = delete;
  virtual ~ChargePhases() = default;

  /// The schemes that are active now. Where two have gas, the later one's counts.
  virtual std::vector<GasScheme*> schemes() = 0;

  /// Returns null once the blasts are on the grid.
  RadialScheme* radial() { return radial_ ? &*radial_ : nullptr; }

  /// Puts the blasts on the grid if one is about to meet something, such as these `nodes`. Returns
  /// the longest step that the blasts and the gauges allow.
  virtual double look_ahead(std::span<const Sphere> nodes, std::span<const Point> gauges) = 0;

  /// These are called after the gas's step, and after bodies have then changed the gas.
  virtual void after_step() = 0;
  virtual void after_exchange() {}

  /// These two add what the schemes that are no longer active have counted.
  virtual void add_totals(GasTotals& totals) const = 0;
  virtual void add_fallbacks(Fallbacks& fallbacks) const = 0;

  const std::vector<std::string>& warnings() const { return warnings_; }

  virtual void serialize(const Archive& gas_archive) = 0;

 protected:
  /// `width` is that of the grid's elements at the blast.
  void warn_if_coarse(std::size_t charge, double extent, double width);

  std::optional<RadialScheme> radial_;
  std::vector<std::string> warnings_;
};

}  // namespace shardwave
