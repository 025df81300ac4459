/// Chooses the length of each step, and stops a run whose stable step has collapsed.
#pragma once

#include "simulation/system.hpp"

namespace shardwave {

/// Whether the solid takes several steps of its own to each substep of the gas.
template <int D>
bool subcycles(const System<D>& system) {
  return system.gas && system.loading && !system.loading->solid_steps_first();
}

/// The time that the steps must land on next: the end of the gas, or of the run.
template <int D>
double next_stop(const System<D>& system) {
  const double end = system.spec.time.end;
  return system.gas_has_ended() ? end : min(system.gas_end(), end);
}

/// Collective. Returns the length of the next step, and counts it if it is shorter than the case
/// fixes. It throws SimulationError before anything has moved, so the run can still be saved.
template <int D>
double choose_step_length(System<D>& system);

/// The solid's automatic step. Throws SimulationError if that has collapsed.
template <int D>
double checked_solid_step(const Case& spec, const SolidSolver<D>& solid, double first_step);

}  // namespace shardwave
