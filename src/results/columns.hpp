/// The columns of each table, for any `Table` with the cell functions of CsvRows.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "model/case.hpp"
#include "model/results.hpp"

namespace shardwave {

template <class Table>
void add_gas_columns(Table& table, const GasSample& gas, std::string_view owner = {}) {
  table.number("pressure", gas.pressure, owner);
  table.number("density", gas.density, owner);
  table.number("temperature", gas.temperature, owner);
  table.vector("velocity_", gas.velocity, owner);
}

template <class Table>
void add_reaction_columns(Table& table, const Case& spec, const Measurements& row) {
  std::size_t next = 0;
  const auto add = [&](const std::string& name) {
    table.vector("reaction_", next < row.reactions.size() ? row.reactions[next] : Point{}, name);
    ++next;
  };
  for (const Body& body : spec.bodies) add(body.name);
  for (const Body& body : spec.bodies) {
    for (const Constraint& constraint : body.constraints) {
      if (!constraint.name.empty()) add(constraint.name);
    }
  }
}

/// Adds the columns of history.csv, except the reactions, which follow them.
template <class Table>
void add_history_columns(Table& table, const Case& spec, const Measurements& row) {
  table.number("time", row.time);
  table.number("gas_mass", row.gas.mass);
  table.number("gas_energy", row.gas.energy);
  table.vector("gas_momentum_", row.gas.momentum);
  table.number("solid_kinetic_energy", row.solid_kinetic_energy);
  table.number("solid_internal_energy", row.solid_internal_energy);
  table.number("coupling_dissipation", row.coupling_dissipation);
  table.number("external_work", row.external_work);
  table.number("energy_inflow", row.gas.energy_inflow);
  table.number("energy_error", row.energy_error);
  table.number("mass_loss", row.mass_loss);
  table.count("broken_bonds", row.broken_bonds);
  for (std::size_t body = 0; body < spec.bodies.size(); ++body) {
    const BodyMotion& motion = row.bodies.at(body);
    const std::string& name = spec.bodies[body].name;
    table.vector("displacement_", motion.displacement, name);
    table.vector("velocity_", motion.velocity, name);
    table.vector("coupling_force_", motion.coupling_force, name);
  }
  for (std::size_t tracker = 0; tracker < spec.trackers.size(); ++tracker) {
    table.vector("displacement_", row.tracker_displacements.at(tracker),
                 spec.trackers[tracker].name);
  }
  if (spec.gas && std::ranges::any_of(spec.gas->charges, &Charge::afterburn))
    table.number("afterburn_energy", row.gas.afterburn_energy);
  if (std::ranges::count(spec.bodies, BodyKind::shell, &Body::kind) > 0)
    table.number("hourglass_energy", row.hourglass_energy);
}

template <class Table>
void add_panel_columns(Table& table, const Case& spec, const Measurements& row) {
  table.number("time", row.time);
  for (std::size_t panel = 0; panel < spec.panels.size(); ++panel)
    table.number("overpressure", row.panels.at(panel), spec.panels[panel].name);
}

template <class Table>
void add_gauge_columns(Table& table, const Case& spec, const Measurements& row) {
  table.number("time", row.time);
  for (std::size_t gauge = 0; gauge < spec.gauges.size(); ++gauge) {
    add_gas_columns(table, row.gauges.at(gauge), spec.gauges[gauge].name);
  }
}

template <class Table>
void add_fragment_columns(Table& table, const Case& spec, std::int64_t id,
                          const Fragment& fragment) {
  table.count("id", id);
  table.text("body", spec.bodies.at(fragment.body).name);
  table.count("nodes", fragment.nodes);
  table.number("mass", fragment.mass);
  table.vector("", fragment.center);
  table.vector("velocity_", fragment.velocity);
  table.number("kinetic_energy", fragment.kinetic_energy);
  if (spec.solid.gravity != Point{}) table.vector("landing_", fragment.landing);
}

}  // namespace shardwave
