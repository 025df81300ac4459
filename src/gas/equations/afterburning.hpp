/// The burning of TNT's products in air; docs/gas.md says what its constants were fitted to.
///
/// No grid that a designer can afford resolves the mixing that feeds the flame. So the products
/// burn at a rate that scales with the charge, and as far as the oxygen lasts in
/// the gas that shares their pressure.
#pragma once

#include <cmath>

#include "math/real.hpp"

namespace shardwave::afterburning {

/// For each kg of products: the heat of combustion less that of detonation, and the air that
/// supplies 0.74 kg of oxygen.
inline constexpr double heat = 10e6;
inline constexpr double air_needed = 0.74 / 0.232;

/// Gas at this share of the products' mean pressure, or more, counts as being in their room.
inline constexpr double same_room = 0.5;

/// ∫ k dt over a step, where the fuel that can burn falls as dF/dt = −k F. The rate has three
/// parts: a quick one, while the fireball's surface is torn by its own deceleration; a slow one in
/// the open; and that of a room, whose reflections stir the gas. `pressure_ratio` is the products'
/// pressure over the ambient pressure.
inline double progress(double time, double dt, double charge_mass, double pressure_ratio) {
  // The times are in s/kg^(1/3).
  constexpr double quick_share = 0.29;
  constexpr double quick_time = 0.7e-3;
  constexpr double open_time = 30e-3;
  constexpr double room_time = 1.5e-3;
  // By then, products in the open are back at ambient pressure.
  constexpr double room_delay = 3e-3;
  const double scale = std::cbrt(charge_mass);
  const auto quick = [&](double moment) { return exp(-square(moment / (scale * quick_time))); };
  const double confined = time > room_delay * scale ? min(max(pressure_ratio - 1, 0), 1) : 0;
  return quick_share * (quick(time) - quick(time + dt)) +
         dt / scale * (1 / open_time + confined / room_time);
}

/// The share of the products that can burn in this much air. A mixture near its stoichiometric
/// ratio is too hot to finish, and a rich one uses part of its oxygen alone.
inline double burnable_share(double products_mass, double air_mass) {
  constexpr double usable_oxygen = 0.7;
  const double supply = usable_oxygen * air_mass;
  return supply > 0 ? supply / std::hypot(supply, air_needed * products_mass) : 0;
}

}  // namespace shardwave::afterburning
