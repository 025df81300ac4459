/// Formulas in x, y and z, evaluated by muparser.
#pragma once

#include <string>

#include "model/gas_spec.hpp"

namespace shardwave {

/// Compiles a formula whose position and result are in SI. Throws std::invalid_argument with the
/// cause.
Field parse_formula(const std::string& text);

}  // namespace shardwave
