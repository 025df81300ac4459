#include "solid/assembly/make_solid.hpp"

#include "model/mesh.hpp"
#include "solid/assembly/thin_assembly.hpp"
#include "solid/contact/contact.hpp"
#include "solid/contact/obstacle_contact.hpp"
#include "solid/contact/walls.hpp"
#include "solid/elements/peridynamic/bond_forces.hpp"
#include "solid/elements/peridynamic/lattice/body_cells.hpp"
#include "solid/elements/peridynamic/lattice/lattice.hpp"
#include "solid/elements/peridynamic/lattice/parts.hpp"
#include "solid/gravity.hpp"
#include "solid/loads.hpp"
#include "solid/pressure_loads.hpp"
#include "solid/supports.hpp"

namespace shardwave {

template <int D>
SolidSolver<D> make_solid(std::span<const Body> bodies, const SolidSpec& spec, const TimeSpec& time,
                          const std::vector<RigidWall>& walls, const NodeDivision& division) {
  ThinAssembly thin(bodies, spec);
  const auto place = [&](const Body& body, std::size_t index, int dimension) {
    return body.is_thin() ? thin.place(index, walls) : place_nodes(body, index, dimension);
  };
  Nodes<D> nodes(bodies, place, division);
  auto patches = std::make_shared<const Patches>();
  if constexpr (D == 3) patches = thin.hold(nodes, walls);
  // The cheap terms are made first, so that their refusals come soon.
  auto planes = std::make_unique<Walls<D>>(nodes, patches, bodies, walls);
  auto loads = std::make_unique<Loads<D>>(nodes, bodies);
  auto supports = std::make_unique<Supports<D>>(nodes, bodies);

  typename SolidSolver<D>::Terms terms;
  std::vector<const ElementTerm<D>*> bonded;
  if (!std::ranges::all_of(bodies, &Body::is_thin)) {
    auto bonds = std::make_unique<BondForces<D>>(nodes, bodies, spec, walls);
    bonded.push_back(bonds.get());
    terms.push_back(std::move(bonds));
  }
  const auto surface = std::make_shared<Surface<D>>(nodes, bonded, patches);
  const bool pressed =
      std::ranges::any_of(bodies, [](const Body& body) { return !body.pressures.empty(); });
  if (pressed || spec.needs_facets) {
    std::vector<std::unique_ptr<CellShapes>> shapes;
    for (const Body& body : bodies)
      shapes.push_back(body.is_thin() ? nullptr : make_cell_shapes(body, D));
    surface->trace(nodes, bodies, walls, std::move(shapes));
  }

  if constexpr (D == 3) thin.add_elements(nodes, terms);
  if (spec.contact && !bonded.empty())
    terms.push_back(std::make_unique<Contact<D>>(nodes, surface, spec));
  if constexpr (D == 3) {
    if (spec.contact) thin.add_contact(nodes, surface, terms);
  }
  // After contact, so that no node is pushed through a wall.
  if (!spec.obstacles.empty())
    terms.push_back(std::make_unique<ObstacleContact<D>>(nodes, patches, bodies, spec));
  terms.push_back(std::move(planes));
  terms.push_back(std::move(loads));
  if (pressed) terms.push_back(std::make_unique<PressureLoads<D>>(nodes, bodies, surface));
  if (spec.gravity != Point{}) terms.push_back(std::make_unique<Gravity<D>>(nodes, spec.gravity));
  terms.push_back(std::move(supports));
  if constexpr (D == 3) thin.finish(nodes, terms);
  const bool propped = !spec.obstacles.empty() || !spec.ties.empty() ||
                       !std::ranges::all_of(walls, &RigidWall::mirror) ||
                       std::ranges::any_of(bodies, [](const Body& body) {
                         return body.edges == EdgeSupport::simple || body.edge_strength;
                       });
  Reactions<D> reactions(nodes, bodies, walls, propped);
  return {std::move(nodes), std::move(terms), TimeScheme(spec.integrator, time), surface,
          std::move(reactions)};
}

template <int D>
BodySize estimate_body_size(const Body& body, const SolidSpec& spec) {
  // The nodes' seven vectors and five numbers, and a vector of contact's.
  constexpr double node_bytes = sizeof(double) * (8 * D + 5);
  if (body.is_thin()) {
    // Measured: an element with its points, and a node with its joint.
    constexpr double element_bytes = 1900;
    constexpr double joint_bytes = 550;
    const auto elements = static_cast<double>(body.mesh->thin.elements.size());
    const double joints =
        can_tear(body) ? 4 * elements : static_cast<double>(body.mesh->thin.nodes.size());
    return {joints, element_bytes * elements + joint_bytes * joints};
  }
  const double nodes = estimate_node_count(body, D);
  return {nodes, nodes * (node_bytes + BondForces<D>::bytes_per_node(body, spec))};
}

double volume_inside_surface(const Body& body) { return enclosed_volume(body); }

template SolidSolver<2> make_solid(std::span<const Body>, const SolidSpec&, const TimeSpec&,
                                   const std::vector<RigidWall>&, const NodeDivision&);
template BodySize estimate_body_size<2>(const Body&, const SolidSpec&);
template SolidSolver<3> make_solid(std::span<const Body>, const SolidSpec&, const TimeSpec&,
                                   const std::vector<RigidWall>&, const NodeDivision&);
template BodySize estimate_body_size<3>(const Body&, const SolidSpec&);

}  // namespace shardwave
