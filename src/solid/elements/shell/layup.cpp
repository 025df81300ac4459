#include "solid/elements/shell/layup.hpp"

#include <algorithm>
#include <utility>

#include "exec/constant_table.hpp"
#include "math/simpson.hpp"

namespace shardwave {
namespace {

/// Returns φ′ in each layer: its share of a slip, in proportion to its shear compliance. All are 0
/// unless an inner layer is far softer than some layer on each side of it.
std::vector<double> slip_slopes(std::span<const Layer> layers, const std::vector<Ply>& plies) {
  constexpr double softer = 10;
  std::vector<double> moduli(plies.size());
  std::ranges::transform(layers, moduli.begin(),
                         [](const Layer& layer) { return Elasticity(layer.material).shear; });
  std::vector<double> slopes(plies.size());
  double total = 0;
  for (auto own = moduli.begin() + 1; own + 1 < moduli.end(); ++own) {
    const double around =
        min(*std::max_element(moduli.begin(), own), *std::max_element(own + 1, moduli.end()));
    const std::size_t k = own - moduli.begin();
    if (softer * *own < around) total += plies[k].share * (slopes[k] = 1 / *own - 1 / around);
  }
  for (double& slope : slopes) slope /= max(total, 1e-300);
  return slopes;
}

}  // namespace

Layup::Layup(std::span<const Layer> layers, int points) {
  double thickness = 0;
  for (const Layer& layer : layers) thickness += layer.thickness;
  for (const auto& [material, own] : layers) {
    plies.push_back({MaterialLaw(material),
                     {},
                     0,
                     own / thickness,
                     material.youngs_modulus / (1 - square(material.poissons_ratio)),
                     material.poissons_ratio});
  }
  const std::vector<double> slopes = slip_slopes(layers, plies);
  std::vector<std::vector<PlyPoint>> tables(plies.size());
  double bottom = -0.5;
  double lever = 0;
  double mean_lever = 0;
  double first_moment = 0;
  for (std::size_t k = 0; k < plies.size(); ++k) {
    Ply& ply = plies[k];
    const Material& material = layers[k].material;
    ply.row = rows;
    rows += 2;
    // Simpson's rule has points on the faces. With 3 it is exact in elastic bending, and with 5 in
    // plastic bending too.
    const int for_metal = ply.law.yields() && ply.share > 0.34 ? 5 : 3;
    const int count = points > 0 ? points : std::max(ply.law.traits().section_points, for_metal);
    smears_cracks |= ply.law.smears_cracks();
    for (const auto& [place, share] : simpson_rule(count)) {
      const PlyPoint point{bottom + place * ply.share, share * ply.share,
                           lever + place * ply.share * slopes[k], rows};
      tables[k].push_back(point);
      rows += PlyPoint::variables + static_cast<int>(ply.law.variables().size());
      rotary_density += material.density * point.weight * square(point.height);
      bending += ply.modulus * point.weight * square(point.height);
      first_moment += ply.modulus * point.weight * point.height;
      mean_lever += ply.modulus * point.weight * point.lever;
    }
    bottom += ply.share;
    lever += ply.share * slopes[k];
    breaks |= ply.law.breaks();
    softens |= ply.law.breaks() || ply.law.yields();
    flows |= ply.law.yields() || ply.law.smears_cracks();
    density += ply.share * material.density;
    membrane += ply.share * ply.modulus;
    poissons_ratio += ply.share * ply.modulus * material.poissons_ratio;
    shear += 5.0 / 6 * ply.share * Elasticity(material).shear;
    slip_shear += ply.share * Elasticity(material).shear * square(slopes[k]);
  }

  poissons_ratio /= membrane;
  coupling += abs(first_moment) / sqrt(membrane * bending);
  for (std::size_t k = 0; k < plies.size(); ++k) {
    for (PlyPoint& point : tables[k]) {
      point.lever -= mean_lever / membrane;
      slip_bending += plies[k].modulus * point.weight * square(point.lever);
    }
    plies[k].points = constant_table(std::move(tables[k]));
  }
}

void Layup::add_bars(const BarSheet& sheet, double thickness) {
  sheets.push_back(sheet);
  bars.push_back({MaterialLaw(sheet.material), sheet.height, rows});
  rows += BarPly::variables + static_cast<int>(bars.back().law.variables().size());
  const double stiffness =
      sheet.material.youngs_modulus * std::ranges::max(sheet.thicknesses) / thickness;
  coupling += stiffness * (1 / membrane + square(sheet.height / thickness) / bending);
  softens = true;
}

}  // namespace shardwave
