#include "solid/assembly/make_solid.hpp"

#include "model/mesh.hpp"
#include "solid/assembly/divide_patches.hpp"
#include "solid/connections/edges.hpp"
#include "solid/connections/supports.hpp"
#include "solid/connections/ties.hpp"
#include "solid/contact/node_contact.hpp"
#include "solid/contact/obstacle_contact.hpp"
#include "solid/contact/patch_contact.hpp"
#include "solid/contact/walls.hpp"
#include "solid/elements/peridynamic/bond_forces.hpp"
#include "solid/elements/peridynamic/lattice/body_cells.hpp"
#include "solid/elements/peridynamic/lattice/lattice.hpp"
#include "solid/elements/peridynamic/lattice/parts.hpp"
#include "solid/elements/thin_elements.hpp"
#include "solid/loads/gravity.hpp"
#include "solid/loads/point_loads.hpp"
#include "solid/loads/pressure_loads.hpp"

namespace shardwave {

namespace {

template <int D>
std::unique_ptr<Connections<D>> make_connections(Nodes<D>& nodes, const Patches& patches,
                                                 std::span<const Body> bodies,
                                                 const SolidSpec& spec,
                                                 std::span<const RigidWall> walls) {
  std::vector<Connection> list;
  std::vector<ShellEdges> edges;
  if constexpr (D == 3) {
    list = connect_ties(nodes, patches, bodies, spec.ties);
    for (int b = 0; b < std::ssize(bodies); ++b) {
      if (bodies[b].edges != EdgeSupport::free && !bodies[b].fixed)
        list.push_back(edges.emplace_back(nodes, patches, bodies[b], b, walls).connect());
    }
    list.push_back(connect_mirrors(nodes, bodies, walls));
  }
  std::ranges::move(connect_supports(nodes, bodies), std::back_inserter(list));
  auto connections = std::make_unique<Connections<D>>(nodes, std::move(list));
  if constexpr (D == 3) {
    for (const ShellEdges& own : edges)
      connections->add_one_way(nodes, own.connect_sill(*connections, spec.gravity));
  }
  return connections;
}

template <int D>
std::shared_ptr<const Surface<D>> make_surface(const Nodes<D>& nodes, const BondedCells<D>* bonds,
                                               std::shared_ptr<const Patches> patches,
                                               std::span<const Body> bodies, bool needs_facets,
                                               std::span<const RigidWall> walls) {
  const auto surface = std::make_shared<Surface<D>>(nodes, bonds, std::move(patches));
  if (!needs_facets) return surface;
  std::vector<std::unique_ptr<CellShapes>> shapes;
  for (const Body& body : bodies)
    shapes.push_back(body.is_thin() ? nullptr : make_cell_shapes(body, D));
  surface->trace(nodes, bodies, walls, std::move(shapes));
  return surface;
}

/// Contact with walls and obstacles comes last, so that no body pushes a node through them.
template <int D>
std::vector<std::unique_ptr<Contact<D>>> make_contacts(
    const Nodes<D>& nodes, const std::shared_ptr<const Surface<D>>& surface,
    std::span<const Body> bodies, const SolidSpec& spec, const std::vector<RigidWall>& walls) {
  std::vector<std::unique_ptr<Contact<D>>> contacts;
  if (spec.contact && surface->bonds() != nullptr)
    contacts.push_back(std::make_unique<NodeContact<D>>(nodes, surface, spec));
  if constexpr (D == 3) {
    const auto can_touch = [](const Body& body) { return body.is_thin() && body.host < 0; };
    if (spec.contact && std::ranges::any_of(bodies, can_touch))
      contacts.push_back(std::make_unique<PatchContact>(nodes, bodies, surface, spec));
  }
  if (!spec.obstacles.empty())
    contacts.push_back(std::make_unique<ObstacleContact<D>>(nodes, surface, spec));
  contacts.push_back(std::make_unique<Walls<D>>(nodes, surface, walls));
  return contacts;
}

}  // namespace

template <int D>
SolidSolver<D> make_solid(std::span<const Body> bodies, const SolidSpec& spec, const TimeSpec& time,
                          const std::vector<RigidWall>& walls, const NodeDivision& division) {
  std::map<int, ThinLayout> layouts;
  const auto place = [&](const Body& body, std::size_t index, int dimension) {
    if (!body.is_thin()) return place_nodes(body, index, dimension);
    const auto b = static_cast<int>(index);
    return std::vector{place_thin_nodes(body, layouts[b] = lay_out_thin_body(body, b, walls))};
  };
  Nodes<D> nodes(bodies, place, division);
  auto patches = std::make_shared<Patches>();
  if constexpr (D == 3) *patches = divide_patches(nodes, layouts);

  // The cheap parts are built first, so that input errors are reported early.
  refuse_bodies_beyond_walls(nodes, bodies, walls);
  SolidParts<D> parts;
  parts.loads.push_back(std::make_unique<PointLoads<D>>(nodes, bodies));
  parts.connections = make_connections(nodes, *patches, bodies, spec, walls);

  const BondedCells<D>* bonds = nullptr;
  if (!std::ranges::all_of(bodies, &Body::is_thin)) {
    auto made = std::make_unique<BondForces<D>>(nodes, bodies, spec, walls);
    bonds = made.get();
    parts.elements.push_back(std::move(made));
  }
  if constexpr (D == 3) {
    Diagnostics notes;
    for (const auto& [b, layout] : layouts) describe_mass_scaling(bodies[b], layout, notes);
    if (!layouts.empty()) {
      parts.elements.push_back(std::make_unique<ThinElements>(
          nodes, patches, bodies, *parts.connections, std::move(notes)));
    }
  }
  double frequency = 0;
  for (const auto& elements : parts.elements)
    frequency = max(frequency, elements->fastest_vibration().frequency);
  parts.connections->set_stiffnesses(nodes, frequency);

  const bool pressed =
      std::ranges::any_of(bodies, [](const Body& body) { return !body.pressures.empty(); });
  const auto surface =
      make_surface(nodes, bonds, patches, bodies, pressed || spec.needs_facets, walls);
  parts.contacts = make_contacts(nodes, surface, bodies, spec, walls);
  if (pressed) parts.loads.push_back(std::make_unique<PressureLoads<D>>(nodes, bodies, surface));
  if (spec.gravity != Point{}) parts.loads.push_back(std::make_unique<Gravity<D>>(spec.gravity));
  return {std::move(nodes), std::move(parts), TimeScheme(spec.integrator, time), surface};
}

template <int D>
BodySize estimate_body_size(const Body& body, const SolidSpec& spec) {
  // A node has seven vectors and five scalars, and contact adds one more vector.
  constexpr double node_bytes = sizeof(double) * (8 * D + 5);
  if (body.is_thin()) {
    // These sizes are measured, for an element with its material points and a node with rotations.
    constexpr double element_bytes = 1900;
    constexpr double corner_bytes = 550;
    const auto elements = static_cast<double>(body.mesh->thin.elements.size());
    const double corners =
        can_tear(body) ? 4 * elements : static_cast<double>(body.mesh->thin.nodes.size());
    return {corners, element_bytes * elements + corner_bytes * corners};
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
