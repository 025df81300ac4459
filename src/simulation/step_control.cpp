#include "simulation/step_control.hpp"

#include <fmt/format.h>

#include "model/errors.hpp"
#include "solid/survey.hpp"

namespace shardwave {
namespace {

/// Throws SimulationError if `step` is below `least_share` of the solid's first step.
template <int D>
void check_solid_step(const Case& spec, const SolidSolver<D>& solid, double step, double first_step,
                      double least_share) {
  if (step >= least_share * first_step || (std::isinf(first_step) && step > 0)) return;
  throw SimulationError(
      fmt::format("body '{}' is crushed near {}, and its stable step has fallen to {:.3g} s. Give "
                  "its material a failure law",
                  spec.bodies[solid.fastest_vibration().body].name,
                  describe_position(most_compressed_place(solid), D), step));
}

template <int D>
void check_for_collapse(const System<D>& system) {
  // Breakable material fails before its step falls to a twentieth, well above this limit.
  constexpr double least_solid_share = 0.005;
  if (system.gas) system.gas->check_memory();
  if (system.solid) {
    check_solid_step(system.spec, *system.solid, system.solid->step_limit(),
                     system.first_solid_step, least_solid_share);
  }
  if (!system.spec.gas || system.gas_has_ended()) return;
  // The first step is that of the hottest gas, or with a charge that of the air. The fastest signal
  // behind a shock is under ten times that gas's sound speed; detonation products are faster.
  const double least_gas_share = system.spec.gas->charges.empty() ? 5e-3 : 5e-4;
  if (system.gas->stable_step() >= least_gas_share * system.first_gas_step) return;
  throw SimulationError(
      fmt::format("the gas's stable step has collapsed from {:.3g} s to {:.3g} s, since some of it "
                  "is nearly a vacuum and far too hot. Refine the gas, or change coupling.method",
                  system.first_gas_step, system.gas->stable_step()));
}

/// Whether the bodies are at rest, and the loading knows that it has yet to reach them.
template <int D>
bool awaits_load(const System<D>& system) {
  return system.loading && system.time < system.loading->first_arrival() &&
         (!system.solid || system.solid->at_rest());
}

template <int D>
double automatic_step(const System<D>& system) {
  // An explicit penalty closes the slip in one step at half its limit, and overshoots above that.
  constexpr double loading_safety = 0.5;
  // These two set how many rows of results a run writes while no solver limits the step.
  constexpr double most_rows_without_gas = 1e5;
  constexpr double rows_while_waiting = 1000;
  const TimeSpec& time = system.spec.time;
  double dt = system.gas ? system.gas->stable_step() : HUGE_VAL;
  if (system.gas_has_ended()) dt = max(dt, time.expected_end() / most_rows_without_gas);
  if (system.solid && (time.step || !subcycles(system)))
    dt = min(dt, checked_solid_step(system.spec, *system.solid, system.first_solid_step));
  if (awaits_load(system)) {
    const double wait = min(system.loading->first_arrival() - system.time,
                            time.expected_end() / rows_while_waiting);
    if (std::isinf(dt) || (wait > dt && !time.step)) dt = wait;
  }
  return system.loading ? min(dt, loading_safety * system.loading->step_limit()) : dt;
}

template <int D>
bool is_stable(const System<D>& system, double dt) {
  return (!system.gas || system.gas_has_ended() || dt <= system.gas->step_limit()) &&
         (!system.solid || dt <= system.solid->step_limit()) &&
         (!system.loading || dt <= system.loading->step_limit());
}

}  // namespace

template <int D>
double checked_solid_step(const Case& spec, const SolidSolver<D>& solid, double first_step) {
  // This is far below the share checked between steps, where a failed run can still be saved.
  constexpr double least_share = 1e-4;
  const double step = solid.stable_step();
  check_solid_step(spec, solid, step, first_step, least_share);
  return step;
}

template <int D>
double choose_step_length(System<D>& system) {
  check_for_collapse(system);
  const std::optional<double>& fixed = system.spec.time.step;
  double dt = automatic_step(system);
  if (fixed && is_stable(system, *fixed)) {
    dt = *fixed;
  } else if (fixed) {
    ++system.shortened_steps;
  }
  if (!system.gas_has_ended()) dt = min(dt, system.blast_step);
  const double remaining = next_stop(system) - system.time;
  if (remaining < dt * (1 + 1e-6)) return remaining;
  // Two equal steps are more accurate than a whole one and a very short one.
  return fixed ? dt : min(dt, remaining / 2);
}

template double choose_step_length(System<2>&);
template double choose_step_length(System<3>&);
template double checked_solid_step(const Case&, const SolidSolver<2>&, double);
template double checked_solid_step(const Case&, const SolidSolver<3>&, double);

}  // namespace shardwave
