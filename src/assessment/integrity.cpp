/// The limits that the case sets, and the failures that the simulation itself shows.

#include <fmt/format.h>

#include "assessment/checks.hpp"
#include "materials/continuum/material_law.hpp"

namespace shardwave {
namespace {

/// A pane with a limit on its hazard may break and leave its frame, as far as that limit allows.
bool may_shatter(const Body& body) { return body.limits.glazing_hazard > 1; }

void check_tearing(const Evidence& evidence, BodyAssessment& found) {
  // The plastic strain at which a ductile metal is taken to neck.
  constexpr double necking_strain = 0.1;
  // A node beside a crack has lost a sixth of its bonds, or more.
  constexpr double crack_damage = 0.1;
  const Body& body = evidence.body;
  const BodyRecord& record = evidence.record;
  if (has_glass(body)) return;
  const bool is_shell = body.kind == BodyKind::shell;
  if (evidence.state == BodyState::broken) {
    add_worse({"breach", record.share_apart, 0.999 * broken_share, "1",
               "this share of its mass has come away from its largest piece"},
              found);
  } else if (record.torn > 0) {
    const double element = std::pow(evidence.form.element_size, is_shell ? 2 : 1);
    add_worse({"breach", record.torn, min(record.torn, element) / 2, is_shell ? "m²" : "m",
               "it has torn through, over more than half of an element"},
              found);
  } else if (!body.is_thin() && !has_concrete(body) && record.damage > crack_damage) {
    found.doubts.emplace_back("it has cracked, and no check says whether a crack runs through it");
  }
  const auto breaks = [](const Material& material) { return MaterialLaw(material).breaks(); };
  if (record.plastic_strain > necking_strain && std::ranges::none_of(body.materials(), breaks)) {
    found.doubts.push_back(fmt::format(
        "its plastic strain reaches {:.0f}%, and its material has no failure law. Give it one",
        100 * record.plastic_strain));
  }
}

std::vector<Material> bar_materials(const Evidence& evidence) {
  std::vector<Material> materials;
  for (const BarSheet& sheet : evidence.body.bar_sheets) materials.push_back(sheet.material);
  for (const Body& other : evidence.spec.bodies) {
    if (other.host == evidence.index)
      std::ranges::copy(other.materials(), std::back_inserter(materials));
  }
  return materials;
}

/// A hinge opens one crack, whose width an element spreads over its own length. So on a coarse mesh
/// the strain is taken over one thickness, which is how far apart cracks lie.
void check_bars(const Evidence& evidence, BodyAssessment& found) {
  // The uniform elongation of Eurocode 2's class B, for bars whose material gives no rupture
  // strain.
  constexpr double usual_rupture = 0.05;
  const auto concrete = evidence.summary.concrete.find(evidence.index);
  if (concrete == evidence.summary.concrete.end()) return;
  const std::optional<double> strain = concrete->second.bar_strain;
  if (!strain) {
    if (evidence.state >= BodyState::cracked)
      found.doubts.emplace_back(
          "it has cracked and has no bars, so it stands only by the tension across its cracks");
    return;
  }
  if (concrete->second.has_unbridged_crack) {
    found.doubts.emplace_back(
        "it has a crack that no bar crosses, and stands there only by the tension across that "
        "crack. Give it bars both ways, all over");
  }
  double rupture = HUGE_VAL;
  for (const Material& material : bar_materials(evidence)) {
    const auto* law = std::any_cast<PlasticStrainFailureSpec>(&material.failure);
    rupture = min(rupture, law != nullptr ? max(law->threshold, law->critical / 2) : usual_rupture);
  }
  const double coarseness =
      evidence.body.is_thin() ? evidence.form.element_size / evidence.form.thickness : 1;
  found.checks.push_back(
      {"bar_rupture", *strain * max(coarseness, 1), rupture, "1",
       "the plastic strain of its bars at a hinge, against that at which they start to rupture"});
}

/// A link yields at its strength and then holds for some stretch, during which it counts as fully
/// used. Once one has failed, the demand is the force that it would have needed to stay elastic.
void check_connections(const Evidence& evidence, BodyAssessment& found) {
  const std::vector<Body>& bodies = evidence.spec.bodies;
  for (const ConnectionRecord& connection : evidence.records.connections) {
    const auto& [first, second] = connection.bodies;
    if (first != evidence.index && second != evidence.index) continue;
    const int other = first == evidence.index ? second : first;
    if (other >= 0 && evidence.body.kind == BodyKind::beam && has_glass(bodies[other]) &&
        connection.offset > 2 * BodyForm(bodies[other], 3).thickness) {
      found.doubts.push_back(
          fmt::format("the tie makes the glass of '{}' act as its flange, which a gasket does not. "
                      "Put its axis "
                      "in the plane of the glass",
                      bodies[other].name));
    }
    if (std::isinf(connection.capacity) || may_shatter(bodies[first]) ||
        (second >= 0 && may_shatter(bodies[second])))
      continue;
    const bool is_lost = connection.share_lost > 0;
    const std::string what =
        other < 0 ? "its edge" : fmt::format("its tie to '{}'", bodies[other].name);
    add_worse({"connection",
               connection.capacity *
                   (is_lost ? connection.peak_stretch : min(connection.peak_stretch, 1)),
               connection.capacity, other < 0 ? "N/m" : "N",
               is_lost ? fmt::format("{:.3g}% of {} has let go", 100 * connection.share_lost, what)
                       : fmt::format("the force on {}, as at its most loaded point", what),
               false, true, connection.peak_stretch / ConnectionRecord::ductility},
              found);
  }
}

}  // namespace

void add_worse(Check check, BodyAssessment& found) {
  const auto twin = std::ranges::find(found.checks, check.name, &Check::name);
  if (twin == found.checks.end()) {
    found.checks.push_back(std::move(check));
  } else if (check.utilisation() > twin->utilisation()) {
    *twin = std::move(check);
  }
}

void check_limits(const Evidence& evidence, BodyAssessment& found) {
  const DesignLimits& limits = evidence.body.limits;
  const BodyRecord& record = evidence.record;
  if (limits.deflection) {
    found.checks.push_back({"deflection", record.peak_deflection, *limits.deflection, "m",
                            "its peak deflection, against the case's limit"});
  }
  if (!limits.support_rotation) return;
  if (!record.has_clear_spans) return found.doubts.push_back(doubt_of_spans("support rotation"));
  const bool stays_straight =
      evidence.form.is_straight() && record.is_held && record.first_push == Point{};
  if (record.support_rotation || !record.stage.has_moved || stays_straight) {
    found.checks.push_back({"support_rotation", record.support_rotation.value_or(0),
                            *limits.support_rotation, "rad",
                            "the largest rotation of its spans, against the case's limit"});
  } else {
    found.doubts.emplace_back(
        "nothing holds it against its deflection, so it has no support rotation");
  }
}

void check_integrity(const Evidence& evidence, BodyAssessment& found) {
  if (evidence.body.may_hold_opening) {
    found.doubts.emplace_back(
        "`edges` holds all of its rim, a part of which may border an opening. Hold what is "
        "supported by constraints instead");
  }
  check_tearing(evidence, found);
  check_bars(evidence, found);
  check_connections(evidence, found);
}

}  // namespace shardwave
