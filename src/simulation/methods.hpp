/// The one place that knows every method for the gas, and every way to couple it to the bodies.
#pragma once

#include <memory>

#include "gas/gas_solver.hpp"
#include "loading/loading.hpp"
#include "model/case.hpp"
#include "solid/solid_solver.hpp"

namespace shardwave {

/// Collective. Throws InputError for an invalid grid or state.
template <int D>
std::unique_ptr<GasSolver> make_gas(const GasSpec& spec, const TimeSpec& time);

/// Collective. All three arguments must outlive the result.
template <int D>
std::unique_ptr<Loading> make_coupling(const Case& spec, GasSolver& gas, SolidSolver<D>& solid);

/// With strong coupling one velocity field carries all bodies, so none can pass through another.
inline bool needs_contact(const CouplingSpec& spec) {
  return spec.method != CouplingMethod::strong;
}

/// The memory that a case's gas will take, with its part of the coupling. No grid is built.
template <int D>
double gas_bytes(const Case& spec, const GasSpec& gas);

/// The memory that coupling to a gas adds for each node.
template <int D>
double coupled_node_bytes();

}  // namespace shardwave
