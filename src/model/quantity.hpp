/// What a number in a case measures, and the values that it may take.
#pragma once

#include <limits>

namespace shardwave {

/// What a number measures.
struct Quantity {
  /// The name for messages, with its article.
  const char* name;
  const char* si_unit;
};

namespace quantity {
inline constexpr Quantity ratio{"a pure number", "1"};
inline constexpr Quantity length{"a length", "m"};
inline constexpr Quantity time{"a time", "s"};
inline constexpr Quantity mass{"a mass", "kg"};
inline constexpr Quantity speed{"a speed", "m/s"};
inline constexpr Quantity acceleration{"an acceleration", "m/s^2"};
inline constexpr Quantity angle{"an angle", "rad"};
inline constexpr Quantity angular_speed{"an angular speed", "rad/s"};
inline constexpr Quantity force{"a force", "N"};
inline constexpr Quantity area{"an area", "m^2"};
inline constexpr Quantity moment{"a moment", "N m"};
inline constexpr Quantity force_per_length{"a force per length", "N/m"};
inline constexpr Quantity pressure{"a pressure or stress", "Pa"};
inline constexpr Quantity temperature{"a temperature", "K"};
inline constexpr Quantity density{"a density", "kg/m^3"};
inline constexpr Quantity viscosity{"a dynamic viscosity", "Pa s"};
inline constexpr Quantity strain_rate{"a strain rate", "1/s"};
inline constexpr Quantity energy_per_area{"an energy per area", "J/m^2"};
inline constexpr Quantity specific_heat{"an energy per mass and temperature", "J/(kg K)"};
}  // namespace quantity

/// The values that a number may take, in SI.
struct Limits {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
  bool ends_allowed = false;

  static constexpr Limits any() { return {}; }
  static constexpr Limits above(double low) { return {low}; }
  static constexpr Limits positive() { return above(0); }
  static constexpr Limits not_negative() { return from_to(0, any().high); }
  static constexpr Limits between(double low, double high) { return {low, high}; }
  static constexpr Limits from_to(double low, double high) { return {low, high, true}; }
};

}  // namespace shardwave
