/// The gas at time 0, as volume averages of U, so that a region holds its energy on any grid.
#pragma once

#include <functional>
#include <string>

#include "gas/equations/ideal_gas.hpp"
#include "model/gas_spec.hpp"

namespace shardwave {

/// Evaluates Y = (p, v, T) of a state from the case. Throws InputError, under `key`, if it is
/// invalid.
template <int D>
GasState<double, D> primitive_of(const GasStateSpec& state, const std::string& key,
                                 const IdealGas& gas, const Point& point);

bool has_formula(const GasStateSpec& state);

/// Gives the mean of U over a box, with a third component of momentum in 2D too. It is not safe for
/// threads.
using CellAverager = std::function<GasState<double, 3>(const Box&)>;

/// `spec` must outlive it. Throws InputError for a region outside the gas box.
CellAverager cell_averager(const GasSpec& spec, const IdealGas& gas, int dimension);

}  // namespace shardwave
