#include "simulation/records/load_paths.hpp"

#include <utility>

#include "math/disjoint_sets.hpp"

namespace shardwave {

LoadPaths::LoadPaths(const Case& spec, std::span<const BodyForm> forms,
                     std::vector<std::array<int, 2>> ties, std::vector<bool> grounded)
    : spec_(spec),
      forms_(forms),
      ties_(std::move(ties)),
      grounded_(std::move(grounded)),
      ties_to_ground_(count_ties_to_ground(grounded_, {})),
      members_(forms.size()) {
  DisjointSets sets(forms.size());
  DisjointSets structures(forms.size());
  for (const auto& [one, other] : ties_) {
    if (continues(one, other)) sets.join(one, other);
    structures.join(one, other);
  }
  structures_.resize(forms.size());
  for (int b = 0; b < std::ssize(forms); ++b) structures_[b] = structures.root(b);
  for (int b = 0; b < std::ssize(forms); ++b) members_[sets.root(b)].push_back(b);
  for (int b = 0; b < std::ssize(forms); ++b) members_[b] = members_[sets.root(b)];
}

double LoadPaths::stiffness(int body) const {
  const Body& own = spec_.bodies[body];
  double modulus = 0;
  for (const Material& material : own.materials()) modulus = max(modulus, material.youngs_modulus);
  return modulus * std::pow(forms_[body].thickness, 3);
}

bool LoadPaths::continues(int one, int other) const {
  // At this stiffness ratio, half the thickness, one body carries the other, as a wall does a door.
  constexpr double most_ratio = 8;
  // The cosine of 18°, the angle up to which two bodies count as in line.
  constexpr double in_line = 0.95;
  const Body& first = spec_.bodies[one];
  const Body& second = spec_.bodies[other];
  const double ratio = stiffness(one) / stiffness(other);
  if (first.fixed || second.fixed || first.kind != second.kind ||
      max(ratio, 1 / ratio) >= most_ratio)
    return false;
  const BodyForm& a = forms_[one];
  const BodyForm& b = forms_[other];
  if (first.kind != BodyKind::beam) return abs(dot(a.facing, b.facing)) > in_line;
  return abs(dot(a.axis, b.axis)) > in_line;
}

std::vector<double> LoadPaths::count_ties_to_ground(const std::vector<bool>& grounded,
                                                    std::span<const int> left_out) const {
  std::vector<double> counts(grounded.size(), HUGE_VAL);
  const auto is_left_out = [&](int body) { return std::ranges::count(left_out, body) > 0; };
  for (int b = 0; b < std::ssize(counts); ++b) {
    if ((grounded[b] || spec_.bodies[b].fixed) && !is_left_out(b)) counts[b] = 0;
  }
  for (bool changed = true; std::exchange(changed, false);) {
    for (const auto& tie : ties_) {
      for (int side = 0; side < 2; ++side) {
        if (is_left_out(tie[side]) || counts[tie[side]] <= counts[tie[1 - side]] + 1) continue;
        counts[tie[side]] = counts[tie[1 - side]] + 1;
        changed = true;
      }
    }
  }
  return counts;
}

bool LoadPaths::supports(int other, int body, const Point& direction,
                         const std::vector<bool>& held) const {
  if (spec_.bodies[other].fixed) return true;
  if (std::isinf(count_ties_to_ground(held, members_[body])[other])) return false;
  // A floor takes the push of a wall in its own plane, and a strut along its axis.
  const BodyForm& form = forms_[other];
  if ((form.is_flat() && abs(dot(form.normal, direction)) < 0.5) ||
      abs(dot(form.axis, direction)) > 0.85)
    return true;
  // Where both bend, a frame carries a panel; then what stands nearer the ground carries the rest;
  // and then the stiffer carries the softer.
  const auto rank = [&](int one) {
    return std::tuple(spec_.bodies[one].kind != BodyKind::shell, -ties_to_ground_[one],
                      stiffness(one));
  };
  const bool leads_to_ground = !grounded_[body] && ties_to_ground_[other] < ties_to_ground_[body];
  return leads_to_ground || rank(other) > rank(body);
}

}  // namespace shardwave
