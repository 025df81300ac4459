/// Round numbers and units, for axes, colour bars and tables.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace shardwave {

/// A unit to show a quantity in.
struct DisplayUnit {
  /// The size of the unit, in SI.
  double size = 1;
  std::string symbol;

  /// Returns an axis label, such as "pressure (kPa)".
  std::string label(std::string_view quantity) const;
};

/// The multiple of an SI unit that suits values up to `magnitude`. The unit "%" shows a share.
DisplayUnit display_unit(double magnitude, std::string_view si_symbol);

/// Formats a value with a suitable prefix, such as "6.75 MPa".
std::string display_quantity(double value, std::string_view si_symbol, int digits = 4);

/// Formats a count with thousands separators, such as "16,000".
std::string display_count(std::int64_t count);

/// The least of 1, 2 and 5 times a power of ten that is at least `value`, which is positive.
double round_step(double value);

struct Tick {
  /// The tick's position, from 0 at the lower end of the axis to 1 at the upper end.
  double place = 0;
  std::string label;
};

/// Ticks at round values of the unit, with about `intervals` between them at most.
std::vector<Tick> round_ticks(double lower, double upper, const DisplayUnit& unit, int intervals);

/// Ticks at powers of ten, between two common logarithms. Each label has its own unit.
std::vector<Tick> decade_ticks(double lower, double upper, std::string_view si_symbol);

}  // namespace shardwave
