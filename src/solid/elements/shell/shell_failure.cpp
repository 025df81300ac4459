/// How the plies of shells crack, and when an element tears.
#include "materials/continuum/crack_band.hpp"
#include "solid/elements/shell/shell_group.hpp"

namespace shardwave {

/// A ply is through once over half of it has failed, or any of it if it is brittle. The last points
/// on the side that bends inward would else hold on as a hinge.
bool ShellGroup::crack_ply(int element, const Ply& ply, const Tears& tears) {
  if (at(element, ply.row + 1) != 0) return true;
  double failed = 0;
  for (const PlyPoint& point : ply.points)
    failed += at(element, point.row + PlyPoint::intact) <= 0 ? point.weight : 0;
  const auto first_point = [&](int row) {
    return at(element, ply.points[0].row + PlyPoint::variables + row);
  };
  if (failed == 0 ||
      (failed <= 0.501 * ply.share && !snaps_through(ply.material, ply.law, first_point)))
    return false;
  at(element, ply.row + 1) = 1;
  for (const PlyPoint& point : ply.points) at(element, point.row + PlyPoint::intact) = 0;
  if (!ply.law.has_crack_band()) return true;
  // Elements cannot show the stress at a crack's tip. So beside one, they break as soon as they
  // store the energy that it needs to go on.
  const int strength =
      PlyPoint::variables + find_variable(ply.law.variables(), variable::band_strength);
  const int toughness =
      PlyPoint::variables + find_variable(ply.law.variables(), variable::band_toughness);
  for (const int node : patch(element).own_nodes()) {
    for (const int other : patches_.around(node)) {
      const int beside =
          tears.is_torn(other) || tears.is_torn(members_[element]) ? -1 : element_of(other);
      for (std::size_t n = 0; n < ply.points.size() && beside >= 0; ++n) {
        double& limit = at(beside, ply.points[n].row + strength);
        limit =
            min(limit, griffith_stress(ply.material, at(beside, ply.points[n].row + toughness)));
      }
    }
  }
  return true;
}

/// Along the largest principal strain of the ply that stretched the most.
Point ShellGroup::opening_of(int element, const Nodes<3>& nodes) const {
  double most = -HUGE_VAL;
  double angle = 0;
  for (const Ply& ply : layup_.plies) {
    for (const PlyPoint& point : ply.points) {
      const Point s = (1 / ply.modulus) * stress_at(element, point);
      const double principal = (s[0] + s[1]) / 2 + std::hypot((s[0] - s[1]) / 2, s[2]);
      if (principal > most)
        std::tie(most, angle) = std::pair(principal, std::atan2(2 * s[2], s[0] - s[1]) / 2);
    }
  }
  const Mat<double, 3> axes =
      axes_of(element, corners_of(patch(element), [&](int i) { return nodes.position(i); }));
  return std::cos(angle) * axes[0] + std::sin(angle) * axes[1];
}

void ShellGroup::look_for_failure(Nodes<3>& nodes, Tears& tears, double frequency) {
  follow_support_shear(frequency);
  // Concrete gives no sign, and is in no hurry.
  const bool all = layup_.has_concrete && tears.looks() % 16 == 0;
  for (int e = 0; e < count() && layup_.breaks; ++e) {
    if ((at(e, ShellRow::weakened) == 0 && !all) || tears.is_adrift(members_[e])) continue;
    at(e, ShellRow::weakened) = 0;
    bool through = true;
    double damage = 0;
    for (const Ply& ply : layup_.plies) {
      if (ply.law.concrete() != nullptr) {
        through = has_parted(e, ply, damage) && through;
        continue;
      }
      through = ply.law.breaks() && crack_ply(e, ply, tears) && through;
      for (const PlyPoint& point : ply.points)
        damage += point.weight * (1 - at(e, point.row + PlyPoint::intact));
    }
    for (const int node : patch(e).own_nodes())
      nodes.damage[node] = max(nodes.damage[node], torn_damage * min(damage, 1));
    if (!through) continue;
    tears.tear(nodes, members_[e], opening_of(e, nodes));
    at(e, ShellRow::adrift) = tears.is_adrift(members_[e]) ? 1 : 0;
    at(e, ShellRow::strain_when_torn) = plastic_strain_of(e);
    at(e, ShellRow::most_stiffness) = square(min(frequency, patches_.frequencies[patch(e).body]));
    refresh(nodes, e, patch(e));
  }
}

}  // namespace shardwave
