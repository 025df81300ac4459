/// Loads that may be too low. A body passes under one only if it would also pass under the highest
/// load that the doubt allows.

#include <fmt/format.h>

#include <numbers>

#include "assessment/checks.hpp"
#include "gas/equations/kingery_bulmash.hpp"
#include "model/walls.hpp"

namespace shardwave {
namespace {

double range_of(const Evidence& evidence, const Charge& charge) {
  return max(abs(signed_distance(evidence.form.box, charge.center, 3)), std::cbrt(charge.mass) / 2);
}

/// Returns 0 for a body that responds to the impulse alone, rising to 1 for one that responds to
/// the peak pressure. The curve follows the elastic response to a triangular pulse within 0.05.
double sensitivity_to_peak(const Evidence& evidence) {
  using namespace kingery_bulmash;
  double duration = charges_of(evidence.spec).empty() ? HUGE_VAL : 0;
  for (const Charge& charge : charges_of(evidence.spec)) {
    const double range = range_of(evidence, charge);
    duration = max(duration, 2 * value_of(reflected_impulse, charge, range) /
                                 value_of(reflected_peak, charge, range));
  }
  return 1 / (1 + 3.5 * square(evidence.record.stage.rise_time / duration));
}

/// A grid smears a shock. With N cells over the range, the true reflected peak is about 1 + 22/N
/// times the computed one. Its rise takes three cells, over which a stiff body does not overshoot.
LoadDoubt doubt_of_rounded_peak(const Evidence& evidence, const Charge& charge) {
  constexpr double speed_of_sound = 340;
  const double cell = evidence.records.gas_cell;
  const double range = range_of(evidence, charge);
  const double overpressure =
      kingery_bulmash::value_of(kingery_bulmash::incident_peak, charge, range);
  const double rise =
      3 * cell /
      (speed_of_sound * sqrt(1 + 6 * overpressure / (7 * kingery_bulmash::ambient_pressure)));
  // An elastic system peaks half a period after the middle of a ramp.
  const double phase =
      std::numbers::pi * rise / max(2 * evidence.record.stage.rise_time - rise, rise);
  return {
      "the gas's cells round off the peak pressure, to which it answers. Use a finer "
      "gas.resolution, or the Kingery-Bulmash curves",
      1, (1 + 22 * cell / range) * 2 / (1 + std::sin(phase) / phase)};
}

void add_gas_doubts(const Evidence& evidence, const GasSpec& gas, std::vector<LoadDoubt>& doubts) {
  if (gas.scheme == GasMethod::spline) {
    if (!gas.charges.empty())
      doubts.push_back({"the splines give far too low a load from a charge. Use finite volumes"});
    return;
  }
  Point size = evidence.form.box.max - evidence.form.box.min;
  std::ranges::sort(size.entry);
  const double width = size[evidence.spec.dimension == 3 ? 1 : 2];
  const bool is_strip = !mirrors_of(evidence.spec, evidence.body).empty();
  if (evidence.body.kind != BodyKind::beam && !is_strip && width < 1.5 * evidence.records.gas_cell)
    doubts.push_back(
        {"it is hardly wider than a cell of the gas, and takes too little load. Refine the gas"});
  for (const Charge& charge : gas.charges)
    doubts.push_back(doubt_of_rounded_peak(evidence, charge));
  // Behind a plane shock of Mach 5 or more, rows of cells decouple, and the pressure is 4% low.
  constexpr double strong_ratio = 29;
  const auto is_strong = [&](const Boundary& side) {
    return side.kind == BoundaryKind::inflow && side.state.pressure && gas.ambient.pressure &&
           (*side.state.pressure)(gas.box.min) >
               strong_ratio * (*gas.ambient.pressure)(gas.box.min);
  };
  if (std::ranges::any_of(gas.boundary,
                          [&](const auto& sides) { return std::ranges::any_of(sides, is_strong); }))
    doubts.push_back({"the grid makes stripes behind so strong a plane shock", 1.1, 1.1});
}

/// A rolled section is nearly always there to carry cladding, whose load it would take.
bool is_bare_framing(const Evidence& evidence) {
  const Body& body = evidence.body;
  if (body.kind != BodyKind::beam || body.exposed || charges_of(evidence.spec).empty() ||
      !body.pressures.empty())
    return false;
  const auto is_tied = [&](const ConnectionRecord& tie) {
    return std::ranges::count(tie.bodies, evidence.index) > 0;
  };
  const auto is_panel = [](const Body& other) {
    return other.kind != BodyKind::beam && !other.fixed;
  };
  return std::ranges::count(body.mesh->thin.sections, SectionType::i, &BeamSection::type) > 0 &&
         !(std::ranges::any_of(evidence.records.connections, is_tied) &&
           std::ranges::any_of(evidence.spec.bodies, is_panel));
}

/// Whether every check would still be met under `factor` times the load.
bool has_margin(const Evidence& evidence, const BodyAssessment& found, double factor,
                double sensitivity) {
  if (std::isinf(factor)) return false;
  // Once a member yields, it deflects as the square of an impulse, and faster under a long load.
  const double growth = std::pow(factor, 2 + 2 * sensitivity);
  const DesignLimits& limits = evidence.body.limits;
  return std::ranges::all_of(found.checks, [&](const Check& check) {
    if (check.name == "spall" || check.name == "breach") return true;
    if (check.stretch_used) return *check.stretch_used * growth <= 1;
    if (check.name != "glazing_hazard")
      return check.utilisation() * (check.is_force ? factor : growth) <= 1;
    // A laminate may crack and stay in its frame, and is then judged by its limit on deflection.
    const bool is_laminate = evidence.body.layers.size() > 1 && limits.glazing_hazard != 0;
    if (evidence.state < BodyState::cracked)
      return factor * glass_stress_ratio(evidence) <= 1 || factor < 1.05;
    return factor < 1.05 || (is_laminate && (limits.deflection || limits.support_rotation));
  });
}

}  // namespace

void check_margins(const Evidence& evidence, BodyAssessment& found) {
  std::vector<LoadDoubt> doubts = evidence.record.load_doubts;
  if (evidence.spec.gas) add_gas_doubts(evidence, *evidence.spec.gas, doubts);
  if (is_bare_framing(evidence)) {
    doubts.push_back(
        {"the blast loads its own width alone, and not any cladding that it carries. Tie the "
         "cladding to it; or if it stands bare, say so by giving it `exposed`"});
  }
  add_mesh_doubts(evidence, doubts);
  const double sensitivity = sensitivity_to_peak(evidence);
  const auto factor_of = [&](const LoadDoubt& doubt) {
    return std::isinf(doubt.impulse_factor) ? HUGE_VAL
                                            : std::pow(doubt.impulse_factor, 1 - sensitivity) *
                                                  std::pow(doubt.peak_factor, sensitivity);
  };
  double factor = 1;
  for (const LoadDoubt& doubt : doubts) factor *= max(factor_of(doubt), 1);
  if (doubts.empty() || has_margin(evidence, found, factor, sensitivity)) return;
  const LoadDoubt& worst = *std::ranges::max_element(doubts, {}, factor_of);
  found.doubts.push_back(
      std::isinf(factor) ? worst.cause
                         : fmt::format("it has no margin for a load {:.3g} times as high, and {}",
                                       factor, worst.cause));
}

}  // namespace shardwave
