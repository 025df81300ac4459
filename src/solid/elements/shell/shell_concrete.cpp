/// What concrete shells have beyond others: cracks that bars hold together, and shear at supports.
#include "solid/elements/shell/shell_group.hpp"

namespace shardwave {
namespace {

int row_of(const Ply& ply, const PlyPoint& point, const StateVariable& wanted) {
  return point.row + PlyPoint::variables + find_variable(ply.law.variables(), wanted);
}

double first_area(const Patch& patch) { return square(patch.size) / (patch.corners == 3 ? 2 : 1); }

bool are_parallel(const BarPly& one, const BarPly& other) {
  return abs(dot(one.sheet.direction, other.sheet.direction)) > 0.95;
}

/// Whether these bars, with others that are parallel to them, run right through an element.
bool run_through(const Layup& layup, const BarPly& bars, int element) {
  int ends = 0;
  for (const BarPly& other : layup.bars)
    ends |= are_parallel(bars, other) ? other.sheet.ends_reached[element] : 0;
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

/// Corners are left out: plate theory has a point force there.
void ShellGroup::find_supports(const Nodes<3>& nodes, const Joints& joints) {
  for (int e = 0; e < count() && layup_.has_concrete; ++e) {
    const Patch& own = patch(e);
    const auto corners = corners_of(own, [&](int i) { return nodes.reference.vec<3>(i); });
    const Mat<double, 3> axes = first_axes_.emplace_back(first_geometry(corners).axes);
    // The sine of the angle from which two shells meet at a fold, where each supports the other.
    constexpr double fold = 0.5;
    const auto is_across_fold = [&](int other) {
      const Patch& beside = patches_.list[other];
      const Point area =
          area_vector(corners_of(beside, [&](int i) { return nodes.reference.vec<3>(i); }));
      return !beside.is_beam() && norm(cross(area, axes[2])) > fold * norm(area);
    };
    const auto is_held = [&](int corner) {
      return joints.is_propped(own.nodes[corner], axes[2]) ||
             std::ranges::any_of(patches_.around(own.nodes[corner]), is_across_fold);
    };
    int held = 0;
    Support support;
    for (int from = 0; from < own.corners; ++from) {
      const int to = (from + 1) % own.corners;
      if (!is_held(from) || !is_held(to)) continue;
      const Point side = product(axes, unit_vector(corners[to] - corners[from]));
      support.normal = {side[1], -side[0]};
      ++held;
    }
    if (held == 1) supports_[e] = support;
  }
}

/// A diagonal crack needs time to form, so the shear is smoothed over ten passages of a shear wave
/// through the thickness.
void ShellGroup::follow_support_shear(double frequency) {
  constexpr double passages = 10;
  const double interval = Tears::interval * 2 / frequency;
  for (const auto& [e, support] : supports_) {
    const Patch& own = patch(e);
    const double shear = (at(e, ShellRow::shear) * support.normal[0] +
                          at(e, ShellRow::shear + 1) * support.normal[1]) /
                         first_area(own);
    const double time = passages * own.thickness * sqrt(layup_.density / layup_.shear);
    double& smooth = at(e, layup_.support_row);
    smooth += min(interval / time, 1) * (shear - smooth);
    at(e, layup_.support_row + 1) = max(at(e, layup_.support_row + 1), abs(smooth));
  }
}

bool ShellGroup::has_parted(int element, const Ply& ply, double& damage) const {
  const int onset = row_of(ply, {}, variable::band_onset);
  const int width = row_of(ply, {}, variable::crack_width);
  // Where a crack shows as full damage.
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
                    return holds(bars) &&
                           abs(dot(bars.sheet.direction, broken.sheet.direction)) > 0.7;
                  });
         });
}

bool ShellGroup::has_unbridged_crack(int element, const Ply& ply) const {
  // A crack that runs within 18° of the bars has this share of its damage across them.
  constexpr double across = 0.9;
  const BarPly* found = nullptr;
  for (const BarPly& bars : layup_.bars) {
    if (!run_through(layup_, bars, patch(element).element)) continue;
    // Bars in two directions cross every crack.
    if (found != nullptr && !are_parallel(bars, *found)) return false;
    found = &bars;
  }
  const auto is_open = [&](const PlyPoint& point) {
    const auto value = [&](const StateVariable& variable) {
      return at(element, row_of(ply, point, variable));
    };
    const double largest = value(variable::band_onset);
    if (largest == 0 || found == nullptr) return largest > 0;
    const int row = found->row + BarPly::direction;
    return value({"damage_xx"}) * at(element, row + 1) + value({"damage_yy"}) * at(element, row) -
               2 * value({"damage_xy"}) * at(element, row + 2) >
           across * largest;
  };
  return is_open(ply.points.front()) || is_open(ply.points.back());
}

void ShellGroup::put_shears(NodeArray& shears) const {
  for (int e = 0; e < std::ssize(first_axes_); ++e) {
    const Point shear =
        at(e, ShellRow::shear) * first_axes_[e][0] + at(e, ShellRow::shear + 1) * first_axes_[e][1];
    shears.at(patch(e).nodes[0]).set(0, (1 / first_area(patch(e))) * shear);
  }
}

NodeConcrete ShellGroup::concrete_of(int element) const {
  NodeConcrete found;
  bool first = true;
  for (const Ply& ply : layup_.plies) {
    if (ply.law.concrete() == nullptr) continue;
    if (first)
      found.crack_width[0] = at(element, row_of(ply, ply.points.front(), variable::crack_width));
    first = false;
    found.has_unbridged_crack |= !layup_.bars.empty() && has_unbridged_crack(element, ply);
    found.crack_width[1] = at(element, row_of(ply, ply.points.back(), variable::crack_width));
    for (const PlyPoint& point : ply.points)
      found.crushing += point.weight * at(element, row_of(ply, point, variable::crushing));
  }
  for (const BarPly& bars : layup_.bars) {
    const int place = find_variable(bars.law.variables(), variable::plastic_strain);
    if (place >= 0 && at(element, bars.row) > 0)
      found.bar_strain = max(found.bar_strain, at(element, bars.row + BarPly::variables + place));
  }
  found.shear = at(element, layup_.support_row + 1);
  return found;
}

}  // namespace shardwave
