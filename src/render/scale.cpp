#include "render/scale.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace shardwave {
namespace {

/// The range of prefixes, as powers of 1000, that engineers use with a unit.
struct PrefixRange {
  std::string_view symbol;
  int lowest;
  int highest;
};

constexpr std::array<PrefixRange, 7> prefix_ranges{{{"s", -3, 0},
                                                    {"m", -3, 0},
                                                    {"g", -2, 1},
                                                    {"Pa", 0, 3},
                                                    {"Pa·s", 0, 2},
                                                    {"J", -2, 4},
                                                    {"N", -1, 3}}};

DisplayUnit prefixed_unit(double magnitude, const PrefixRange& range) {
  constexpr std::array prefixes{"n", "µ", "m", "", "k", "M", "G", "T"};
  const double thousands = magnitude > 0 ? std::floor(std::log10(magnitude) / 3 + 1e-9) : 0;
  const int power = static_cast<int>(std::clamp<double>(thousands, range.lowest, range.highest));
  return {std::pow(1000.0, power), fmt::format("{}{}", prefixes[power + 3], range.symbol)};
}

std::string tick_label(double value, double step) {
  const int place = static_cast<int>(std::floor(std::log10(step) + 1e-9));
  const std::string digits = std::abs(place) <= 5
                                 ? fmt::format("{:.{}f}", std::abs(value), std::max(0, -place))
                                 : fmt::format("{:.6g}", std::abs(value));
  return (value < 0 ? "−" : "") + digits;
}

}  // namespace

std::string DisplayUnit::label(std::string_view quantity) const {
  return symbol.empty() ? std::string(quantity) : fmt::format("{} ({})", quantity, symbol);
}

DisplayUnit display_unit(double magnitude, std::string_view si_symbol) {
  if (si_symbol == "%") return {0.01, "%"};
  if (si_symbol == "kg") {
    const DisplayUnit grams = display_unit(1000 * magnitude, "g");
    return {grams.size / 1000, grams.symbol};
  }
  for (const PrefixRange& range : prefix_ranges) {
    if (range.symbol == si_symbol) return prefixed_unit(magnitude, range);
  }
  return {1, std::string(si_symbol)};
}

std::string display_quantity(double value, std::string_view si_symbol, int digits) {
  // Rounding comes first, so that 999.96 mm is 1 m, and 1234 m/s to three digits has no exponent.
  const std::string text = fmt::format("{:.{}g}", std::abs(value), digits);
  double size = 0;
  std::from_chars(text.data(), text.data() + text.size(), size);
  const DisplayUnit unit = display_unit(size, si_symbol);
  return fmt::format("{}{:.{}g} {}", value < 0 ? "−" : "", size / unit.size, std::max(digits, 6),
                     unit.symbol);
}

std::string display_count(std::int64_t count) {
  return count < 1000 ? std::to_string(count)
                      : fmt::format("{},{:03}", display_count(count / 1000), count % 1000);
}

double round_step(double value) {
  const double decade = std::pow(10.0, std::floor(std::log10(value)));
  for (const double multiple : {1, 2, 5}) {
    if (multiple * decade >= value * (1 - 1e-9)) return multiple * decade;
  }
  return 10 * decade;
}

std::vector<Tick> round_ticks(double lower, double upper, const DisplayUnit& unit, int intervals) {
  const double start = lower / unit.size;
  const double length = (upper - lower) / unit.size;
  if (!(length > 0) || !std::isfinite(length)) return {};
  const double step = round_step(length / intervals);
  const double first = std::ceil(start / step - 1e-6);
  std::vector<Tick> ticks;
  for (int index = 0; index <= intervals; ++index) {
    const double value = (first + index) * step;
    const double place = (value - start) / length;
    if (place <= 1 + 1e-6) ticks.push_back({std::clamp(place, 0.0, 1.0), tick_label(value, step)});
  }
  return ticks;
}

std::vector<Tick> decade_ticks(double lower, double upper, std::string_view si_symbol) {
  const int step = 1 + static_cast<int>((upper - lower) / 8);
  std::vector<Tick> ticks;
  for (int power = static_cast<int>(std::ceil(lower)); power <= upper; power += step) {
    ticks.push_back(
        {(power - lower) / (upper - lower), display_quantity(std::pow(10.0, power), si_symbol)});
  }
  return ticks;
}

}  // namespace shardwave
