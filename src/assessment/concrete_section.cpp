#include "assessment/concrete_section.hpp"

#include <numbers>

#include "materials/continuum/material_law.hpp"

namespace shardwave {

ConcreteSpec concrete_of(const Body& body) {
  ConcreteSpec weakest{.compressive_strength = HUGE_VAL};
  for (const Material& material : body.materials()) {
    const auto* own = std::any_cast<ConcreteSpec>(&material.failure);
    if (own != nullptr && own->compressive_strength < weakest.compressive_strength) weakest = *own;
  }
  return weakest;
}

ConcreteSection::ConcreteSection(const Evidence& evidence, int element, const Point& across,
                                 double side) {
  const Body& body = evidence.body;
  // The design formulas take the specified strength, which lies 8 MPa under the mean.
  const double mean = concrete_of(body).compressive_strength / 1e6;
  strength = max(mean - 8, mean / 2);
  const double thickness = body.mesh->thin.elements[element].thickness;
  // The area of the bars between `height` and the face in tension, and its first moment.
  const auto bars_from = [&](double height) {
    Vec<double, 2> sum{};
    for (const BarSheet& sheet : body.bar_sheets) {
      if (side * sheet.height < height) continue;
      sum += square(square(dot(sheet.direction, across))) * sheet.thicknesses[element] *
             Vec<double, 2>{1, side * sheet.height};
    }
    return sum;
  };
  const double least_area = 1e-9 * thickness;
  // Bars near the middle are in tension either way. So are those near the other face, once a face
  // with no bars of its own has cracked.
  Vec<double, 2> bars = bars_from(-0.1 * thickness);
  if (bars[0] <= least_area &&
      evidence.summary.concrete.at(evidence.index).crack_width[side > 0 ? 1 : 0] > 0)
    bars = bars_from(-thickness);
  const auto [area, moment] = bars.entry;
  depth = area > least_area ? thickness / 2 + moment / area : 0.8 * thickness;
  bar_ratio = area / depth;
  if (!body.stirrups) return;
  // UFC 3-340-02's factor on the strength of stirrups, as recalled: not checked against the text.
  constexpr double reduction = 0.85;
  const auto& [material, diameter, spacings] = *body.stirrups;
  // A crack at 45° can pass between stirrups that are more than a depth apart along the span.
  const auto [along, beside] = std::ranges::minmax(spacings);
  if (along > depth || beside > 2 * depth) return;
  const double ratio = std::numbers::pi / 4 * square(diameter) / (spacings[0] * spacings[1]);
  stirrup_stress = reduction * ratio * MaterialLaw(material).strength() / 1e6;
}

/// UFC 3-340-02 gives 1.9 √f + 2500 ρ, up to 3.5 √f, in psi; and with stirrups up to 10 √f, as
/// recalled. The strain rate raises neither.
double ConcreteSection::diagonal_shear() const {
  const double root = sqrt(strength);
  const double concrete = std::clamp(0.158 * root + 17.2 * bar_ratio, 0.166 * root, 0.291 * root);
  return 1e6 * depth * min(concrete + stirrup_stress, 0.830 * root);
}

/// ACI 318's 4 √f in psi, and with stirrups half of that plus theirs, up to 6 √f; as recalled.
double ConcreteSection::punching_shear() const {
  const double root = sqrt(strength);
  return 1e6 * depth * std::clamp(0.166 * root + stirrup_stress, 0.332 * root, 0.498 * root);
}

/// The strain rate raises the strength by a tenth.
double ConcreteSection::direct_shear() const { return 1e6 * depth * 0.16 * 1.1 * strength; }

/// The formula is that of EN 1992-1-1, section 6.2.2.
double ConcreteSection::static_shear() const {
  const double size = min(1 + sqrt(0.2 / depth), 2);
  return 1e6 * depth *
         max(0.18 * size * std::cbrt(100 * min(bar_ratio, 0.02) * strength),
             0.035 * size * sqrt(size * strength));
}

}  // namespace shardwave
