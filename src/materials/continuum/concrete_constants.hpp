/// The constants of concrete, and how they follow from its strength.
#pragma once

#include "materials/continuum/law.hpp"

namespace shardwave {

struct ConcreteSpec {
  /// The mean cylinder strength, in Pa.
  double compressive_strength = 0;
  double tensile_strength = 0;
  /// The energy per unit area of a crack, and of a crushed band, in J/m².
  double fracture_energy = 0;
  double crushing_energy = 0;
  /// The strain at the compressive strength.
  double peak_strain = 0;
  /// The equal biaxial compressive strength over the uniaxial one.
  double biaxial_ratio = 0;
  /// The pressure at which pores start to close, in Pa, and their share of the volume.
  double compaction_pressure = 0;
  double porosity = 0;
};

/// Young's modulus by the fib Model Code 2010, for quartzite aggregate.
inline double concrete_modulus(double strength) { return 21.5e9 * std::cbrt(strength / 10e6); }

/// The tensile strength and the fracture energy are the Model Code's, the peak strain is Eurocode
/// 2's, the crushing energy is Nakamura and Higai's (2001), and the biaxial ratio is Kupfer's
/// (1969).
inline ConcreteSpec read_concrete_constants(const LawKeys& keys) {
  ConcreteSpec spec;
  const auto positive = [&](std::string_view key, const Quantity& quantity, double usual) {
    return keys.number(key, quantity, Limits::positive(), usual);
  };
  const double strength = spec.compressive_strength =
      keys.number("compressive_strength", quantity::pressure, Limits::from_to(5e6, 200e6));
  const double mean = max(strength / 1e6, 5);
  const double graded = max(mean - 8, mean / 2);
  spec.tensile_strength = positive(
      "tensile_strength", quantity::pressure,
      1e6 * (graded <= 50 ? 0.3 * std::cbrt(graded * graded) : 2.12 * log(1 + 0.1 * mean)));
  keys.require("tensile_strength", spec.tensile_strength < 0.3e6 * mean,
               "must be below 0.3 of the compressive strength");
  spec.fracture_energy =
      positive("fracture_energy", quantity::energy_per_area, 73 * std::pow(mean, 0.18));
  spec.crushing_energy = positive("crushing_energy", quantity::energy_per_area, 8800 * sqrt(mean));
  spec.peak_strain =
      positive("peak_strain", quantity::ratio, 1e-3 * min(0.7 * std::pow(mean, 0.31), 2.8));
  spec.biaxial_ratio =
      keys.number("biaxial_ratio", quantity::ratio, Limits::from_to(1.05, 1.5), 1.16);
  // The default lies above the pressure of any unconfined failure.
  spec.compaction_pressure = positive("compaction_pressure", quantity::pressure, 1.5e6 * mean);
  spec.porosity = keys.number("porosity", quantity::ratio, Limits::from_to(0.01, 0.5), 0.1);
  return spec;
}

}  // namespace shardwave
