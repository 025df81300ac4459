/// Queries of the bonds for the rest of the solid: what they join, and the state of their material.
#include <limits>
#include <utility>

#include "math/disjoint_sets.hpp"
#include "solid/elements/peridynamic/bond_forces.hpp"

namespace shardwave {

/// Whether the node has a family whose weighted centre lies at the node.
template <int D>
bool BondForces<D>::surrounds(int node) const {
  // On a flat face, the family's centre lies 0.25 spacings inside; one layer down, 0.01.
  constexpr double least_offset = 0.05;
  Vec<double, D> moment{};
  double total = 0;
  bonds_.table.for_each_bond(node, [&](int j, std::uint32_t /*pair*/) {
    const double weight = bonds_.weight(node, j);
    moment += weight * bonds_.span(node, j);
    total += weight;
  });
  return norm(moment) < least_offset * bonds_.fields[Field::spacing][node] * total;
}

template <int D>
bool BondForces<D>::joins(const Nodes<D>& nodes, int node, std::int64_t other) const {
  std::uint32_t found = BondTable::none;
  if (const int slot = nodes.slot_of(other); slot >= 0) {
    found = bonds_.table.find_pair(node, slot);
  } else {
    bonds_.table.for_each_bond(node, [&](int j, std::uint32_t pair) {
      if (bonds_.key(j) == Bonds<D>::keys_per_id * other) found = pair;
    });
  }
  return found != BondTable::none && bonds_.intact(found) > 0;
}

template <int D>
Mat<double, D> BondForces<D>::deformation(int node) const {
  if (current_) return current_->deformation(node);
  return plus_identity(make_vec<D>([&](int k) {
    return 2 * bonds_.fields.template vec<D>(node, Field::half_gradient + D * k);
  }));
}

template <int D>
bool BondForces<D>::holds_on_to(const Nodes<D>& nodes, int node, const Point& start) const {
  // A neighbour must be clearly nearer to `start` than the node itself to count as a match.
  double nearest = norm(nodes.reference.template vec<D>(node) - resized<D>(start));
  nearest *= 0.8 * nearest;
  std::uint32_t found = BondTable::none;
  bonds_.table.for_each_bond(node, [&](int j, std::uint32_t pair) {
    if (j >= bonds_.images.first()) return;
    const Vec<double, D> offset = bonds_.ghosts.sites[j].start - resized<D>(start);
    if (dot(offset, offset) >= nearest) return;
    nearest = dot(offset, offset);
    found = pair;
  });
  return found != BondTable::none && bonds_.intact(found) > 0;
}

/// Each rank labels its own nodes and ghosts. Labels then spread by one rank in each round.
template <int D>
void BondForces<D>::spread_labels(const Nodes<D>& /*nodes*/, std::span<std::int64_t> labels) const {
  DisjointSets sets(bonds_.ghosts.slots());
  for (int i = 0; i < bonds_.slots(); ++i) {
    bonds_.table.for_each_bond(i, [&](int j, std::uint32_t pair) {
      if (j > i && bonds_.intact(pair) * bonds_.volume(pair) > 0)
        sets.join(i, bonds_.images.source(j));
    });
  }
  std::vector<std::int64_t> lowest(bonds_.ghosts.slots(), std::numeric_limits<std::int64_t>::max());
  bool changed = true;
  const auto lower = [&](int node, std::int64_t label) {
    if (label >= lowest[sets.root(node)]) return;
    lowest[sets.root(node)] = label;
    changed = true;
  };
  for (int i = 0; i < bonds_.slots(); ++i) lower(i, labels[i]);
  while (on_any_rank(std::exchange(changed, false))) {
    bonds_.ghosts.halo.refresh([&](int i) { return lowest[sets.root(i)]; }, lower);
  }
  for (int i = 0; i < bonds_.slots(); ++i) labels[i] = lowest[sets.root(i)];
}

/// The volume-weighted mean state of the node's pairs.
template <int D>
std::optional<NodeMaterial> BondForces<D>::material_at(int node) const {
  const int strain_place = find_variable(bonds_.variables, variable::plastic_strain);
  const int width_place = find_variable(bonds_.variables, variable::crack_width);
  const int crushing_place = find_variable(bonds_.variables, variable::crushing);
  Symmetric<double, D> stress{};
  double plastic_strain = 0;
  double volume = 0;
  double width = 0;
  double crushing = 0;
  bonds_.table.for_each_bond(node, [&](int j, std::uint32_t pair) {
    stress += (bonds_.volume(pair) * bonds_.intact(pair)) * bonds_.stress(pair);
    volume += bonds_.volume(pair);
    if (strain_place < 0) return;
    const PairState<D> state = bonds_.state(pair);
    plastic_strain += bonds_.volume(pair) * state.variables[strain_place];
    if (width_place < 0) return;
    crushing += bonds_.volume(pair) * state.variables[crushing_place];
    const Vec<double, D> span = bonds_.span(node, j);
    const Vec<double, D> moved = bonds_.fields.template vec<D>(j, Field::displacement) -
                                 bonds_.fields.template vec<D>(node, Field::displacement);
    // An opening wider than a cell counts as a gap, and not as a crack width.
    const double opening = norm(span + moved) - norm(span);
    if (state.variables[width_place] > 0 && opening < bonds_.fields[Field::spacing][node])
      width = max(width, opening);
  });
  if (volume <= 0) return std::nullopt;
  stress = (1 / volume) * stress;
  return NodeMaterial{resized<6>(stress),
                      sqrt(von_mises_squared(deviatoric(stress))),
                      plastic_strain / volume,
                      {{width, width}, crushing / volume}};
}

template <int D>
Compression BondForces<D>::most_compressed(const Nodes<D>& nodes) const {
  Compression most;
  for (int i = 0; i < nodes.slots; ++i) {
    bonds_.table.for_each_bond(i, [&](int j, std::uint32_t pair) {
      if (j >= nodes.slots || bonds_.intact(pair) <= 0) return;
      const double stretch =
          norm(nodes.position(j) - nodes.position(i)) /
          norm(nodes.reference.template vec<D>(j) - nodes.reference.template vec<D>(i));
      if (stretch < most.stretch) most = {stretch, resized<3>(nodes.position(i))};
    });
  }
  return most;
}

template bool BondForces<2>::surrounds(int) const;
template bool BondForces<2>::joins(const Nodes<2>&, int, std::int64_t) const;
template Mat<double, 2> BondForces<2>::deformation(int) const;
template bool BondForces<2>::holds_on_to(const Nodes<2>&, int, const Point&) const;
template void BondForces<2>::spread_labels(const Nodes<2>&, std::span<std::int64_t>) const;
template std::optional<NodeMaterial> BondForces<2>::material_at(int) const;
template Compression BondForces<2>::most_compressed(const Nodes<2>&) const;
template bool BondForces<3>::surrounds(int) const;
template bool BondForces<3>::joins(const Nodes<3>&, int, std::int64_t) const;
template Mat<double, 3> BondForces<3>::deformation(int) const;
template bool BondForces<3>::holds_on_to(const Nodes<3>&, int, const Point&) const;
template void BondForces<3>::spread_labels(const Nodes<3>&, std::span<std::int64_t>) const;
template std::optional<NodeMaterial> BondForces<3>::material_at(int) const;
template Compression BondForces<3>::most_compressed(const Nodes<3>&) const;

}  // namespace shardwave
