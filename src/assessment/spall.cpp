/// Spall and breach of concrete, by section 4-55 of UFC 3-340-02 and as a solid shows them.

#include <fmt/format.h>

#include "assessment/checks.hpp"
#include "assessment/concrete_section.hpp"
#include "gas/equations/jwl.hpp"
#include "gas/equations/kingery_bulmash.hpp"

namespace shardwave {
namespace {

/// The range of the spall parameter Ψ over which the manual's curves hold.
constexpr double least_parameter = 0.5;
constexpr double most_parameter = 14;

/// The distance from a point to the nearest face of a body.
double distance_to_face(const Evidence& evidence, const Point& point) {
  const Body& body = evidence.body;
  double nearest = HUGE_VAL;
  if (body.is_thin()) {
    const ThinMesh& mesh = body.mesh->thin;
    for (const ThinElement& element : mesh.elements) {
      if (element.is_beam()) continue;
      const std::array<Point, 4> corners = mesh.corners_of(element);
      const Point normal = unit_vector(area_vector(corners));
      const Point apart = point - mesh.center_of(element);
      const double height = dot(apart, normal);
      const double beside = norm(apart - height * normal) - norm(corners[2] - corners[0]) / 2;
      nearest = min(nearest, std::hypot(abs(height) - element.thickness / 2, max(beside, 0)));
    }
    return nearest;
  }
  if (body.mesh && !body.mesh->cells.empty()) {
    for (const MeshCell& cell : body.mesh->cells)
      nearest = min(nearest, norm(point - cell.centroid) - std::cbrt(cell.measure) / 2);
    return nearest;
  }
  nearest = signed_distance(body.shape, point, 3);
  for (const Shape& hole : body.subtract) nearest = max(nearest, -signed_distance(hole, point, 3));
  return nearest;
}

/// The constants are the manual's, converted from feet, psi and pounds to m, MPa and kg. Its charge
/// is a hemisphere on the ground, so one in free air counts half.
void check_charge(const Evidence& evidence, const Charge& charge, BodyAssessment& found) {
  // The end of the manual's close-in range, in m/kg^(1/3), beyond which it expects no spall.
  constexpr double close_in = 1.2;
  const double root = kingery_bulmash::cube_root_of_mass(charge);
  const double range = max(distance_to_face(evidence, charge.center), radius_of(charge));
  const double mass = std::pow(root, 3) / (charge.burst == Burst::surface ? 1 : 2);
  const double strength = concrete_of(evidence.body).compressive_strength / 1e6;
  const bool in_contact = range < 1.1 * radius_of(charge);
  const double found_parameter =
      in_contact
          ? 5.916 * std::pow(range, 0.972) * std::pow(strength, 0.308) * std::pow(mass, -0.341)
          : 8.542 * std::pow(range, 0.926) * std::pow(strength, 0.266) * std::pow(mass, -0.353);
  const double psi = max(found_parameter, least_parameter);
  const double against_spall =
      range / (-0.02511 + 0.01004 * std::pow(psi, 2.5) + 0.13613 * sqrt(psi));
  const double against_breach = range / (0.028205 + 0.144308 * psi + 0.049265 * square(psi));
  const double thickness = evidence.form.thickness;
  if (psi > most_parameter) {
    if (range < close_in * root && against_spall > thickness && evidence.body.is_thin())
      found.doubts.push_back(fmt::format(
          "at {:.2g} m/kg^(1/3) the charge may make it spall, and lies outside the range of UFC "
          "3-340-02's curves. Model it as a solid",
          range / root));
    return;
  }
  if (found_parameter < least_parameter)
    found.doubts.emplace_back("the charge is nearer than UFC 3-340-02's curves for spall reach");
  for (const auto& [name, needed] :
       {std::pair("spall", against_spall), {"breach", against_breach}}) {
    add_worse({name, needed, thickness, "m",
               fmt::format("the thickness that UFC 3-340-02 needs against {}, and its own", name),
               true, true},
              found);
  }
}

/// A pulse reflects from the far face as tension. The net tension is the fall of the pressure in
/// the time that a wave takes to cross the thickness and return.
void check_pulse(const Evidence& evidence, const PressureHistory& pulse, BodyAssessment& found) {
  const Material& material = evidence.body.material;
  const double crossing =
      2 * evidence.form.thickness * sqrt(material.density / material.youngs_modulus);
  double fall = 0;
  for (const double time : pulse.times.empty() ? std::vector{pulse.arrival} : pulse.times)
    fall = max(fall, pulse.at(time) - pulse.at(time + crossing));
  if (fall > concrete_of(evidence.body).tensile_strength) {
    found.doubts.emplace_back(
        "its pressure is sharp enough to spall it, which a shell cannot show. Model it as a solid");
  }
}

/// A lattice resolves no less than the area of a node.
void check_debris(const Evidence& evidence, BodyAssessment& found) {
  const ConcreteSummary& concrete = evidence.summary.concrete.at(evidence.index);
  const double size = evidence.form.element_size;
  const double node = size * (evidence.spec.dimension == 3 ? size : evidence.body.thickness);
  const double spalled = std::ranges::max(concrete.spall_area);
  if (spalled > 0)
    add_worse({"spall", spalled, min(node, spalled) / 2, "m²", "this area has come off a face"},
              found);
  if (const double hole = concrete.breach_area; hole > 0)
    add_worse(
        {"breach", hole, min(node, hole) / 2, "m²", "it has a hole of this area right through it"},
        found);
}

}  // namespace

void check_spall(const Evidence& evidence, BodyAssessment& found) {
  if (!has_concrete(evidence.body) || evidence.body.kind == BodyKind::beam) return;
  for (const Charge& charge : charges_of(evidence.spec)) check_charge(evidence, charge, found);
  if (!evidence.body.is_thin()) return check_debris(evidence, found);
  for (const PressureLoad& load : evidence.body.pressures)
    check_pulse(evidence, load.history, found);
}

}  // namespace shardwave
