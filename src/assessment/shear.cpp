/// Shear in concrete shells and in beams, by UFC 3-340-02. Neither element can fail in shear in the
/// simulation. In a shell, the demand is the static shear under the resistance that it has
/// developed, or the sustained shear in its elements if that is more.

#include <fmt/format.h>

#include <numbers>

#include "assessment/checks.hpp"
#include "assessment/concrete_section.hpp"
#include "assessment/restraints.hpp"
#include "assessment/tributary_areas.hpp"
#include "materials/continuum/material_law.hpp"

namespace shardwave {
namespace {

/// Whether the support of an area keeps the shell from rotating.
bool is_clamped(const Evidence& evidence, const TributaryArea& area) {
  const auto& nearest = std::ranges::min(area.cells, {}, &TributaryArea::Cell::distance);
  return evidence.body.edges == EdgeSupport::clamped ||
         restrains_rotation(evidence.body, area.support,
                            cross(evidence.form.normal, nearest.across));
}

/// The depth and the shear capacities, as means along a section.
struct Capacities {
  double depth = 0;
  double diagonal = 0;
  double direct = 0;
  double eurocode = 0;
};

/// The result is unset if the section does not run through this body.
std::optional<Capacities> capacities_at(const Evidence& evidence, const TributaryArea& area,
                                        double distance, double tension_side) {
  Vec<double, 5> sums{};
  for (const TributaryArea::Cell& cell : area.cells_at(distance)) {
    if (cell.body != evidence.index) continue;
    const ConcreteSection section(evidence, cell.element, cell.across, tension_side);
    sums += cell.area * Vec<double, 5>{1, section.depth, section.diagonal_shear(),
                                       section.direct_shear(), section.static_shear()};
  }
  if (sums[0] == 0) return std::nullopt;
  return Capacities{sums[1] / sums[0], sums[2] / sums[0], sums[3] / sums[0], sums[4] / sums[0]};
}

/// The sustained shear that the elements along a section have carried. It is averaged over each
/// part of the section that faces one way, such as one side of a line of supports, and the largest
/// counts.
double carried_shear(const Evidence& evidence, const ResistanceRecord& member,
                     const TributaryArea& area, double distance, int way) {
  std::vector<TributaryArea::Cell> cells = area.cells_at(distance);
  std::erase_if(cells, [&](const auto& cell) { return cell.body != evidence.index; });
  if (cells.empty()) return 0;
  const Point first = std::ranges::min(cells, {}, &TributaryArea::Cell::distance).across;
  const Point second = cross(evidence.form.normal, first);
  // For each quadrant: its area, and that times the shear.
  std::array<Vec<double, 2>, 4> sums{};
  double whole = 0;
  for (const TributaryArea::Cell& cell : cells) {
    const std::array parts{dot(cell.across, first), dot(cell.across, second),
                           -dot(cell.across, first), -dot(cell.across, second)};
    sums.at(std::ranges::max_element(parts) - parts.begin()) +=
        cell.area * Vec<double, 2>{1, member.sustained_shears[cell.element][way]};
    whole += cell.area;
  }
  double most = 0;
  // Short parts, where the section curls around the end of a line, cannot fail by themselves.
  for (const auto& sum : sums) most = sum[0] > 0.15 * whole ? max(most, sum[1] / sum[0]) : most;
  return most;
}

void check_flat_shell(const Evidence& evidence, const ResistanceRecord& member,
                      BodyAssessment& found) {
  const Point& normal = evidence.form.normal;
  bool any_clamped = false;
  const std::string with = evidence.body.stirrups ? "with its stirrups" : "without stirrups";
  const int inbound = dot(evidence.record.first_push, normal) >= 0 ? 0 : 1;
  double most_use = -1;
  for (const TributaryArea& area : find_tributary_areas(evidence, member)) {
    const bool clamped = is_clamped(evidence, area);
    any_clamped |= clamped;
    for (const int way : {inbound, 1 - inbound}) {
      // A push along the normal stretches the front in the span, and the back at a clamped support.
      const double side = (way == 0) != clamped ? 1 : -1;
      const std::optional<Capacities> face = capacities_at(evidence, area, 0, side);
      if (!face) continue;
      const Capacities inside = capacities_at(evidence, area, face->depth, side).value_or(*face);
      const auto demand = [&](double distance, double for_unit_resistance) {
        const bool has_sides = for_unit_resistance > 0 && !area.is_column(face->depth);
        return max(member.peaks[way] * for_unit_resistance,
                   has_sides ? carried_shear(evidence, member, area, distance, way) : 0);
      };
      const double at_face = demand(0, area.shear_at_face(face->depth));
      const double at_depth = demand(face->depth, area.shear_at(face->depth));
      const std::string when = way == inbound ? "" : " on the rebound";
      add_worse({"diagonal_shear", at_depth, inside.diagonal, "N/m",
                 fmt::format("the shear at one depth from its support{}, against UFC 3-340-02's "
                             "capacity {}",
                             when, with),
                 true, true},
                found);
      add_worse({"direct_shear", at_face, face->direct, "N/m",
                 fmt::format("the shear at its support{}, against UFC 3-340-02's capacity", when),
                 true, true},
                found);
      if (way != inbound || at_face / face->eurocode <= most_use) continue;
      most_use = at_face / face->eurocode;
      found.shear_and_capacity = {at_face, face->eurocode};
    }
  }
  constexpr double crushing_rotation = 2 * std::numbers::pi / 180;
  if (const double rotation = evidence.record.support_rotation.value_or(0);
      any_clamped && rotation > crushing_rotation) {
    add_worse(
        {"direct_shear", rotation, crushing_rotation, "rad",
         "past 2° at a clamped support, UFC 3-340-02 leaves the concrete no direct shear capacity",
         true},
        found);
  }
}

/// The elements' own shear includes the spike at the front of a shock, so it is too high. It can
/// show that a curved or folded shell is safe, but not that it fails.
void check_curved_shell(const Evidence& evidence, BodyAssessment& found) {
  const ThinMesh& mesh = evidence.body.mesh->thin;
  Capacities least{0, HUGE_VAL, HUGE_VAL, HUGE_VAL};
  for (int e = 0; e < std::ssize(mesh.elements); ++e) {
    if (mesh.elements[e].is_beam()) continue;
    const std::array<Point, 4> at = mesh.corners_of(mesh.elements[e]);
    for (const Point& across : {at[1] - at[0], at[2] - at[1]}) {
      for (const double side : {-1.0, 1.0}) {
        const ConcreteSection section(evidence, e, unit_vector(across), side);
        least = {0, min(least.diagonal, section.diagonal_shear()),
                 min(least.direct, section.direct_shear()),
                 min(least.eurocode, section.static_shear())};
      }
    }
  }
  const double shear = evidence.record.element_shear;
  found.shear_and_capacity = {shear, least.eurocode};
  if (shear > min(least.diagonal, least.direct)) {
    found.doubts.push_back(
        fmt::format("its shear reaches {:.3g} kN/m, where {:.3g} kN/m can be carried, and only a "
                    "flat shell has "
                    "a closer check. Give it stirrups, or model it as a solid",
                    shear / 1e3, min(least.diagonal, least.direct) / 1e3));
    return;
  }
  const char* basis =
      "the largest shear in an element at a support or a fold, against UFC 3-340-02's capacity";
  found.checks.push_back({"diagonal_shear", shear, least.diagonal, "N/m", basis, true, true});
  found.checks.push_back({"direct_shear", shear, least.direct, "N/m", basis, true, true});
}

/// A beam's shear stays elastic in the simulation. Its capacity is UFC 3-340-02's for steel, as
/// recalled: 0.55 of the yield stress on the web.
void check_beam(const Evidence& evidence, BodyAssessment& found) {
  if (has_concrete(evidence.body)) {
    found.doubts.emplace_back(
        "a concrete beam has no bars, and no check of its cracks or its shear. Model it as a shell "
        "or a solid");
    return;
  }
  const MaterialLaw law(evidence.body.material);
  if (!evidence.form.is_straight() || !law.yields()) return;
  for (const BeamSection& shape : evidence.body.mesh->thin.sections) {
    std::array areas{shape.area(), shape.area()};
    if (shape.type == SectionType::tube) areas.fill(2 / std::numbers::pi * shape.area());
    if (shape.type == SectionType::i)
      areas = {shape.height * shape.web, 2 * shape.width * shape.flange};
    for (int k = 0; k < 2; ++k) {
      add_worse({"direct_shear", evidence.record.shear[k], 0.55 * law.strength() * areas[k], "N",
                 "the largest shear in the beam, against that at which its web yields", true, true},
                found);
    }
  }
}

/// Whether one face has much less steel than the other.
bool is_weaker_on_rebound(const Body& body) {
  std::array<double, 2> steel{};
  for (const BarSheet& sheet : body.bar_sheets)
    steel[sheet.height > 0 ? 1 : 0] += abs(sheet.height) * std::ranges::max(sheet.thicknesses);
  return std::ranges::min(steel) < 0.5 * std::ranges::max(steel);
}

}  // namespace

void check_shear(const Evidence& evidence, BodyAssessment& found,
                 std::vector<std::string>& warnings) {
  const Body& body = evidence.body;
  if (body.kind == BodyKind::beam) return check_beam(evidence, found);
  if (!has_concrete(body) || body.kind != BodyKind::shell) return;
  if (evidence.form.is_flat()) check_punching(evidence, found);
  if (!evidence.record.has_clear_spans) {
    found.doubts.push_back(doubt_of_spans("shear"));
  } else if (const std::optional<ResistanceRecord>& member = evidence.record.resistance) {
    check_flat_shell(evidence, *member, found);
  } else if (evidence.record.is_held) {
    check_curved_shell(evidence, found);
  }
  const ResponseStage& stage = evidence.record.stage;
  if (stage.has_peaked_unloaded && !stage.has_rebounded && is_weaker_on_rebound(body)) {
    found.doubts.emplace_back(
        "one of its faces has far fewer bars, and its rebound has not been seen to its end. Give a "
        "later time.end, or leave it out");
  }
  if (body.stirrups && std::ranges::max(body.stirrups->spacings) > 0.45 * evidence.form.thickness) {
    warnings.push_back(fmt::format(
        "the stirrups of body '{}' are more than half of its depth apart, which UFC 3-340-02 does "
        "not allow. Beyond one depth they do not count",
        body.name));
  }
}

}  // namespace shardwave
