#include "solid/elements/peridynamic/lattice/mesh_spacing.hpp"

#include "exec/loops.hpp"
#include "solid/elements/peridynamic/gradient_weights.hpp"
#include "solid/elements/peridynamic/influence.hpp"
#include "solid/elements/peridynamic/lattice/point_tree.hpp"

namespace shardwave {
namespace {

/// Spacings are a property of the mesh, so they are judged with the default horizon.
constexpr Influence usual_influence{SolidSpec{}.horizon, Support::box};

enum class FamilyGrade { none, barely_linear, linear, barely_quadratic, quadratic };

template <int D>
FamilyGrade grade_family(std::span<const PlacedNode> nodes, const PointTree& tree, int i,
                         double spacing) {
  MomentMatrix<double, D> moments;
  const Point& at = nodes[i].position;
  for (const std::uint32_t j : tree.within(at, sqrt(D) * usual_influence.horizon * spacing)) {
    const Vec<double, D> bond = resized<D>(nodes[j].position - at);
    const double weight = usual_influence(bond, spacing) * nodes[j].volume;
    if (weight > 0 && static_cast<int>(j) != i) moments.add(weight, bond);
  }
  // A longer length makes the rank test stricter. These two margins require about a fifth of the
  // pivots at the corner of a regular lattice.
  const auto degree = [&](double margin) { return MomentMatrix(moments).factor(margin * spacing); };
  if (degree(20) < 1) return degree(1) < 1 ? FamilyGrade::none : FamilyGrade::barely_linear;
  if (degree(3) == 2) return FamilyGrade::quadratic;
  return degree(1.3) == 2 ? FamilyGrade::barely_quadratic : FamilyGrade::linear;
}

/// The least spacing that gives the best grade within reach.
template <int D>
double sound_spacing(std::span<const PlacedNode> nodes, const PointTree& tree, int i) {
  constexpr double growth = 1.08;
  constexpr double most_widening = 4;
  // A second layer of nodes is at most twice as far off as the first.
  constexpr double linear_to_quadratic = 2;
  double best = nodes[i].spacing;
  double limit = most_widening * best;
  FamilyGrade best_grade = FamilyGrade::none;
  double spacing = best;
  while (spacing <= limit && best_grade < FamilyGrade::quadratic) {
    const FamilyGrade grade = grade_family<D>(nodes, tree, i, spacing);
    if (grade >= FamilyGrade::linear) limit = min(limit, linear_to_quadratic * spacing);
    if (grade > best_grade) {
      best_grade = grade;
      best = spacing;
    }
    spacing *= growth;
  }
  return best;
}

}  // namespace

template <int D>
void choose_spacings(std::span<PlacedNode> nodes, double thickness) {
  const PointTree tree(nodes);
  parallel_for_each(std::ssize(nodes), [&](int i) {
    const auto near = tree.nearest(nodes[i].position, D == 2 ? 9 : 27);
    double volume = 0;
    for (const std::uint32_t j : near) volume += nodes[j].volume;
    nodes[i].spacing = std::pow(volume / (thickness * std::ssize(near)), 1.0 / D);
  });
  std::vector<double> sound(nodes.size());
  parallel_for_each(std::ssize(nodes), [&](int i) { sound[i] = sound_spacing<D>(nodes, tree, i); });

  // A bond's horizon follows the mean spacing of its ends. So the neighbours of a widened node are
  // widened almost as much: the farthest may be the ones that it needs.
  constexpr double slope = 0.03;
  std::vector<double> wide = sound;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (sound[i] == nodes[i].spacing) continue;
    const Point& at = nodes[i].position;
    for (const std::uint32_t j : tree.within(at, usual_influence.horizon * sound[i])) {
      wide[j] = max(wide[j], sound[i] - slope * norm(nodes[j].position - at));
    }
  }
  for (std::size_t i = 0; i < nodes.size(); ++i) nodes[i].spacing = wide[i];
}

template void choose_spacings<2>(std::span<PlacedNode>, double);
template void choose_spacings<3>(std::span<PlacedNode>, double);

}  // namespace shardwave
