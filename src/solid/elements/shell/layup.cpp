#include "solid/elements/shell/layup.hpp"

#include <algorithm>
#include <utility>

#include "math/simpson.hpp"

namespace shardwave {
namespace {

/// φ′ in each layer: its share of a slip, which is as its compliance in shear. All 0 unless an
/// inner layer is far softer than one on each side of it.
std::vector<double> slip_slopes(const std::vector<Ply>& plies) {
  constexpr double softer = 10;
  std::vector<double> moduli(plies.size());
  std::ranges::transform(plies, moduli.begin(),
                         [](const Ply& ply) { return Elasticity(ply.material).shear; });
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
    plies.push_back({material,
                     MaterialLaw(material),
                     {},
                     0,
                     own / thickness,
                     material.youngs_modulus / (1 - square(material.poissons_ratio))});
  }
  const std::vector<double> slopes = slip_slopes(plies);
  double bottom = -0.5;
  double lever = 0;
  double mean_lever = 0;
  double first_moment = 0;
  for (std::size_t k = 0; k < plies.size(); ++k) {
    Ply& ply = plies[k];
    ply.row = rows;
    rows += 2;
    // Simpson's rule has points on the faces. With 3 it is exact in elastic bending, and with 5 in
    // plastic bending too.
    // Concrete's compression zone is a small part of its depth.
    const bool concrete = ply.law.concrete() != nullptr;
    const int usual = concrete ? 11 : ply.law.yields() && ply.share > 0.34 ? 5 : 3;
    const int count = points > 0 ? points : usual;
    has_concrete |= concrete;
    for (const auto& [place, share] : simpson_rule(count)) {
      const PlyPoint point{bottom + place * ply.share, share * ply.share,
                           lever + place * ply.share * slopes[k], rows};
      ply.points.push_back(point);
      rows += PlyPoint::variables + static_cast<int>(ply.law.variables().size());
      rotary_density += ply.material.density * point.weight * square(point.height);
      bending += ply.modulus * point.weight * square(point.height);
      first_moment += ply.modulus * point.weight * point.height;
      mean_lever += ply.modulus * point.weight * point.lever;
    }
    bottom += ply.share;
    lever += ply.share * slopes[k];
    breaks |= ply.law.breaks();
    softens |= ply.law.breaks() || ply.law.yields();
    flows |= ply.law.yields() || concrete;
    density += ply.share * ply.material.density;
    membrane += ply.share * ply.modulus;
    poissons_ratio += ply.share * ply.modulus * ply.material.poissons_ratio;
    shear += 5.0 / 6 * ply.share * Elasticity(ply.material).shear;
    slip_shear += ply.share * Elasticity(ply.material).shear * square(slopes[k]);
  }
  if (has_concrete) support_row = std::exchange(rows, rows + 2);
  poissons_ratio /= membrane;
  coupling += abs(first_moment) / sqrt(membrane * bending);
  for (Ply& ply : plies) {
    for (PlyPoint& point : ply.points) {
      point.lever -= mean_lever / membrane;
      slip_bending += ply.modulus * point.weight * square(point.lever);
    }
  }
}

void Layup::add_bars(const BarSheet& sheet, double thickness) {
  bars.push_back({sheet, MaterialLaw(sheet.material), rows});
  rows += BarPly::variables + static_cast<int>(bars.back().law.variables().size());
  const double stiffness =
      sheet.material.youngs_modulus * std::ranges::max(sheet.thicknesses) / thickness;
  coupling += stiffness * (1 / membrane + square(sheet.height / thickness) / bending);
  softens = true;
}

}  // namespace shardwave
