/// What the charges need to know of the bodies and the gauges.
#pragma once

#include "gas/gas_solver.hpp"
#include "model/case.hpp"
#include "solid/solid_solver.hpp"

namespace shardwave {

/// Throws InputError for a charge that overlaps a body.
template <int D>
void check_charges_are_clear(const Case& spec, const SolidSolver<D>& solid);

/// Call this before each step. It maps the 1D blasts onto the grid if one is about to meet
/// something, and returns the longest step that they allow. `solid` may be null.
template <int D>
double watch_blasts(const Case& spec, GasSolver& gas, const SolidSolver<D>* solid);

}  // namespace shardwave
