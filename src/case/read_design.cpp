/// Reads the limits that a body is checked against, and the reinforcement that only the checks use.

#include <fmt/format.h>

#include "case/sections.hpp"
#include "materials/continuum/material_law.hpp"
#include "model/body_form.hpp"
#include "text/spelling.hpp"

namespace shardwave {
namespace {

std::optional<int> read_hazard(const Entry& entry, const Body& body) {
  if (!entry.given()) return std::nullopt;
  const auto* name = std::ranges::find(glazing_hazard_names, lower_case(entry.label()));
  entry.require(name != glazing_hazard_names.end(),
                fmt::format("expected one of GSA's conditions: \"{}\"",
                            fmt::join(glazing_hazard_names, "\", \"")));
  entry.require(has_glass(body),
                "this body has no glass. If one of its materials is, give that glass = true");
  return static_cast<int>(name - glazing_hazard_names.begin());
}

DesignLimits read_limits(const Entry& table, const Body& body) {
  if (!table.given()) return {};
  table.require(!body.fixed, "a fixed body does not deflect");
  const DesignLimits limits{
      table["deflection"].optional_number(quantity::length, Limits::positive()),
      table["support_rotation"].optional_number(quantity::angle, Limits::positive()),
      read_hazard(table["glazing_hazard"], body)};
  table.require(limits.any(), "give a deflection, a support_rotation or a glazing_hazard");
  table["support_rotation"].require(
      limits.support_rotation.value_or(0) < 0.8,
      "a bare number is in radians, and this is over 45°. For degrees, write \"2 deg\"");
  return limits;
}

/// Reads a diameter: a length, or an American bar number, which up to #8 counts eighths of an inch
/// (ASTM A615).
double read_bar_size(const Entry& entry) {
  const std::map<std::string, double> inches{
      {"#2", 0.25}, {"#3", 0.375}, {"#4", 0.5},   {"#5", 0.625}, {"#6", 0.75},   {"#7", 0.875},
      {"#8", 1},    {"#9", 1.128}, {"#10", 1.27}, {"#11", 1.41}, {"#14", 1.693}, {"#18", 2.257}};
  if (!entry.is_text_starting("#"))
    return entry.number(quantity::length, Limits::from_to(1e-3, 0.06));
  const auto found = inches.find(entry.text());
  entry.require(found != inches.end(), "the bar numbers are #2 to #11, #14 and #18");
  return found != inches.end() ? 0.0254 * found->second : 0;
}

std::optional<Stirrups> read_stirrups(const Entry& table, const Case& spec, const Body& body) {
  if (!table.given()) return std::nullopt;
  Stirrups stirrups{material_named(table["material"], spec.materials), read_bar_size(table["bar"])};
  const Entry spacing = table["spacing"];
  const std::vector<Entry> lengths = spacing.has_items() ? spacing.items() : std::vector{spacing};
  spacing.require(lengths.size() <= 2, "expected one length or two");
  for (std::size_t n = 0; n < lengths.size(); ++n) {
    stirrups.spacings[1] = lengths[n].number(quantity::length, Limits::positive());
    if (n == 0) stirrups.spacings[0] = stirrups.spacings[1];
    lengths[n].require(stirrups.spacings[1] > stirrups.diameter, "the stirrups would overlap");
  }
  table.require(body.kind == BodyKind::shell && has_concrete(body),
                "only a concrete shell takes this. In a solid, draw the stirrups as `rebar`");
  table["material"].require(stirrups.material.flow.has_value() && !stirrups.material.is_concrete &&
                                MaterialLaw(stirrups.material).yields(),
                            "stirrups need a material with a yield stress");
  return stirrups;
}

}  // namespace

void read_design(const Entry& table, const Case& spec, Body& body) {
  body.limits = read_limits(table["limits"], body);
  body.stirrups = read_stirrups(table["stirrups"], spec, body);
}

}  // namespace shardwave
