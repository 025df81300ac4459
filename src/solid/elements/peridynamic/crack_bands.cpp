#include "solid/elements/peridynamic/crack_bands.hpp"

#include <fmt/format.h>

#include <numbers>

#include "exec/loops.hpp"
#include "materials/continuum/crack_band.hpp"

namespace shardwave {
namespace {

/// A bond's toughness over its elastic energy at the onset of softening, in uniaxial stress. Shear
/// stores up to three times as much, and a bond that snaps makes a crack harder to drive.
constexpr double least_ductility = 4;

/// A crack strains a long bond less. Given less toughness, it breaks along with the short ones and
/// does not go on tying the faces together.
template <int D>
double toughness_share(const Bonds<D>& bonds, int i, int j) {
  const double* spacing = bonds.fields[NodeField<D>::spacing];
  return min(sqrt(D) * (spacing[i] + spacing[j]) / 2 / norm(bonds.span(i, j)), 1);
}

template <int D>
double band_width(const Bonds<D>& bonds, int i) {
  constexpr double mean_cosine = D == 2 ? 2 / std::numbers::pi : 0.5;
  double sum = 0;
  bonds.table.for_each_bond(i, [&](int j, std::uint32_t pair) {
    sum += bonds.volume(pair) / bonds.images.share(j) * norm(bonds.span(i, j)) *
           toughness_share(bonds, i, j);
  });
  return sum > 0 ? mean_cosine * sum / (2 * bonds.fields[NodeField<D>::volume][i]) : 0;
}

}  // namespace

template <int D>
std::optional<std::string> set_crack_bands(Bonds<D>& bonds, int part, const Material& material) {
  using Field = NodeField<D>;
  const LawTraits& traits = bonds.laws[part].traits();
  const std::optional<CrackBand>& band = traits.crack_band;
  const NodeRange range = bonds.parts[part].range;
  const NodeRange ghosts = bonds.ghosts.ranges[part];
  const int own = range.end - range.begin;
  const auto count = static_cast<double>(sum_over_ranks<std::int64_t>(own));
  if (!band || count == 0) return std::nullopt;
  const CrackBand* spec = &*band;
  std::vector<double> widths(bonds.ghosts.slots());
  parallel_for_each(bonds.slots(), [&](int i) {
    widths[i] = traits.smeared_cracks
                    ? traits.smeared_cracks->band_spacings * bonds.fields[Field::spacing][i]
                    : band_width(bonds, i);
  });
  bonds.ghosts.copy(widths);
  double width = 0;
  double spacing = 0;
  for (int i = range.begin; i < range.end; ++i) {
    width += widths[i] / count;
    spacing += bonds.fields[Field::spacing][i] / count;
  }
  width = sum_over_ranks(width);
  spacing = sum_over_ranks(spacing);
  const auto strength_limit = [&](double toughness, double ductility) {
    return sqrt(2 * material.youngs_modulus * toughness / ductility);
  };
  const int strength_place = find_variable(bonds.variables, variable::band_strength);
  const int toughness_place = find_variable(bonds.variables, variable::band_toughness);
  std::optional<WeibullField> scatter;
  if (spec->weibull_modulus) {
    scatter.emplace(*spec->weibull_modulus, spec->flaw_spacing.value_or(spacing), spec->seed);
  }
  parallel_for_each(own + ghosts.end - ghosts.begin, [&](int n) {
    const int i = n < own ? range.begin + n : ghosts.begin + n - own;
    bonds.table.for_each_bond(i, [&](int neighbor, std::uint32_t pair) {
      if (!bonds.table.holds(i, neighbor)) return;
      const int j = bonds.images.source(neighbor);
      PairState<D> state = bonds.state(pair);
      double& strength = state.variables[strength_place];
      double& toughness = state.variables[toughness_place];
      toughness = spec->energy / max((widths[i] + widths[j]) / 2, 1e-9 * spacing);
      strength = min(spec->strength, strength_limit(toughness, least_ductility));
      if (scatter) {
        const Vec<double, D> middle = 0.5 * (bonds.fields.template vec<D>(i, Field::reference) +
                                             bonds.fields.template vec<D>(j, Field::reference));
        strength = min(strength * (*scatter)(resized<3>(middle)), strength_limit(toughness, 1));
      }
      toughness *= toughness_share(bonds, i, neighbor);
      bonds.set_state(pair, state);
    });
  });
  const double limit = strength_limit(spec->energy / width, least_ductility);
  if (limit >= spec->strength) return std::nullopt;
  return fmt::format(
      "material '{}' starts to crack at {:.3g} Pa, not {:.3g} Pa, to keep its fracture energy at a "
      "spacing of {:.3g} m. Its full strength needs a spacing of {:.3g} m or less",
      material.name, limit, spec->strength, spacing, spacing * square(limit / spec->strength));
}

template std::optional<std::string> set_crack_bands(Bonds<2>&, int, const Material&);
template std::optional<std::string> set_crack_bands(Bonds<3>&, int, const Material&);

}  // namespace shardwave
