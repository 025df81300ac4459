#include "simulation/forecast.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "gas/common/graded_edges.hpp"
#include "model/errors.hpp"
#include "simulation/stepper.hpp"
#include "simulation/stopwatch.hpp"

namespace shardwave {
namespace {

template <int D>
void take_step(System<D>& system) {
  Stepper<D> stepper(system);
  stepper.choose_step();
  stepper.take_step();
}

struct GasTrial {
  double steps = 0;
  double seconds = 0;
  /// When the gas first acts on a body.
  double arrival = 0;
};

/// Runs the gas on a coarse grid, around fixed bodies, and scales the cost up. The first time step
/// is no guide, because the step grows as a blast cools.
template <int D>
GasTrial try_gas(Case spec, GasSpec gas, const RunSize& size) {
  constexpr double most_elements = D == 2 ? 4e3 : 3e4;
  constexpr double most_seconds = 2;
  const double coarsening =
      std::pow(max(static_cast<double>(size.elements) / most_elements, 1), 1.0 / D);
  for (int k = 0; k < D; ++k)
    gas.elements[k] = std::max(static_cast<int>(std::lround(gas.elements[k] / coarsening)),
                               std::min(gas.elements[k], 2));
  if (gas.refine) gas.refine->spacing *= coarsening;
  const double more_elements = static_cast<double>(size.elements) / count_elements(gas, D);
  spec.gas = std::move(gas);
  spec.time.step.reset();
  spec.coupling = {};
  spec.solid.contact = false;
  spec.solid.ties.clear();
  for (Body& body : spec.bodies) body.fixed = true;

  System<D> system(spec);
  GasTrial trial;
  double last_step = spec.time.end;
  try {
    while (system.time < spec.time.end &&
           !on_any_rank(system.seconds.gas + system.seconds.coupling > most_seconds)) {
      const double before = system.time;
      if (system.solid_steps == 0) trial.arrival = before;
      take_step(system);
      last_step = system.time - before;
    }
  } catch (const SimulationError&) {  // NOLINT(bugprone-empty-catch): the steps so far still tell.
  }
  const double taken = max(static_cast<double>(system.gas_steps), 1);
  trial.steps = coarsening * (taken + (spec.time.end - system.time) / last_step);
  trial.seconds = trial.steps * more_elements * max_over_ranks(system.seconds.gas) / taken;
  return trial;
}

/// The trial for finite volumes, whose cost is that of the cells that are disturbed or refined.
template <int D>
GasTrial try_blocks(Case spec, GasSpec gas) {
  constexpr double most_seconds = 2;
  // The trial keeps the levels, as far as its base grid stays a few blocks across.
  const double finest = finest_width(gas, D);
  double cells = 1;
  for (int k = 0; k < D; ++k) cells *= max((gas.box.max[k] - gas.box.min[k]) / finest, 1);
  const double coarsening = std::pow(max(cells / (D == 2 ? 4e4 : 2e5), 1), 1.0 / D);
  const int levels = gas.levels;
  gas.levels = std::max(levels - static_cast<int>(std::log2(coarsening)), std::min(levels, 1));
  const double base_coarsening = std::ldexp(coarsening, gas.levels - levels);
  for (int k = 0; k < D; ++k)
    gas.elements[k] = std::max(static_cast<int>(std::lround(gas.elements[k] / base_coarsening)), 1);
  if (gas.refine) gas.refine->spacing *= coarsening;
  const int trial_levels = gas.levels;
  spec.gas = std::move(gas);
  spec.time.step.reset();
  spec.solid.contact = false;
  spec.solid.ties.clear();
  for (Body& body : spec.bodies) body.fixed = true;

  System<D> system(spec);
  GasTrial radial;
  double last_seconds = 0;
  double last_step = spec.time.end;
  try {
    while (system.time < spec.time.end &&
           !on_any_rank(system.seconds.gas - radial.seconds > most_seconds)) {
      const bool is_radial = system.gas->only_blasts_move();
      const double time = system.time;
      const double seconds = system.seconds.gas;
      take_step(system);
      last_step = system.time - time;
      last_seconds = system.seconds.gas - seconds;
      if (is_radial) radial = {radial.steps + 1, radial.seconds + last_seconds, system.time};
    }
  } catch (const SimulationError&) {  // NOLINT(bugprone-empty-catch): the steps so far still tell.
  }
  const double left = (spec.time.end - system.time) / last_step;
  const double steps =
      static_cast<double>(system.gas_steps) - radial.steps + std::ldexp(left, trial_levels);
  const double seconds = system.seconds.gas - radial.seconds + left * last_seconds;
  // Refined cells lie in layers a fixed number of cells thick, so their count grows more slowly.
  const double power = D + (levels > 0 ? 0.5 : 1);
  return {radial.steps + coarsening * steps,
          max_over_ranks(radial.seconds + seconds * std::pow(coarsening, power)), radial.arrival};
}

struct SolidTrial {
  double seconds_per_step = 0;
  bool waits_for_gas = false;
  std::string step_set_by;
};

template <int D>
SolidTrial try_solid(Case spec) {
  constexpr int most_steps = 200;
  constexpr double most_seconds = 0.3;
  spec.rigid_walls = walls_of(spec);
  spec.gas.reset();
  spec.charges.clear();
  spec.solid.gravity = {};
  spec.time.step.reset();
  System<D> system(spec);
  if (!system.solid) return {};
  SolidSolver<D>& solid = *system.solid;
  SolidTrial trial{0, solid.at_rest(), "the speed of the fastest nodes"};
  if (!solid.travel_sets_the_step())
    trial.step_set_by = fmt::format("the spacing and stiffness of body '{}'",
                                    spec.bodies[solid.fastest_vibration().body].name);
  // A body that has never moved costs nothing, so each gets a tiny velocity for the trial.
  Nodes<D>& nodes = solid.nodes();
  for (int i = 0; i < nodes.slots; ++i) {
    if (norm(nodes.inverse_mass.template vec<D>(i)) > 0) nodes.velocity[0][i] += 1e-9;
  }
  const double dt = 1e-3 * solid.stable_step();
  double seconds = 0;
  int steps = 0;
  for (; steps < most_steps && !on_any_rank(seconds > most_seconds); ++steps)
    timed(seconds, [&] { solid.step(dt); });
  trial.seconds_per_step = max_over_ranks(seconds) / steps;
  return trial;
}

template <int D>
Forecast forecast_in(const Case& spec, const RunSize& size) {
  // Coupling and fracture make a solid step this many times slower, as measured on the examples.
  constexpr double coupled_cost = 1.3;
  constexpr double day = 86400;
  Forecast forecast;
  GasTrial gas;
  if (spec.gas) {
    Case trial = spec;
    trial.time.end = min(spec.time.end, spec.gas->end);
    trial.solid.gravity = {};
    gas = spec.gas->scheme == GasMethod::spline ? try_gas<D>(trial, *spec.gas, size)
                                                : try_blocks<D>(trial, *spec.gas);
  }
  const double shared_steps =
      spec.time.end / spec.time.step.value_or(spec.coupling.implicit
                                                  ? spec.time.end
                                                  : size.solid_step.value_or(spec.time.end));
  forecast.steps = max(gas.steps, shared_steps);
  forecast.seconds = gas.steps > 0 ? gas.seconds * forecast.steps / gas.steps : 0;
  forecast.step_set_by = "the speed of sound in the gas's finest elements";
  if (size.solid_step) {
    const SolidTrial solid = try_solid<D>(spec);
    const double steps =
        (spec.time.end - (solid.waits_for_gas ? gas.arrival : 0)) / *size.solid_step;
    if (steps >= forecast.steps || !spec.gas) forecast.step_set_by = solid.step_set_by;
    forecast.steps = max(forecast.steps, steps);
    forecast.seconds += forecast.steps * solid.seconds_per_step * (spec.gas ? coupled_cost : 1);
  }
  if (spec.time.step) forecast.step_set_by = "time.step";
  if (forecast.seconds > day) {
    forecast.warnings.push_back(
        fmt::format("the run will take about {:.2g} days on this machine. Its step is set by {}: "
                    "use a coarser spacing, a shorter time.end, or more ranks",
                    forecast.seconds / day, forecast.step_set_by));
  }
  return forecast;
}

}  // namespace

Forecast forecast_run(const Case& given, const RunSize& size) {
  Case spec = given;
  spec.time.end = given.time.expected_end();
  return spec.dimension == 2 ? forecast_in<2>(spec, size) : forecast_in<3>(spec, size);
}

}  // namespace shardwave
