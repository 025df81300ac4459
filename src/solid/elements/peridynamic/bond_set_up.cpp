/// The set-up of BondForces: building the bonds at time 0, and checking them.
#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "exec/loops.hpp"
#include "model/errors.hpp"
#include "model/mesh.hpp"
#include "solid/elements/peridynamic/bond_forces.hpp"
#include "solid/elements/peridynamic/crack_bands.hpp"
#include "solid/elements/peridynamic/cracks.hpp"
#include "solid/elements/peridynamic/grips.hpp"
#include "solid/elements/peridynamic/nearest_bonds.hpp"
#include "solid/elements/peridynamic/pair_volumes.hpp"

namespace shardwave {
namespace {

bool has_cells(const Body& body) { return body.mesh && !body.mesh->cells.empty(); }

}  // namespace

template <int D>
BondForces<D>::BondForces(Nodes<D>& nodes, std::span<const Body> bodies, const SolidSpec& spec,
                          std::span<const RigidWall> walls)
    : kernels_(dispatch<BondKernels<D>>([](auto isa) { return make_bond_kernels<isa(), D>(); })),
      order_(spec.order),
      nearest_(spec.has_nearest_bonds()),
      bonds_(nodes, bodies, walls),
      committed_displacement_(D, nodes.slots) {
  bonds_.influence = {spec.horizon, spec.support};

  for (const NodePart& part : nodes.parts) {
    const Body& body = bodies[part.body];
    parts_.push_back(
        {part.body, body.name, vibration_speed(part.material, body.plane, D), !body.has_bonds()});
  }

  const bool current = spec.families == Families::current;
  const Influence reach =
      current ? CurrentFamilies<D>::with_skin(bonds_.influence) : bonds_.influence;
  for (const BondedPart& part : bonds_.parts) {
    double* degree = bonds_.fields[Field::degree];
    std::fill(degree + part.range.begin, degree + part.range.end, order_);
  }
  {
    FamilyLists families = bonds_.search(reach);
    if (nearest_) keep_nearest_bonds(bonds_, bodies, families);
    check_families(families, bodies);
    bonds_.adopt(families);
  }
  parallel_for_each(nodes.slots, [&](int i) {
    bonds_.table.for_each_bond(i, [&](int j, std::uint32_t pair) {
      if (j > i) bonds_.set_state(pair, bonds_.fresh_state());
    });
  });
  std::vector<double> scales = fit_pair_volumes(bonds_);
  if (!current) balance_at_grips(bonds_, nodes, bodies, order_);
  for (std::size_t p = 0; p < parts_.size(); ++p) {
    if (const auto warning = set_crack_bands(bonds_, static_cast<int>(p), nodes.parts[p].material))
      warnings_.push_back(*warning);
  }
  for (std::size_t b = 0; b < bodies.size(); ++b) cut_cracks(bonds_, nodes.bodies[b], bodies[b], b);
  if (current) current_.emplace(bonds_, std::move(scales));

  list_awake_chunks();
  sweep(endless_step, false);
  account_for_sweep();
  check_weights(bodies);
  calibrate_frequencies(nodes, bodies);
  if (spec.bulk_viscosity > 0) {
    viscosity_.emplace(nodes, bonds_, bodies, spec.bulk_viscosity);
    account_for_sweep();
  }
  for (Part& part : parts_) part.awake = false;
  list_awake_chunks();
  for (const NodeRun& run : nodes.runs) copy_damage(nodes, run);
}

template <int D>
double BondForces<D>::bytes_per_node(const Body& body, const SolidSpec& spec) {
  // This includes the shadow buffers, of which a node has about two.
  constexpr double node_bytes =
      sizeof(double) * (Field::count + operator_size<D> + 2 * D * (D + 2));
  if (body.fixed) return node_bytes;
  const double across = 2 * std::ceil(spec.horizon) - 1;
  double family = spec.support == Support::box
                      ? std::pow(across, D)
                      : (D == 2 ? 1 : 4.0 / 3) * std::numbers::pi * std::pow(spec.horizon, D);
  if (spec.has_nearest_bonds() && !may_keep_all_bonds(body))
    family =
        min(family, keeps_diagonals(body) || body.lattice == Lattice::polar ? std::pow(3, D) + 1
                                                                            : 2 * D + 2);
  std::size_t variables = 0;
  for (const Material& material : body.materials()) {
    const MaterialLaw law(material, D == 2 && body.plane == Plane::stress);
    variables = std::max(variables, law.variables().size());
  }
  // A directed bond has half a pair's values, a weight, and the index of its pair.
  const double values = static_cast<double>(PairLayout<D>::size + variables) / 2 + 1;
  return node_bytes + family * (sizeof(BondValue) * values + sizeof(std::uint32_t));
}

template <int D>
void BondForces<D>::check_families(const FamilyLists& families,
                                   std::span<const Body> bodies) const {
  for (std::size_t b = 0; b < parts_.size(); ++b) {
    for (int i = range_of(b).begin; i < range_of(b).end; ++i) {
      if (!families.of(i).empty()) continue;
      const std::string cause = fmt::format(
          "body '{}' has a node with no bonds, at {}: ", parts_[b].name, describe_node(i));
      // A lattice cell can be up to 1.5 spacings long.
      if (bonds_.influence.horizon < 1.5) {
        throw InputError(
            "solid.horizon",
            cause + "its neighbours lie a spacing away or more. Use a horizon of 1.5 or more");
      }
      if (has_cells(bodies[parts_[b].body])) {
        throw InputError(body_key(parts_[b].body, "mesh"),
                         cause +
                             "its element is far from the rest, or shares no node with them. Merge "
                             "the mesh's nodes, or refine it");
      }
      throw InputError(
          body_key(parts_[b].body, "spacing"),
          cause +
              "no other lies within its horizon. Use a finer spacing, or a larger solid.horizon");
    }
  }
}

template <int D>
void BondForces<D>::check_weights(std::span<const Body> bodies) {
  const double* degree = bonds_.fields[Field::degree];
  for (std::size_t p = 0; p < parts_.size(); ++p) {
    const Body& body = bodies[parts_[p].body];
    const std::span<const double> own(degree + range_of(p).begin, degree + range_of(p).end);
    const auto loose = sum_over_ranks(std::ranges::count(own, 0));
    if (loose == 0) continue;
    if (loose == sum_over_ranks(std::ssize(own)) && !has_cells(body)) {
      throw InputError(body_key(parts_[p].body, "spacing"),
                       fmt::format("body '{}' is one node thick, so it cannot carry stress. Use a "
                                   "spacing of a third of its thickness or less, or make it fixed",
                                   body.name));
    }
    std::optional<Site<D>> first;
    if (const auto found = std::ranges::find(own, 0); found != own.end()) {
      first = bonds_.ghosts.sites[&*found - degree];
    }
    const Point place = resized<3>(first_over_ranks(first).value_or(Site<D>{}).start);
    warnings_.push_back(
        fmt::format("body '{}' is one node thick near {}; {} nodes there start as free particles",
                    body.name, describe_position(place, D), loose));
    if (!has_cells(body)) continue;
    warnings_.back() += ", which carry no stress. Mesh it three elements thick";
    if (D == 3) warnings_.back() += ", or run a flat mesh with dimension = 2";
  }
}

template double BondForces<2>::bytes_per_node(const Body&, const SolidSpec&);
template double BondForces<3>::bytes_per_node(const Body&, const SolidSpec&);
template BondForces<2>::BondForces(Nodes<2>&, std::span<const Body>, const SolidSpec&,
                                   std::span<const RigidWall>);
template BondForces<3>::BondForces(Nodes<3>&, std::span<const Body>, const SolidSpec&,
                                   std::span<const RigidWall>);

}  // namespace shardwave
