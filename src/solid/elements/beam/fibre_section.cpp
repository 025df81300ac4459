#include "solid/elements/beam/fibre_section.hpp"

#include <algorithm>

#include "exec/constant_table.hpp"
#include "math/simpson.hpp"

namespace shardwave {
namespace {

/// Adds the fibres of a rectangle, and returns its torsion constant by Roark's formula.
double add_plate(double width, double height, double middle, int across, int up,
                 std::vector<Fibre>& fibres) {
  for (const auto& [y, width_share] : simpson_rule(across)) {
    for (const auto& [z, height_share] : simpson_rule(up))
      fibres.push_back({(y - 0.5) * width, middle + (z - 0.5) * height,
                        width_share * height_share * width * height});
  }
  const auto [thin, wide] = std::minmax({width, height});
  return wide * std::pow(thin, 3) *
         (1.0 / 3 - 0.21 * thin / wide * (1 - std::pow(thin / wide, 4) / 12));
}

void add_rings(double inner, double outer, int rings, int around, std::vector<Fibre>& fibres) {
  for (int ring = 0; ring < rings; ++ring) {
    const double from = square(std::lerp(inner, outer, 1.0 * ring / rings));
    const double to = square(std::lerp(inner, outer, (ring + 1.0) / rings));
    for (int n = 0; n < around; ++n) {
      const double angle = 2 * std::numbers::pi * (n + 0.5) / around;
      const double radius = sqrt((from + to) / 2);
      fibres.push_back({radius * std::cos(angle), radius * std::sin(angle),
                        std::numbers::pi * (to - from) / around});
    }
  }
}

}  // namespace

FibreSection::FibreSection(const BeamSection& shape, double share, const Material& made_of)
    : law(made_of),
      shear_modulus(Elasticity(made_of).shear),
      area(share * shape.area()),
      offset(shape.offset) {
  std::vector<Fibre> table;
  // Cowper's shear coefficients (1966), to two figures.
  if (shape.type == SectionType::rectangle) {
    torsion_constant = add_plate(shape.width, shape.height, 0, 5, 5, table);
    shear_areas = filled<Vec<double, 2>>(0.84 * area);
  } else if (shape.type == SectionType::i) {
    torsion_constant = add_plate(shape.web, shape.height - 2 * shape.flange, 0, 3, 5, table);
    for (const double side : {-0.5, 0.5})
      torsion_constant +=
          add_plate(shape.width, shape.flange, side * (shape.height - shape.flange), 5, 3, table);
    shear_areas =
        share * Vec<double, 2>{0.84 * 2 * shape.width * shape.flange, shape.web * shape.height};
  } else {
    const bool hollow = shape.type == SectionType::tube;
    const double inner = hollow ? shape.width / 2 - shape.web : 0;
    add_rings(inner, shape.width / 2, shape.is_rebar || inner > shape.width / 3 ? 1 : 3,
              shape.is_rebar ? 4 : 12, table);
    shear_areas = filled<Vec<double, 2>>((hollow ? 0.53 : 0.89) * area);
  }
  torsion_constant *= share;
  for (Fibre& fibre : table) {
    fibre.area *= share;
    moments += fibre.area * Vec<double, 2>{square(fibre.y), square(fibre.z)};
    fibre.z += offset;
  }
  fibres = constant_table(std::move(table));
  if (torsion_constant == 0) torsion_constant = moments[0] + moments[1];
}

}  // namespace shardwave
