/// Numbers with units, such as "6.75 MPa", converted to SI by UDUNITS-2.
#pragma once

#include <string>

#include "model/quantity.hpp"

namespace shardwave {

namespace quantity {
/// An overpressure accepts gauge units such as psig, and refuses absolute ones such as psia.
/// `pressure` does the reverse.
inline constexpr Quantity overpressure{"a pressure above ambient", "Pa"};
}  // namespace quantity

/// Returns the value in SI. A number with no unit is taken as SI. Decimal prefixes are exact: "35
/// mm" is the double 0.035. A number before a unit may be a fraction: "3/8 in", "1 1/2 in" or "1½
/// in". Throws std::invalid_argument with the cause. It is not thread-safe.
double parse_quantity(const std::string& text, const Quantity& expected);

}  // namespace shardwave
