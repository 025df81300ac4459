/// [[body]], with its constraints and loads, and [solid].

#include <fmt/format.h>

#include "case/read_mesh.hpp"
#include "case/read_thin.hpp"
#include "case/sections.hpp"
#include "materials/continuum/material_law.hpp"
#include "text/spelling.hpp"

namespace shardwave {
namespace {

double read_ramp(const Entry& table) {
  return table["ramp"].number(quantity::time, Limits::not_negative(), 0);
}

/// A constraint or a load, with only its shape or its set filled in.
template <class Support>
Support read_selection(const Entry& table, const Body& body) {
  Support support;
  if (const Entry set = table["set"]; set.given()) {
    support.set = find_set(set, set.text(), body);
    set.require(!table.has("shape"), "give a shape or a set, not both");
  }
  if (table.has("shape") || !table.has("set")) support.shape = read_shape(table["shape"]);
  return support;
}

/// Returns whether it has any.
bool read_components(const Entry& table, const Quantity& quantity,
                     std::array<std::optional<double>, 3>& values) {
  for (int axis = 0; axis < 3; ++axis) {
    const Entry component = table[std::string(1, "xyz"[axis])];
    if (axis == 2) component.applies_in(3);
    values[axis] = component.optional_number(quantity, Limits::any());
  }
  return table.has("x") || table.has("y") || table.has("z");
}

Constraint read_constraint(const Entry& table, const Body& body) {
  auto constraint = read_selection<Constraint>(table, body);
  bool holds_any = read_components(table["velocity"], quantity::speed, constraint.velocity);
  if (table.has("angular_velocity")) {
    table["angular_velocity"].require(body.is_thin(), "only the nodes of shells and beams turn");
    holds_any |= read_components(table["angular_velocity"], quantity::angular_speed,
                                 constraint.angular_velocity);
  }
  table["velocity"].require(holds_any, "needs at least one component, as in { x = 0 }");
  constraint.ramp = read_ramp(table);
  if (table["name"].given()) constraint.name = table["name"].text();
  return constraint;
}

Load read_load(const Entry& table, const Body& body) {
  auto load = read_selection<Load>(table, body);
  const bool turns = body.is_thin() && table["moment"].given();
  if (turns) load.moment = table["moment"].vector(quantity::moment);
  if (!turns || table.has("force")) load.force = table["force"].vector(quantity::force);
  load.ramp = read_ramp(table);
  return load;
}

std::optional<Point> read_direction(const Entry& entry) {
  if (!entry.given()) return std::nullopt;
  const Point way = entry.vector(quantity::ratio);
  entry.require(norm(way) > 0, "the direction must not be zero");
  return unit_vector(way);
}

Constraint read_support(const Entry& table, const Body& body) {
  auto support = read_selection<Constraint>(table, body);
  support.direction = read_direction(table["direction"]);
  support.stiffness =
      table["stiffness"].optional_number(quantity::force_per_length, Limits::positive());
  if (!support.direction && !support.stiffness) support.velocity.fill(0);
  if (table["name"].given()) support.name = table["name"].text();
  return support;
}

PressureLoad read_pressure_load(const Entry& table, const Body& body) {
  PressureLoad load;
  load.history = read_pressure(table["pressure"]);
  if (table.has("force")) table["force"].refuse_at_once("give a force or a pressure, not both");
  if (table["shape"].given()) load.shape = read_shape(table["shape"]);
  if (const Entry set = table["set"]; set.given()) load.set = find_set(set, set.text(), body);
  load.facing = read_direction(table["facing"]);
  load.ramp = read_ramp(table);
  return load;
}

Lattice read_lattice(const Entry& entry, const Shape& shape) {
  const auto lattice =
      entry.choice<Lattice>({{"cartesian", Lattice::cartesian}, {"polar", Lattice::polar}});
  const bool round = entry.dimension() == 2 ? std::holds_alternative<Sphere>(shape)
                                            : std::holds_alternative<Cylinder>(shape);
  entry.require(lattice != Lattice::polar || round,
                "a polar lattice needs a shape of type sphere in 2D, or cylinder in 3D");
  return lattice;
}

Point read_spin(const Entry& entry) {
  if (entry.dimension() == 3) return entry.vector_or_zero(quantity::angular_speed);
  return {0, 0, entry.number(quantity::angular_speed, Limits::any(), 0)};
}

void read_geometry(const Entry& table, const Case& spec, Body& body) {
  for (const Entry& hole : table["subtract"].items()) body.subtract.push_back(read_shape(hole));
  const Entry kind = table["kind"];
  const std::optional<BodyKind> stated = stated_kind(table);
  std::optional<Mesh> mesh;
  if (table["mesh"].given()) mesh = read_mesh(table, stated);
  BodyKind found = BodyKind::solid;
  if (mesh && !mesh->thin.elements.empty())
    found = std::ranges::all_of(mesh->thin.elements, &ThinElement::is_beam) ? BodyKind::beam
                                                                            : BodyKind::shell;
  body.kind = read_kind(kind, stated.value_or(found));
  if (body.is_thin()) return read_thin_body(table, spec, std::move(mesh), body);
  for (const char* key : {"thickness", "layers", "edges", "section"}) {
    if (table.has(key) && table.dimension() == 3)
      table[key].refuse(std::string_view(key) == "thickness"
                            ? "of solids, only a 2D case takes this; is `kind` missing?"
                            : "a solid does not take this key; is `kind` missing?");
  }
  if (mesh) return adopt_solid_mesh(table, std::move(*mesh), body);
  body.shape = read_shape(table["shape"]);
  body.spacing = table["spacing"].number(quantity::length, Limits::positive());
  body.lattice = read_lattice(table["lattice"], body.shape);
}

void read_body_materials(const Entry& table, const Case& spec, Body& body) {
  for (const Entry& group : table["materials"].members()) {
    body.groups.push_back(
        {find_set(group, group.key(), body), material_named(group, spec.materials)});
  }
  body.material = body.materials().size() == 1 || table.has("material")
                      ? material_named(table["material"], spec.materials)
                      : body.materials()[1];
  check_groups(table, body);
}

/// With the nearest bonds, a brittle bar breaks up to 8% early beside its grips, and a light body
/// under strong coupling makes energy.
bool needs_all_bonds(const Case& spec) {
  const auto is_brittle = [](const Material& material) {
    return MaterialLaw(material).is_brittle() && !material.is_concrete;
  };
  return spec.coupling.method == CouplingMethod::strong ||
         std::ranges::any_of(spec.bodies, [&](const Body& body) {
           return !body.is_thin() && body.constraints.size() + body.loads.size() > 0 &&
                  std::ranges::any_of(body.materials(), is_brittle);
         });
}

}  // namespace

Body read_body(const Entry& table, const Case& spec) {
  Body body;
  body.name = table["name"].text();
  read_geometry(table, spec, body);
  read_body_materials(table, spec, body);
  for (const Entry& crack : table["cracks"].items()) body.cracks.push_back(read_crack(crack));
  table["cracks"].require(body.cracks.empty() || !body.is_thin(),
                          "only a solid takes cracks; cut a slit with `subtract`");
  body.velocity = table["velocity"].vector_or_zero(quantity::speed);
  body.angular_velocity = read_spin(table["angular_velocity"]);
  body.radial_velocity = table["radial_velocity"].number(quantity::speed, Limits::any(), 0);
  body.fixed = table["fixed"].boolean(body.fixed);
  table["fixed"].require(!body.fixed || norm(body.velocity) + norm(body.angular_velocity) == 0,
                         "a fixed body cannot have a velocity or an angular_velocity");
  table["fixed"].require(!body.fixed || body.radial_velocity == 0,
                         "a fixed body cannot have a radial_velocity");
  if (!body.is_thin() && table["thickness"].applies_in(2)) {
    body.thickness = table["thickness"].number(quantity::length, Limits::positive(),
                                               spec.gas ? spec.gas->depth : body.thickness);
  }
  if (table["plane"].applies_in(2)) {
    body.plane =
        table["plane"].choice<Plane>({{"strain", Plane::strain}, {"stress", Plane::stress}});
  }
  for (const auto& [key, read] :
       {std::pair{"support", &read_support}, {"constraint", &read_constraint}}) {
    int count = 0;
    for (const Entry& item : table[key].items())
      body.constraints.emplace_back(read(item, body)).key = fmt::format("{}.{}", key, count++);
  }
  read_design(table, spec, body);
  body.exposed = read_direction(table["exposed"]);
  int index = 0;
  for (const Entry& item : table["load"].items()) {
    if (item["pressure"].given()) {
      body.pressures.emplace_back(read_pressure_load(item, body)).index = index++;
    } else {
      body.loads.emplace_back(read_load(item, body)).index = index++;
    }
  }
  return body;
}

SolidSpec read_solid(const Entry& table, const Case& spec) {
  // It damps the lattice's own waves about as the penalty does. The brittle ring then loses 7% of
  // its mass as dust, against 34% with none, and 4% with twice as much.
  constexpr double usual_viscosity = 0.25;
  SolidSpec solid;
  solid.horizon = table["horizon"].number(quantity::ratio, Limits::from_to(1, 10), solid.horizon);
  solid.support =
      table["support"].choice<Support>({{"box", Support::box}, {"sphere", Support::sphere}});
  solid.order = table["order"].integer(1, 2, solid.order);
  solid.families = table["families"].choice<Families>(
      {{"reference", Families::reference}, {"current", Families::current}});
  std::vector<Choice<BondSet>> sets{{"nearest", BondSet::nearest}, {"all", BondSet::all}};
  // A case that gives a horizon means all of it.
  if (table.has("horizon") || solid.families == Families::current || needs_all_bonds(spec))
    std::swap(sets[0], sets[1]);
  solid.bonds = table["bonds"].choice(sets);
  table["bonds"].require(solid.bonds == BondSet::all || solid.families == Families::reference,
                         "current families need all their bonds");
  solid.integrator = table["integrator"].choice<Integrator>(
      {{"central_difference", Integrator::central_difference},
       {"generalized_alpha", Integrator::generalized_alpha}});
  solid.contact = table["contact"].boolean(solid.contact);
  solid.friction =
      table["friction"].number(quantity::ratio, Limits::not_negative(), solid.friction);
  solid.symmetry = table["symmetry"].boolean(solid.symmetry);
  const bool loaded_on_faces =
      spec.gas ? spec.gas->scheme == GasMethod::finite_volume
               : !spec.charges.empty() || std::ranges::any_of(spec.bodies, [](const Body& body) {
                   return !body.pressures.empty();
                 });
  solid.bulk_viscosity = table["bulk_viscosity"].number(quantity::ratio, Limits::from_to(0, 2),
                                                        loaded_on_faces ? usual_viscosity : 0);
  const auto has_spring = [](const Body& body) {
    return std::ranges::any_of(
        body.constraints, [](const Constraint& own) { return own.stiffness || own.direction; });
  };
  table["integrator"].require(
      solid.integrator == Integrator::central_difference ||
          std::ranges::none_of(spec.bodies, has_spring),
      "a support with a stiffness or a direction needs central differences");
  return solid;
}

}  // namespace shardwave
