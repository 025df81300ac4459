/// The hazard of a pane, by the conditions of GSA-TS01.

#include <fmt/format.h>

#include "assessment/checks.hpp"
#include "assessment/flight.hpp"
#include "materials/continuum/material_law.hpp"
#include "model/walls.hpp"

namespace shardwave {
namespace {

/// Indices into glazing_hazard_names.
constexpr int unbroken = 0;
constexpr int in_frame = 1;
constexpr int near_sill = 2;

/// The loose pieces of a pane, with their images in its planes of symmetry.
std::vector<Fragment> all_pieces(const Evidence& evidence) {
  std::vector<Fragment> pieces = evidence.record.loose_pieces;
  for (const RigidWall& mirror : mirrors_of(evidence.spec, evidence.body)) {
    for (std::size_t n = 0, count = pieces.size(); n < count; ++n) {
      Fragment image = pieces[n];
      image.center = reflect_point(image.center, mirror);
      image.velocity = reflect_vector(image.velocity, mirror.normal);
      pieces.push_back(image);
    }
  }
  return pieces;
}

/// The room lies behind the face that the load first pushed on.
int rate_pane(const Evidence& evidence) {
  // The standard ignores a dusting near the sill, but nothing that flies further. This is the share
  // of the pane that is taken as dust.
  constexpr double dusting = 0.01;
  const BodyRecord& record = evidence.record;
  const int at_least = evidence.state >= BodyState::cracked ? in_frame : unbroken;
  if (record.first_push == Point{}) return at_least;
  const std::optional<Point>& exposed = evidence.body.exposed;
  const Point inward =
      exposed && dot(*exposed, record.first_push) > 0 ? -record.first_push : record.first_push;
  const Flight flight(evidence.spec);
  int worst = at_least;
  for (const Fragment& piece : all_pieces(evidence))
    worst = std::max(worst, flight.glazing_hazard(piece, evidence.form.middle(), inward));
  const bool is_dusting = record.is_held && record.share_apart < dusting;
  return worst == near_sill && is_dusting ? in_frame : worst;
}

bool glass_can_break(const Body& body) {
  return std::ranges::all_of(body.materials(), [](const Material& material) {
    return !material.is_glass || MaterialLaw(material).breaks();
  });
}

}  // namespace

double glass_stress_ratio(const Evidence& evidence) {
  // Annealed glass, with a Weibull modulus of 7, breaks below this share of its mean strength in
  // one pane out of fifty.
  constexpr double weak_pane = 0.6;
  const std::vector<double>& stresses = evidence.record.peak_stresses;
  if (stresses.empty()) return HUGE_VAL;
  double strength = HUGE_VAL;
  for (const Material& material : evidence.body.materials()) {
    if (material.is_glass) strength = min(strength, MaterialLaw(material).strength());
  }
  return std::ranges::max(stresses) / (weak_pane * strength);
}

/// The conditions count from 0 to 5, and the limit lies halfway to the first that is not allowed.
void check_glazing(const Evidence& evidence, BodyAssessment& found) {
  if (!has_glass(evidence.body)) return;
  const int hazard = rate_pane(evidence);
  const int allowed = evidence.body.limits.glazing_hazard.value_or(in_frame);
  found.is_glazing = true;
  found.glazing_hazard = hazard;
  found.checks.push_back(
      {"glazing_hazard", 1.0 * hazard, allowed + 0.5, "",
       fmt::format("the glass reaches GSA condition {}, and {} is allowed",
                   glazing_hazard_names.at(hazard), glazing_hazard_names.at(allowed))});
  if (hazard <= in_frame && !glass_can_break(evidence.body))
    found.doubts.emplace_back("its glass has no failure law, so it could not have broken");
  // Springs never let go, but no frame keeps its glass through such a travel.
  constexpr double most_travel = 0.05;
  const Box& box = evidence.form.box;
  if (evidence.record.support_travel > most_travel * norm(box.max - box.min)) {
    found.doubts.push_back(fmt::format(
        "its supports have moved by {:.3g} mm, which no frame would. Check their stiffness",
        1e3 * evidence.record.support_travel));
  }
}

}  // namespace shardwave
