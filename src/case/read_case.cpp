/// The top level of a case, its small tables, and its probes.

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <set>

#include "case/read_thin.hpp"
#include "case/sections.hpp"
#include "text/spelling.hpp"

namespace shardwave {
namespace {

constexpr int newest_case_format = 1;
constexpr std::size_t max_name_bytes = 64;

bool is_safe_name(const std::string& name) {
  const auto is_letter = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '_' || letter >= 0x80;
  };
  return !name.empty() && name.size() <= max_name_bytes && is_letter(name.front()) &&
         name.back() != ' ' && std::all_of(name.begin(), name.end(), [&](char letter) {
           return is_letter(letter) || letter == '-' || letter == ' ';
         });
}

/// Adds a name to `taken`. Refuses it if it is there already, or is not safe in a CSV header, a
/// file name and a dotted key. Letter case is ignored, as some file systems ignore it.
void claim_name(const Entry& place, const std::string& name, std::set<std::string>& taken) {
  place.require(is_safe_name(name),
                fmt::format("a name is 1 to {} letters, digits, \"_\", \"-\" or inner spaces, and "
                            "does not start with \"-\"",
                            max_name_bytes));
  place.require(taken.insert(lower_case(name)).second,
                fmt::format("the name \"{}\" is used twice", name));
}

std::string read_name(const Entry& table, std::set<std::string>& taken) {
  std::string name = table["name"].text();
  claim_name(table["name"], name, taken);
  return name;
}

void check_format(const Entry& entry) {
  const int format = entry.integer(1, std::numeric_limits<int>::max(), newest_case_format);
  if (format <= newest_case_format) return;
  entry.refuse_at_once(fmt::format("format {} needs a newer Shardwave; this one reads format {}",
                                   format, newest_case_format));
}

TimeSpec read_time(const Entry& table) {
  TimeSpec time;
  time.end = table["end"].optional_number(quantity::time, Limits::positive()).value_or(time.end);
  time.step = table["step"].optional_number(quantity::time, Limits::positive());
  return time;
}

void read_generalized_alpha(const Entry& table, TimeSpec& time) {
  time.passes = table["passes"].integer(1, 20, time.passes);
  time.spectral_radius =
      table["spectral_radius"].number(quantity::ratio, Limits::from_to(0, 1), time.spectral_radius);
}

RigidWall read_rigid_wall(const Entry& table, const SolidSpec& solid) {
  RigidWall wall{table["point"].vector(quantity::length), table["normal"].vector(quantity::ratio)};
  const double length = norm(wall.normal);
  table["normal"].require(length > 0, "the normal must not be zero");
  wall.normal = (1 / length) * wall.normal;
  wall.friction = table["friction"].number(quantity::ratio, Limits::not_negative(), solid.friction);
  wall.mirror = table["mirror"].boolean(wall.mirror);
  table["normal"].require(!wall.mirror || std::ranges::count(wall.normal.entry, 0) == 2,
                          "the normal of a mirror must lie along an axis");
  return wall;
}

CouplingSpec read_coupling(const Entry& table, bool volumes) {
  CouplingSpec coupling;
  std::vector<Choice<CouplingMethod>> methods{{"penalty", CouplingMethod::penalty},
                                              {"strong", CouplingMethod::strong},
                                              {"projected", CouplingMethod::projected}};
  methods.insert(volumes ? methods.begin() : methods.end(), {"surface", CouplingMethod::surface});
  coupling.method = table["method"].choice(methods);
  // The penalty's keys stay out of the resolved case, since they would select the splines when that
  // is run again.
  const auto is_given = [&](const char* key) { return table.has(key); };
  if (volumes && std::ranges::none_of(penalty_keys, is_given)) return coupling;
  coupling.beta = table["beta"].number(quantity::ratio, Limits::positive(), coupling.beta);
  coupling.fine_scale_damping =
      table["drag"].optional_number(quantity::ratio, Limits::not_negative());
  if (coupling.fine_scale_damping > coupling.beta)
    table["drag"].refuse("drag is a part of beta, and cannot exceed it");
  coupling.flux_blocking = table["seal"].boolean(coupling.flux_blocking);
  coupling.damage = table["damage"].boolean(coupling.damage);
  coupling.implicit = table["implicit"].boolean(coupling.implicit);
  coupling.reference_step =
      table["reference_step"].optional_number(quantity::time, Limits::positive());
  return coupling;
}

/// A point that rounding has put just outside a side is moved onto it.
Point read_point_in_gas(const Entry& entry, const Case& spec) {
  const Point point = entry.vector(quantity::length);
  if (!spec.gas) {
    entry.require(!spec.charges.empty(),
                  "this point samples the gas, but the case has no [gas] and no [[charge]]");
    return point;
  }
  const Box& box = spec.gas->box;
  entry.require(signed_distance(box, point, spec.dimension) <= 1e-12 * norm(box.max - box.min),
                fmt::format("{} is outside the gas, which spans {} to {}",
                            describe_position(point, spec.dimension),
                            describe_position(box.min, spec.dimension),
                            describe_position(box.max, spec.dimension)));
  return make_vec<3>([&](int k) { return std::min(std::max(point[k], box.min[k]), box.max[k]); });
}

void read_gas_probes(const Entry& root, Case& spec) {
  std::set<std::string> gauge_names;
  for (const Entry& table : root["gauge"].items()) {
    spec.gauges.push_back({read_name(table, gauge_names), read_point_in_gas(table["at"], spec)});
  }
  std::set<std::string> panel_names;
  for (const Entry& table : root["load_panel"].items()) {
    std::string name = read_name(table, panel_names);
    spec.panels.emplace_back(read_load_panel(table, read_point_in_gas(table["center"], spec)))
        .name = std::move(name);
  }
  std::set<std::string> line_names;
  for (const Entry& table : root["line"].items()) {
    table.require(spec.gas.has_value(), "a line samples the gas, but the case has no [gas]");
    Line line{read_name(table, line_names), read_point_in_gas(table["from"], spec),
              read_point_in_gas(table["to"], spec)};
    line.points = table["points"].integer(2, 1'000'000, line.points);
    spec.lines.push_back(line);
  }
}

void read_charges(const Entry& root, Case& spec) {
  for (const Entry& table : root["charge"].items())
    (spec.gas ? spec.gas->charges : spec.charges).push_back(read_charge(table, spec.gas));
}

void read_obstacles(const Entry& root, Case& spec) {
  std::set<std::string> names;
  for (const Entry& table : root["obstacle"].items()) {
    std::string name = read_name(table, names);
    spec.solid.obstacles.emplace_back(read_obstacle(table, spec.gas)).name = std::move(name);
  }
  if (spec.gas) spec.gas->obstacles = spec.solid.obstacles;
}

void check_gas_end(const Entry& table, const Case& spec) {
  if (!table.has("end")) return;
  table["end"].require(!spec.bodies.empty(), "only bodies can go on without the gas; use time.end");
  table["end"].require(spec.coupling.method != CouplingMethod::strong,
                       "under strong coupling, bodies cannot go on without the gas");
}

void read_bodies_and_trackers(const Entry& root, Case& spec, std::vector<Entry>& bodies) {
  std::set<std::string> material_names;
  for (const Entry& table : root["material"].members()) {
    claim_name(table, table.key(), material_names);
    spec.materials.push_back(read_material(table));
  }
  // Bodies, constraints and trackers name columns of history.csv, so their names must differ.
  std::set<std::string> names;
  bodies = root["body"].items();
  for (const Entry& table : bodies) {
    spec.bodies.push_back(read_body(table, spec));
    claim_name(table["name"], spec.bodies.back().name, names);
  }
  for (std::size_t b = 0; b < bodies.size(); ++b) {
    for (const Constraint& constraint : spec.bodies[b].constraints) {
      if (!constraint.name.empty())
        claim_name(bodies[b][constraint.key.substr(0, constraint.key.find('.'))], constraint.name,
                   names);
    }
  }
  for (const Entry& table : root["tracker"].items()) {
    table.require(!spec.bodies.empty(), "a tracker follows a node, but the case has no [[body]]");
    spec.trackers.push_back({read_name(table, names), table["at"].vector(quantity::length)});
  }
}

}  // namespace

