/// Shells whose law smears its cracks: when the cracks part an element, and whether bars cross
/// them.
#include "solid/elements/shell/shell_group.hpp"

namespace shardwave {
namespace {

int row_of(const Ply& ply, const PlyPoint& point, const StateVariable& wanted) {
  return point.row + PlyPoint::variables + ply.law.row_of(wanted);
}

double first_area(const Patch& patch) { return square(patch.size) / (patch.corners == 3 ? 2 : 1); }

bool are_parallel(const BarSheet& one, const BarSheet& other) {
  return abs(dot(one.direction, other.direction)) > 0.95;
}

/// Whether these bars, with others that are parallel to them, run right through an element.
bool run_through(const Layup& layup, const BarSheet& bars, int element) {
  int ends = 0;
  for (const BarSheet& other : layup.sheets)
    ends |= are_parallel(bars, other) ? other.ends_reached[element] : 0;
  return ends == 0b11;
}

}  // namespace

/// Bars spread cracks about a thickness apart, however small the elements are.
double ShellGroup::band_width(int element) const {
  const Patch& own = patch(std::min(element, count() - 1));
  const bool reinforced = std::ranges::any_of(
      layup_.bars, [&](const BarPly& bars) { return at(element, bars.row) > 0; });
  return reinforced ? own.thickness : own.size;
}

bool ShellGroup::has_parted(int element, const Ply& ply, double& damage) const {
  const int onset = row_of(ply, {}, variable::band_onset);
  const int width = row_of(ply, {}, variable::crack_width);
  // The crack width, in m, at which the displayed damage is greatest.
  constexpr double wide = 3e-3;
  bool through = true;
  double widest = 0;
  for (const PlyPoint& point : ply.points) {
    through &= at(element, point.row + onset) >= 1;
    widest = max(widest, at(element, point.row + width));
  }
  damage += 0.9 * ply.share * min(sqrt(widest / wide), 1);
  if (!through) return false;
  const auto holds = [&](const BarPly& bars) {
    return at(element, bars.row) * at(element, bars.row + BarPly::intact) > 0;
  };
  return std::ranges::none_of(layup_.bars, holds) ||
         std::ranges::any_of(layup_.bars, [&](const BarPly& broken) {
           return at(element, broken.row) > 0 &&
                  std::ranges::none_of(layup_.bars, [&](const BarPly& bars) {
                    return holds(bars) && abs(dot(layup_.sheet_of(bars).direction,
                                                  layup_.sheet_of(broken).direction)) > 0.7;
                  });
         });
}

bool ShellGroup::has_unbridged_crack(int element, const Ply& ply) const {
  // A crack that runs within 18° of the bars has this share of its damage across them.
  constexpr double across = 0.9;
  const BarPly* found = nullptr;
  for (const BarPly& bars : layup_.bars) {
    if (!run_through(layup_, layup_.sheet_of(bars), patch(element).element)) continue;
    // Bars in two directions cross every crack.
    if (found != nullptr && !are_parallel(layup_.sheet_of(bars), layup_.sheet_of(*found)))
      return false;
    found = &bars;
  }
  const auto is_open = [&](const PlyPoint& point) {
    const auto value = [&](const StateVariable& wanted) {
      return at(element, row_of(ply, point, wanted));
    };
    const double largest = value(variable::band_onset);
    if (largest == 0 || found == nullptr) return largest > 0;
    const int row = found->row + BarPly::direction;
    return value(variable::damage_xx) * at(element, row + 1) +
               value(variable::damage_yy) * at(element, row) -
               2 * value(variable::damage_xy) * at(element, row + 2) >
           across * largest;
  };
  return is_open(ply.points.front()) || is_open(ply.points.back());
}

Point ShellGroup::transverse_shear(int element) const {
  if (!layup_.smears_cracks) return {};
  const Mat<double, 3>& axes = first_axes_[element];
  return (1 / first_area(patch(element))) *
         (at(element, ShellRow::shear) * axes[0] + at(element, ShellRow::shear + 1) * axes[1]);
}

NodeCracks ShellGroup::cracks_of(int element) const {
  NodeCracks found;
  bool first = true;
  for (const Ply& ply : layup_.plies) {
    if (!ply.law.smears_cracks()) continue;
    if (first) found.width[0] = at(element, row_of(ply, ply.points.front(), variable::crack_width));
    first = false;
    found.is_unbridged |= !layup_.bars.empty() && has_unbridged_crack(element, ply);
    found.width[1] = at(element, row_of(ply, ply.points.back(), variable::crack_width));
    for (const PlyPoint& point : ply.points)
      found.crushing += point.weight * at(element, row_of(ply, point, variable::crushing));
  }
  for (const BarPly& bars : layup_.bars) {
    const int place = bars.law.row_of(variable::plastic_strain);
    if (place >= 0 && at(element, bars.row) > 0)
      found.bar_strain = max(found.bar_strain, at(element, bars.row + BarPly::variables + place));
  }

  return found;
}

}  // namespace shardwave
