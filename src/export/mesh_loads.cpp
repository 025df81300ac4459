#include "export/mesh_loads.hpp"

namespace shardwave {
namespace {

/// Gives each end of a beam half of its force. Returns the group of each node.
std::map<MeshId, std::size_t> add_beam_forces(const SurfaceHistories& loads,
                                              const MeshPlaces& places, MeshLoads& placed) {
  std::map<MeshId, std::size_t> groups;
  for (std::size_t n = 0; n < loads.beams.size(); ++n) {
    const BeamHistory& beam = loads.beams[n];
    const MeshPlace& place = places.beams[n];
    for (std::size_t end = 0; end < place.nodes.size(); ++end) {
      const auto [group, is_new] = groups.try_emplace(place.nodes[end], placed.forces.size());
      if (is_new)
        placed.forces.push_back({beam.surface, {{place.nodes[end], place.positions[end]}}, {}});
      ForceCurves& force = placed.forces[group->second].force;
      for (int k = 0; k < 3; ++k) force[k] = sum_of(force[k], scaled(beam.force[k], 0.5));
    }
  }
  return groups;
}

/// Spreads a body's remainder over its nodes, by the area of their facets. Nodes that have a force
/// already are passed over, unless there are no others.
void add_remainder(const SurfaceHistories& loads, const MeshPlaces& places, int surface,
                   std::map<MeshId, std::size_t>& groups, MeshLoads& placed) {
  const ForceCurves& force = loads.remainders.at(surface);
  std::map<MeshId, LoadedNode> nodes;
  double total = 0;
  for (std::size_t n = 0; n < loads.facets.size(); ++n) {
    const MeshPlace& place = places.facets[n];
    for (std::size_t c = 0; c < place.nodes.size() && loads.facets[n].surface == surface; ++c) {
      const MeshId& id = place.nodes[c];
      if (groups.contains(id)) continue;
      const double area = norm(loads.facets[n].area) / static_cast<double>(place.nodes.size());
      nodes.try_emplace(id, LoadedNode{id, place.positions[c], 0}).first->second.share += area;
      total += area;
    }
  }
  if (total > 0) {
    NodalForce group{surface, {}, force};
    for (const auto& [id, node] : nodes) {
      groups[id] = placed.forces.size();
      group.nodes.emplace_back(node).share /= total;
    }
    placed.forces.push_back(std::move(group));
    return;
  }
  const auto count = std::ranges::count(placed.forces, surface, &NodalForce::surface);
  for (NodalForce& group : placed.forces) {
    for (int k = 0; k < 3 && group.surface == surface; ++k)
      group.force[k] = sum_of(group.force[k], scaled(force[k], 1 / static_cast<double>(count)));
  }
}

void add_pressures(const SurfaceHistories& loads, const MeshPlaces& places, MeshLoads& placed) {
  std::map<std::pair<MeshId, int>, std::size_t> known;
  for (std::size_t n = 0; n < loads.facets.size(); ++n) {
    const MeshPlace& place = places.facets[n];
    if (place.nodes.empty()) continue;
    const auto [entry, is_new] =
        known.try_emplace({place.element, place.face}, placed.pressures.size());
    if (is_new) placed.pressures.push_back({loads.facets[n].surface, place, {}});
    LoadCurve& curve = placed.pressures[entry->second].curve;
    curve = sum_of(curve, scaled(loads.facets[n].curve, place.is_turned ? -1 : 1));
  }
}

void convert_units(MeshLoads& placed) {
  const UnitSystem& units = placed.units;
  const auto convert = [&](LoadCurve& curve, double unit) {
    curve = scaled(std::move(curve), 1 / unit, 1 / units.time);
  };
  const auto convert_length = [&](Point& point) { point = (1 / units.length) * point; };
  const double pressure = units.force / square(units.length);
  std::ranges::for_each(placed.nodes, convert_length);
  for (PanelHistory& panel : placed.panels) convert(panel.curve, pressure);
  for (FacePressure& face : placed.pressures) {
    convert(face.curve, pressure);
    std::ranges::for_each(face.place.positions, convert_length);
  }
  for (NodalForce& group : placed.forces) {
    for (LoadCurve& curve : group.force) convert(curve, units.force);
    for (LoadedNode& node : group.nodes) convert_length(node.position);
  }
}

}  // namespace

MeshPlaces places_on_own_facets(const SurfaceHistories& loads) {
  std::int64_t count = 0;
  const auto place_of = [&](const std::vector<int>& nodes) {
    MeshPlace place;
    place.element.number = ++count;
    for (const int node : nodes) {
      place.nodes.push_back({"", node + 1});
      place.positions.push_back(loads.nodes[node]);
    }
    return place;
  };
  MeshPlaces places;
  for (const FacetHistory& facet : loads.facets) places.facets.push_back(place_of(facet.nodes));
  for (const BeamHistory& beam : loads.beams) places.beams.push_back(place_of(beam.nodes));
  return places;
}

MeshLoads place_loads(const SurfaceHistories& loads, const MeshPlaces& places,
                      const UnitSystem& units) {
  MeshLoads placed{units, loads.surfaces, loads.panels, {}, {}, places.is_users, {}, {}};
  add_pressures(loads, places, placed);
  std::map<MeshId, std::size_t> groups = add_beam_forces(loads, places, placed);
  for (const auto& remainder : loads.remainders)
    add_remainder(loads, places, remainder.first, groups, placed);
  for (NodalForce& group : placed.forces) {
    // A component below this share of the largest one is only rounding, and is dropped.
    const double least = 1e-9 * peak_of(std::ranges::max(group.force, {}, peak_of));
    for (LoadCurve& curve : group.force) {
      if (peak_of(curve) <= least) curve.clear();
    }
  }
  if (!places.is_users) {
    placed.nodes = loads.nodes;
    for (std::size_t n = 0; n < loads.beams.size(); ++n)
      placed.beams.emplace_back(loads.beams[n].surface, places.beams[n]);
  }
  convert_units(placed);
  return placed;
}

}  // namespace shardwave