Case read_case(CaseReading& reading) {
  const Entry root = reading.root();
  Case spec;
  check_format(root["format"]);
  spec.title = root["title"].text("");
  spec.dimension = root["dimension"].integer(2, 3);
  reading.set_dimension(spec.dimension);
  spec.time = read_time(root["time"]);
  if (root["gas"].given()) read_gas_method(reading, spec.gas.emplace(read_gas(root["gas"])));
  // These keys select the paper's gas scheme, so the resolved case has them only if the user gave
  // one.
  spec.time.paper_gas = root["time"].has("passes") || root["time"].has("spectral_radius");
  if (spec.time.paper_gas || !spec.gas) read_generalized_alpha(root["time"], spec.time);
  const bool volumes = spec.gas && spec.gas->scheme == GasMethod::finite_volume;
  read_charges(root, spec);
  std::vector<Entry> bodies;
  read_bodies_and_trackers(root, spec, bodies);
  const bool reads_curves = !spec.charges.empty() && (root.has("gauge") || root.has("load_panel"));
  root["gas"].require(spec.gas || !spec.bodies.empty() || reads_curves,
                      "a case needs [gas], a [[body]], or both; or a [[charge]] and a [[gauge]]");
  spec.coupling = read_coupling(root["coupling"], volumes);
  spec.solid = read_solid(root["solid"], spec);
  if (root["gravity"].given()) spec.solid.gravity = root["gravity"].vector(quantity::acceleration);
  if (root.has("gravity")) check_ground(root["gravity"], spec);
  read_obstacles(root, spec);
  for (const Entry& table : root["tie"].items()) spec.solid.ties.push_back(read_tie(table, spec));
  for (const Entry& table : root["rigid_wall"].items())
    spec.rigid_walls.push_back(read_rigid_wall(table, spec.solid));
  read_rebar(bodies, spec);
  check_thin_bodies(root, spec);
  check_gas_end(root["gas"], spec);
  read_gas_probes(root, spec);
  if (!root["time"].has("end") && !reading.has_refusal()) estimate_end(root["time"]["end"], spec);
  spec.output.frames = root["output"]["frames"].integer(0, 9'999, spec.output.frames);
  spec.output.checkpoint_every = root["output"]["checkpoint_every"].number(
      quantity::time, Limits::positive(), spec.output.checkpoint_every);
  return spec;
}

}  // namespace shardwave
