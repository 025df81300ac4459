/// Crack bands, and the state that a point of a shell or a beam starts with.
#pragma once

#include "materials/continuum/material_law.hpp"
#include "materials/continuum/weibull.hpp"

namespace shardwave {

/// Returns a point's initial variables. `weakest(field, cell)` is the minimum over the point's
/// element of a WeibullField with cells of that size. A crack opens over the element's `width`.
template <class Weakest>
std::vector<double> fresh_variables(const MaterialLaw& law, double width, int layer,
                                    const Weakest& weakest) {
  std::vector<double> values;
  for (const StateVariable& variable : law.variables()) values.push_back(variable.initial);
  const std::optional<CrackBand>& band = law.traits().crack_band;
  if (!band) return values;
  double strength = band->strength;
  if (const auto& modulus = band->weibull_modulus) {
    const double cell = band->flaw_spacing.value_or(width);
    // Each layer has its own flaws.
    const auto seed = static_cast<int>((band->seed + 1'000'003LL * layer) % 2'147'483'647);
    strength *= weakest(WeibullField(*modulus, cell, seed), cell) *
                std::pow(band->reference_area.value_or(cell * cell) / (cell * cell), 1 / *modulus);
  }
  values[law.row_of(variable::band_strength)] = strength;
  values[law.row_of(variable::band_toughness)] = band->energy / width;
  return values;
}

/// The stress at which a point stores as much energy as its crack takes.
inline double griffith_stress(const MaterialLaw& law, double toughness) {
  return sqrt(2 * law.youngs_modulus() * toughness);
}

/// Whether a crack runs through a whole section once one of its points has failed. `get(row)` gives
/// that point's variables.
template <class Get>
bool snaps_through(const MaterialLaw& law, const Get& get) {
  if (!law.has_crack_band()) return law.is_brittle();
  return 1.001 * get(law.row_of(variable::band_strength)) >=
         griffith_stress(law, get(law.row_of(variable::band_toughness)));
}

}  // namespace shardwave
