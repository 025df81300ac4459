/// The size of the gas's grid, and the edges of its elements along an axis: evenly spaced, or fine
/// in the box of `gas.refine` and growing away from it.
#pragma once

#include <vector>

#include "model/gas_spec.hpp"

namespace shardwave {

/// Counting does not build the grid. These three functions throw InputError for an invalid one.
double count_elements_along(const GasSpec& spec, int axis);
double count_elements(const GasSpec& spec, int dimension);
std::vector<double> element_edges(const GasSpec& spec, int axis);

/// The longest side of the finest cell.
double finest_width(const GasSpec& spec, int dimension);

}  // namespace shardwave
