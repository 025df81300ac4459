#include "solid/elements/peridynamic/lattice/parts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "materials/continuum/material_law.hpp"
#include "model/errors.hpp"
#include "model/mesh.hpp"
#include "solid/elements/peridynamic/lattice/lattice.hpp"
#include "solid/elements/peridynamic/lattice/node_order.hpp"

namespace shardwave {
namespace {

std::vector<PlacedNode> checked_lattice(const Body& body, std::size_t index, int dimension) {
  const bool round = dimension == 2 ? std::holds_alternative<Sphere>(body.shape)
                                    : std::holds_alternative<Cylinder>(body.shape);
  if (body.lattice == Lattice::polar && !round) {
    throw InputError(body_key(index, "lattice"),
                     "a polar lattice needs a disc or ring in 2D, and a cylinder in 3D");
  }
  std::vector<PlacedNode> lattice = make_lattice(body, dimension);
  if (on_any_rank(!lattice.empty())) return lattice;
  if (body.mesh && body.mesh->surface.empty()) {
    throw InputError(body_key(index, "subtract"),
                     fmt::format("body '{}' has no nodes: all are subtracted", body.name));
  }

  throw InputError(body_key(index, body.mesh ? "spacing" : "shape"),
                   fmt::format("body '{}' has no nodes: at a spacing of {:g} m, none falls "
                               "inside its shape and outside what it subtracts",
                               body.name, body.spacing));
}

/// A sort key that puts the weakest material first. One with no strength counts as failing at a
/// strain of 1%, so that a soft elastic layer keeps its own stiffness beside a strong one.
std::tuple<double, bool, double> strength_order(const Material& material) {
  const MaterialLaw law(material);
  const double strength = law.strength();
  return {std::isfinite(strength) ? strength : material.youngs_modulus / 100, !law.breaks(),
          material.youngs_modulus};
}

/// Returns a part for each material that has nodes, weakest first, with this rank's share of them.
std::vector<PlacedPart> split_by_material(const Body& body, std::vector<PlacedNode> lattice) {
  if (!body.mesh || body.mesh->cells.empty()) return {{body.material, std::move(lattice)}};
  std::vector<PlacedPart> parts{{body.material, {}}};
  std::vector<std::size_t> part_of(body.mesh->cells.size());
  for (const MaterialGroup& group : body.groups) {
    std::size_t part = 0;
    while (part < parts.size() && parts[part].material.name != group.material.name) ++part;
    if (part == parts.size()) parts.push_back({group.material, {}});
    for (const int cell : body.mesh->sets.at(group.set)) part_of[cell] = part;
  }
  for (const PlacedNode& node : lattice) parts[part_of[node.cell]].nodes.push_back(node);
  std::erase_if(parts, [](const PlacedPart& part) { return part.nodes.empty(); });
  std::ranges::stable_sort(parts, {}, [&](const PlacedPart& part) {
    return body.format_1_layout ? std::tuple{0.0, false, part.material.youngs_modulus}
                                : strength_order(part.material);
  });
  for (PlacedPart& part : parts) {
    order_nodes(part.nodes);
    const Share own = even_share(std::ssize(part.nodes));
    part.nodes = {part.nodes.begin() + own.begin, part.nodes.begin() + own.end};
  }
  return parts;
}

}  // namespace

std::vector<PlacedPart> place_nodes(const Body& body, std::size_t index, int dimension) {
  return split_by_material(body, checked_lattice(body, index, dimension));
}

}  // namespace shardwave
