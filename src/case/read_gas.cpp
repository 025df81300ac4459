/// Reads [gas], with its grid, states and boundaries.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "case/read_mesh.hpp"
#include "case/sections.hpp"
#include "model/errors.hpp"

namespace shardwave {
namespace {

constexpr int max_elements_per_axis = 10'000'000;

GasStateSpec read_gas_state(const Entry& table) {
  int count = 0;
  const auto read = [&](std::string_view key, const Quantity& quantity) -> std::optional<Field> {
    if (!table[key].given()) return std::nullopt;
    ++count;
    return table[key].field(quantity, Limits::positive());
  };
  GasStateSpec state;
  state.pressure = read("pressure", quantity::pressure);
  state.temperature = read("temperature", quantity::temperature);
  state.density = read("density", quantity::density);
  table.require(count == 2,
                fmt::format("needs two of pressure, temperature and density, but has {}", count));
  int axis = 0;
  for (const Entry& component : table["velocity"].components()) {
    state.velocity[axis++] = component.field(quantity::speed, Limits::any(), 0);
  }
  return state;
}

/// A direction thinner than the spacing, as across a shock tube, gets one element.
std::array<int, 3> elements_at_spacing(const Entry& entry, const Box& box) {
  const double spacing = entry.number(quantity::length, Limits::positive());
  std::array<int, 3> elements{1, 1, 1};
  double most = 0;
  for (int axis = 0; axis < entry.dimension(); ++axis) {
    const double count = std::round((box.max[axis] - box.min[axis]) / spacing);
    elements[axis] = static_cast<int>(std::clamp<double>(count, 1, max_elements_per_axis));
    most = std::max(most, count);
  }
  entry.require(most >= 1, fmt::format("{} m is larger than the gas box", spacing));
  entry.require(most <= max_elements_per_axis,
                fmt::format("gives {:.3g} elements along one axis, which would not fit in memory; "
                            "the limit is {}",
                            most, max_elements_per_axis));
  return elements;
}

std::array<int, 3> read_elements(const Entry& gas, const Box& box) {
  const Entry counts = gas["elements"];
  const Entry spacing = gas["spacing"];
  spacing.require(counts.given() != spacing.given(), "give either spacing or elements");
  if (spacing.given()) return elements_at_spacing(spacing, box);
  std::array<int, 3> elements{1, 1, 1};
  int axis = 0;
  for (const Entry& count : counts.components()) {
    elements[axis++] = count.integer(1, max_elements_per_axis);
  }
  return elements;
}

Refinement read_refinement(const Entry& table, const Box& gas_box) {
  Refinement refine;
  refine.box = read_box(table);
  refine.spacing = table["spacing"].number(quantity::length, Limits::positive());
  refine.growth = table["growth"].number(quantity::ratio, Limits::from_to(1.01, 2), refine.growth);
  table["min"].require(contains(gas_box, refine.box.min, table.dimension()), "is outside the gas");
  table["max"].require(contains(gas_box, refine.box.max, table.dimension()), "is outside the gas");
  return refine;
}

/// Reads a boundary, which is a word or a table with a `type`.
Boundary read_boundary(const Entry& side) {
  const Entry type = side.is_table() ? side["type"] : side;
  type.require(type.given() || !side.is_table(), "this key is missing");
  Boundary boundary;
  boundary.kind = type.choice<BoundaryKind>({{"wall", BoundaryKind::wall},
                                             {"no_slip", BoundaryKind::no_slip},
                                             {"open", BoundaryKind::open},
                                             {"periodic", BoundaryKind::periodic},
                                             {"inflow", BoundaryKind::inflow}});
  if (side.is_table() && (boundary.kind == BoundaryKind::inflow || !type.given())) {
    boundary.state = read_gas_state(side);
  } else if (boundary.kind == BoundaryKind::inflow) {
    side.refuse(R"(an inflow needs a state: { type = "inflow", pressure = ..., density = ... })");
  }
  return boundary;
}

std::array<std::array<Boundary, 2>, 3> read_boundaries(const Entry& entry) {
  const bool by_side = entry.is_table() && !entry.has("type");
  const Boundary others = read_boundary(by_side ? entry["others"] : entry);
  std::array<std::array<Boundary, 2>, 3> sides;
  std::fill_n(sides.begin(), entry.dimension(), std::array{others, others});
  if (!by_side) return sides;
  for (int axis = 0; axis < 3; ++axis) {
    const char letter = "xyz"[axis];
    for (int end = 0; end < 2; ++end) {
      const Entry side = entry[fmt::format("{}_{}", letter, end == 0 ? "min" : "max")];
      if (side.given() && (axis < 2 || side.applies_in(3))) sides[axis][end] = read_boundary(side);
    }
    entry.require((sides[axis][0].kind == BoundaryKind::periodic) ==
                      (sides[axis][1].kind == BoundaryKind::periodic),
                  fmt::format("{0}_min and {0}_max must both be periodic, or neither", letter));
  }
  return sides;
}

}  // namespace

Charge read_charge(const Entry& table, const std::optional<GasSpec>& given) {
  const GasSpec& gas = given.value_or(GasSpec{});
  table.require(table.dimension() == 3,
                "a charge is a sphere, and needs dimension = 3. In 2D, start the blast from a "
                "[[gas.region]] of hot, dense gas");
  Charge charge{table["explosive"].choice<Explosive>({{"tnt", Explosive::tnt}}),
                table["mass"].number(quantity::mass, Limits::from_to(1e-12, 1e12)),
                table["center"].vector(quantity::length),
                table["afterburn"].boolean(gas.scheme == GasMethod::finite_volume),
                table["burst"].choice<Burst>({{"air", Burst::air}, {"surface", Burst::surface}})};
  // A simulated gas makes its own negative phase, and the Kingery-Bulmash curves include
  // afterburning.
  if (!given || table.has("negative_phase"))
    charge.negative_phase = table["negative_phase"].boolean(false);
  if (given) require_finite_volumes(table["afterburn"], charge.afterburn, "afterburning", gas);
  if (charge.burst == Burst::air) return charge;
  charge.mass *= ground_factor;
  // A charge that rests on the floor has its centre a little above it.
  constexpr double most_height_per_root_kg = 0.1;
  const double height = charge.center[2] - gas.box.min[2];
  if (given && is_wall(gas.boundary[2][0].kind) && height > 0 &&
      height < most_height_per_root_kg * std::cbrt(charge.mass))
    charge.center[2] = gas.box.min[2];
  return charge;
}

Obstacle read_obstacle(const Entry& table, const std::optional<GasSpec>& gas) {
  if (gas) require_finite_volumes(table, true, "an obstacle", *gas);
  Obstacle obstacle;
  const Entry shape = table["shape"];
  const Entry holes = table["subtract"];
  if (table["mesh"].given()) {
    for (const Entry& entry : {shape, holes}) {
      if (entry.given()) entry.refuse_at_once(fmt::format("a mesh takes no {}", entry.key()));
    }
    obstacle.mesh = read_obstacle_mesh(table["mesh"]);
    obstacle.shape = obstacle.mesh->bounds;
  } else {
    obstacle.shape = read_shape(shape);
    for (const Entry& hole : holes.items()) obstacle.subtract.push_back(read_shape(hole));
  }
  if (const auto* outline = std::get_if<Polygon>(&obstacle.shape);
      !gas || (outline != nullptr && outline->points.empty()))
    return obstacle;
  const Box bounds = bounding_box(obstacle.shape, table.dimension());
  table.require(boxes_overlap(bounds, gas->box),
                fmt::format("it spans {} to {}, all outside the gas",
                            describe_position(bounds.min, table.dimension()),
                            describe_position(bounds.max, table.dimension())));
  return obstacle;
}

LoadPanel read_load_panel(const Entry& table, const Point& center) {
  LoadPanel panel{"", center, table["normal"].vector(quantity::ratio)};
  const double length = norm(panel.normal);
  table["normal"].require(length > 0, "the normal must not be zero");
  panel.normal = length > 0 ? (1 / length) * panel.normal : Point{1};
  const Entry size = table["size"];
  std::vector<double> sides;
  for (const Entry& side : size.has_items() && !size.is_table() ? size.items() : std::vector{size})
    sides.push_back(side.number(quantity::length, Limits::positive()));
  size.require(
      std::ssize(sides) < table.dimension(),
      table.dimension() == 2 ? "expected one length" : "expected one length, or a list of two");
  // The panel's first side lies as near to x as possible, or to y if the panel faces along x.
  const Point& normal = panel.normal;
  const bool faces_x = abs(normal[0]) >= max(abs(normal[1]), abs(normal[2]));
  Point first = faces_x ? Point{0, 1, 0} : Point{1, 0, 0};
  first -= dot(first, normal) * normal;
  first = (1 / norm(first)) * first;
  panel.edges = {sides.front() * first,
                 table.dimension() == 3 ? sides.back() * cross(normal, first) : Point{}};
  return panel;
}

GasSpec read_gas(const Entry& table) {
  GasSpec gas;
  if (table["resolution"].given()) table["resolution"].text();
  gas.box = read_box(table);
  gas.elements = read_elements(table, gas.box);
  if (table["refine"].given()) gas.refine = read_refinement(table["refine"], gas.box);
  gas.ambient = read_gas_state(table);
  gas.gamma = table["gamma"].number(quantity::ratio, Limits::above(1), gas.gamma);
  gas.gas_constant =
      table["gas_constant"].number(quantity::specific_heat, Limits::positive(), gas.gas_constant);
  gas.viscosity =
      table["viscosity"].number(quantity::viscosity, Limits::not_negative(), gas.viscosity);
  gas.prandtl = table["prandtl"].number(quantity::ratio, Limits::positive(), gas.prandtl);
  if (table["depth"].applies_in(2)) {
    gas.depth = table["depth"].number(quantity::length, Limits::positive(), gas.depth);
  }
  gas.end = table["end"].optional_number(quantity::time, Limits::positive()).value_or(gas.end);
  gas.boundary = read_boundaries(table["boundary"]);
  for (const Entry& region : table["region"].items()) {
    gas.regions.push_back({read_shape(region["shape"]), read_gas_state(region)});
  }
  return gas;
}

}  // namespace shardwave
