/// How the plies of shells crack, and when an element tears.
#include "materials/continuum/crack_band.hpp"
#include "solid/elements/shell/shell_group.hpp"

namespace shardwave {

namespace {

std::uint64_t bit_of_ply(std::size_t ply) {
  return std::uint64_t{1} << std::min<std::size_t>(ply, 63);
}

}  // namespace

/// A ply has cracked through once over half of it has failed, or any of it if it is brittle.
/// Otherwise the last points on the compressed side would remain as a hinge.
bool ShellGroup::crack_ply(int element, const Ply& ply) {
  if (at(element, ply.row + 1) != 0) return true;
  double failed = 0;
  for (const PlyPoint& point : ply.points)
    failed += at(element, point.row + PlyPoint::intact) <= 0 ? point.weight : 0;
  const auto first_point = [&](int row) {
    return at(element, ply.points[0].row + PlyPoint::variables + row);
  };
  if (failed == 0 || (failed <= 0.501 * ply.share && !snaps_through(ply.law, first_point)))
    return false;
  at(element, ply.row + 1) = 1;
  for (const PlyPoint& point : ply.points) at(element, point.row + PlyPoint::intact) = 0;
  return true;
}

/// Elements cannot resolve the stress at a crack tip. So an element beside one breaks as soon as it
/// stores the energy that the crack needs to grow.
void ShellGroup::weaken_beside_crack(int element, std::uint64_t plies) {
  for (std::size_t p = 0; p < layup_.plies.size(); ++p) {
    const Ply& ply = layup_.plies[p];
    if ((plies & bit_of_ply(p)) == 0 || !ply.law.has_crack_band()) continue;
    const int strength = PlyPoint::variables + ply.law.row_of(variable::band_strength);
    const int toughness = PlyPoint::variables + ply.law.row_of(variable::band_toughness);
    for (const PlyPoint& point : ply.points) {
      double& limit = at(element, point.row + strength);
      limit = min(limit, griffith_stress(ply.law, at(element, point.row + toughness)));
    }
  }
}

/// A crack opens along the largest principal strain of the most stretched integration point.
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

auto ShellGroup::look_for_failure(Nodes<3>& nodes, const Tears& tears, int element) -> Findings {
  // Smeared cracks leave their points intact, so nothing marks the element as weakened. They take
  // hundreds of steps to open, so it is enough to examine them at every 16th check.
  const bool is_due = at(element, ShellRow::weakened) != 0 ||
                      (layup_.smears_cracks && tears.checks_made() % 16 == 0);
  if (!is_due || tears.is_adrift(members_[element])) return {};
  at(element, ShellRow::weakened) = 0;
  Findings found;
  bool through = true;
  double damage = 0;
  for (std::size_t p = 0; p < layup_.plies.size(); ++p) {
    const Ply& ply = layup_.plies[p];
    if (ply.law.smears_cracks()) {
      through = has_parted(element, ply, damage) && through;
      continue;
    }
    const bool was_cracked = at(element, ply.row + 1) != 0;
    const bool is_cracked = ply.law.breaks() && crack_ply(element, ply);
    if (is_cracked && !was_cracked && ply.law.has_crack_band())
      found.cracked_plies |= bit_of_ply(p);
    through = through && is_cracked;
    for (const PlyPoint& point : ply.points)
      damage += point.weight * (1 - at(element, point.row + PlyPoint::intact));
  }
  tears.show_damage(nodes, members_[element], damage);
  if (through) found.opening = opening_of(element, nodes);
  return found;
}

void ShellGroup::renew(const Nodes<3>& nodes, const Tears& tears, int element, double frequency) {
  const Patch& own = patch(element);
  at(element, ShellRow::adrift) = tears.is_adrift(members_[element]) ? 1 : 0;
  at(element, ShellRow::strain_when_torn) = plastic_strain_of(element);
  at(element, ShellRow::stiffness_cap) = square(min(frequency, patches_.frequencies[own.body]));
  refresh(nodes, element, own);
}

}  // namespace shardwave
