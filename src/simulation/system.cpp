#include "simulation/system.hpp"

#include <fmt/format.h>

#include "loading/empirical/empirical_loads.hpp"
#include "model/errors.hpp"
#include "simulation/charge_watch.hpp"
#include "simulation/methods.hpp"
#include "simulation/stopwatch.hpp"
#include "solid/assembly/make_solid.hpp"
#include "solid/settling.hpp"

namespace shardwave {

template <int D>
System<D>::System(const Case& case_spec, const NodeDivision& division, bool restored)
    : spec(case_spec) {
  timed(seconds.setup, [&] {
    if (spec.gas) gas = make_gas<D>(*spec.gas, spec.time);
    if (!spec.bodies.empty()) set_up_solid(division, restored);
    set_up_loading();
  });
  check_fixed_step();
}

template <int D>
void System<D>::set_up_solid(const NodeDivision& division, bool restored) {
  SolidSpec settings = spec.solid;
  settings.contact = settings.contact && (!gas || needs_contact(spec.coupling));
  for (int k = 0; spec.gas && k < D; ++k) {
    if (spec.gas->boundary[k][0].kind == BoundaryKind::periodic)
      settings.period[k] = spec.gas->box.max[k] - spec.gas->box.min[k];
  }
  settings.needs_facets =
      gas ? spec.coupling.method == CouplingMethod::surface : !spec.charges.empty();
  const auto make = [&] {
    return make_solid<D>(spec.bodies, settings, spec.time, walls_of(spec), division);
  };
  solid = make();
  if (settings.gravity != Point{} && !restored)
    settled = settle_under_gravity<D>(*solid, make, spec.bodies, settings, walls_of(spec));
  first_solid_step = solid->stable_step();
  check_charges_are_clear(spec, *solid);
}

template <int D>
void System<D>::set_up_loading() {
  if constexpr (D == 3) {
    if (!spec.charges.empty()) {
      auto curves = std::make_unique<EmpiricalLoads>(spec, solid ? &*solid : nullptr);
      exposure = &curves->exposure();
      loading = std::move(curves);
    }
  }
  if (!gas) return;
  if (spec.output.frames > 0) gas->record_exposure();
  // Walls must stand before a blast is put among them, but a penalty needs the blast's gas.
  const bool makes_walls = spec.coupling.method == CouplingMethod::surface;
  if (solid && makes_walls) loading = make_coupling(spec, *gas, *solid);
  first_gas_step = gas->stable_step();
  blast_step = watch_blasts(spec, *gas, solid ? &*solid : nullptr);
  if (solid && !makes_walls) loading = make_coupling(spec, *gas, *solid);
}

template <int D>
void System<D>::check_fixed_step() const {
  const auto check = [&](double limit, std::string_view what, std::string_view advice) {
    if (spec.time.step.value_or(0) <= limit) return;
    throw InputError("time.step",
                     fmt::format("a step of {:.4g} s is above the stable step of {}, {:.4g} s. {}",
                                 *spec.time.step, what, limit, advice));
  };
  constexpr std::string_view automatic = "Leave the step out to have it chosen";
  if (gas) check(gas->step_limit(), "the gas", automatic);
  if (solid) check(solid->step_limit(), "the solid", automatic);
  if (loading) {
    check(loading->step_limit(), "the explicit penalty",
          "It would be unstable: shorten the step, lower beta, or set coupling.implicit = true");
  }
}

template <int D>
void System<D>::serialize(const Archive& archive) {
  const Archive clock = archive.part("clock", 3);
  if (clock.version() > 1) clock.value("settled", settled);
  if (clock.version() > 2) {
    double dropped = std::isinf(gas_dropped_at) ? -1 : gas_dropped_at;
    clock.value("gas_dropped_at", dropped);
    gas_dropped_at = dropped < 0 ? HUGE_VAL : dropped;
  }
  clock.value("time", time);
  clock.value("gas_steps", gas_steps);
  clock.value("solid_steps", solid_steps);
  clock.value("shortened_steps", shortened_steps);
  clock.value("first_solid_step", first_solid_step);
  clock.value("blast_step", blast_step);
  if (gas) gas->serialize(archive);
  if (solid) solid->serialize(archive);
  if (loading) loading->serialize(archive);
}

template struct System<2>;
template struct System<3>;

}  // namespace shardwave
