#include "solid/elements/peridynamic/nearest_bonds.hpp"

#include "exec/loops.hpp"
#include "model/mesh.hpp"

namespace shardwave {
namespace {

/// A tolerance on lengths, so that rounding does not decide whether a bond is kept.
constexpr double margin = 1 + 1e-6;

/// The axis that a bond lies along, or −1.
template <int D>
int axis_of_bond(const Vec<double, D>& bond) {
  for (int k = 0; k < D; ++k) {
    if (margin * square(bond[k]) > dot(bond, bond)) return k;
  }
  return -1;
}

/// The set of bonds that a node needs. It is symmetric under reflection in the axes.
template <int D>
struct NeededBonds {
  /// It has the bonds along each axis up to `lines`, those within `box`, and those within `radius`.
  Vec<double, D> lines{};
  Vec<double, D> box{};
  double radius = 0;

  bool has(const Vec<double, D>& bond) const {
    bool in_box = true;
    for (int k = 0; k < D; ++k) in_box &= abs(bond[k]) <= margin * box[k];
    const int axis = axis_of_bond(bond);
    return in_box || dot(bond, bond) <= square(radius) ||
           (axis >= 0 && abs(bond[axis]) <= margin * lines[axis]);
  }
};

/// The result is unset unless the node is in an evenly spaced line of three along each axis.
template <int D>
std::optional<NeededBonds<D>> needed_on_lattice(const Bonds<D>& bonds, int i,
                                                std::span<const int> family, bool diagonals) {
  // A lattice cell can be up to 1.5 spacings long.
  constexpr double longest_cell = 1.55;
  NeededBonds<D> needed;
  auto cell = filled<Vec<double, D>>(longest_cell * bonds.fields[NodeField<D>::spacing][i]);
  for (const int j : family) {
    const Vec<double, D> bond = bonds.span(i, j);
    if (const int k = axis_of_bond(bond); k >= 0) cell[k] = min(cell[k], abs(bond[k]));
  }
  // Along each axis, a bit for each neighbour from two cells back to two on.
  Vec<int, D> found{};
  for (const int j : family) {
    const Vec<double, D> bond = bonds.span(i, j);
    const int k = axis_of_bond(bond);
    const double cells = k < 0 ? 0 : bond[k] / cell[k];
    if (k >= 0 && abs(cells) < 2.5 && abs(cells - std::round(cells)) < 1e-3)
      found[k] |= 1 << (2 + std::lround(cells));
  }
  for (int k = 0; k < D; ++k) {
    const auto has = [&](int bits) { return (found[k] & bits) == bits; };
    if (!has(0b01010) && !has(0b00011) && !has(0b11000)) return std::nullopt;
    needed.lines[k] = 1.002 * cell[k] * (has(0b01010) ? 1 : 2);
  }
  if (diagonals) needed.box = 1.002 * cell;
  return needed;
}

template <int D>
bool gives_quadratic_weights(const Bonds<D>& bonds, int i, std::span<const int> family,
                             const NeededBonds<D>& needed, double stiffest) {
  const double spacing = bonds.fields[NodeField<D>::spacing][i];
  MomentMatrix<double, D> moments;
  for (const int j : family) {
    if (needed.has(bonds.span(i, j))) moments.add(bonds.weight(i, j), bonds.span(i, j));
  }
  if (moments.factor(spacing, true) < 2) return false;
  const GradientOperator<double, D> rows = moments.gradient_operator(2);
  Vec<double, D> sum{};
  double squares = 0;
  for (const int j : family) {
    if (!needed.has(bonds.span(i, j))) continue;
    const Vec<double, D> phi = product(rows, weighted_basis(bonds.weight(i, j), bonds.span(i, j)));
    sum += phi;
    squares += dot(phi, phi);
  }
  return (dot(sum, sum) + squares) * square(spacing) < stiffest;
}

template <int D>
NeededBonds<D> needed_off_lattice(const Bonds<D>& bonds, int i, std::span<const int> family) {
  // The radii are in spacings: just over a cell's diagonal, and just over a (2, 1) offset.
  for (const double radius : {1.08 * sqrt(D), 2.3}) {
    const NeededBonds<D> needed{.radius = radius * bonds.fields[NodeField<D>::spacing][i]};
    if (gives_quadratic_weights(bonds, i, family, needed, stiffest_intact_weights / 2))
      return needed;
  }
  return {.radius = HUGE_VAL};
}

bool any_law(const Body& body, bool (MaterialLaw::*test)() const) {
  return std::ranges::any_of(body.materials(), [&](const Material& material) {
    return std::invoke(test, MaterialLaw(material));
  });
}

}  // namespace

/// A smeared crack spreads over the gradients, at any angle. A diagonal would take its opening for
/// shear, and lock it as a strut.
bool keeps_diagonals(const Body& body) {
  return std::ranges::any_of(body.materials(), [&](const Material& material) {
    const MaterialLaw law(material);
    return (!body.cracks.empty() || law.breaks()) && !law.smears_cracks();
  });
}

bool may_keep_all_bonds(const Body& body) {
  return (body.mesh && !body.mesh->cells.empty()) ||
         (body.lattice == Lattice::polar && any_law(body, &MaterialLaw::has_crack_band));
}

template <int D>
void keep_nearest_bonds(const Bonds<D>& bonds, std::span<const Body> bodies,
                        FamilyLists& families) {
  std::vector<NeededBonds<D>> needs(bonds.ghosts.slots());
  std::vector<int> off_lattice(bodies.size());
  for (const BondedPart& part : bonds.parts) {
    const bool diagonals = keeps_diagonals(bodies[part.body]);
    const bool polar = bodies[part.body].lattice == Lattice::polar;
    parallel_for_each(part.range.end - part.range.begin, [&](int n) {
      const int i = part.range.begin + n;
      const auto family = families.of(i);
      const auto lines = polar ? std::nullopt : needed_on_lattice(bonds, i, family, diagonals);
      needs[i] = lines && gives_quadratic_weights(bonds, i, family, *lines, stiffest_intact_weights)
                     ? *lines
                     : needed_off_lattice(bonds, i, family);
    });
    off_lattice[part.body] |=
        std::any_of(needs.begin() + part.range.begin, needs.begin() + part.range.end,
                    [](const NeededBonds<D>& own) { return own.radius > 0; });
  }
  raise_over_ranks(off_lattice);
  for (const BondedPart& part : bonds.parts) {
    if (off_lattice[part.body] == 0 || !may_keep_all_bonds(bodies[part.body])) continue;
    for (int i = part.range.begin; i < part.range.end; ++i) needs[i].radius = HUGE_VAL;
  }
  bonds.ghosts.copy(needs);
  filter_entries(families, [&](int i, std::int64_t entry) {
    const int j = families.neighbors[entry];
    return needs[bonds.images.source(i)].has(bonds.span(i, j)) ||
           needs[bonds.images.source(j)].has(bonds.span(i, j));
  });
  families.neighbors.shrink_to_fit();
}

template void keep_nearest_bonds(const Bonds<2>&, std::span<const Body>, FamilyLists&);
template void keep_nearest_bonds(const Bonds<3>&, std::span<const Body>, FamilyLists&);

}  // namespace shardwave
