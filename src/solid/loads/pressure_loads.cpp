#include "solid/loads/pressure_loads.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "model/errors.hpp"
#include "model/mesh.hpp"

namespace shardwave {
namespace {

/// A node set selects the shells and beams that have all their corners in it.
template <int D>
bool is_in_set(const Nodes<D>& nodes, const Facet& facet, const Mesh& mesh,
               const std::string& set) {
  if (mesh.sets.contains(set))
    return std::ranges::binary_search(mesh.sets.at(set), facet.mesh_cell);
  return std::ranges::all_of(facet.own_nodes(), [&](int node) {
    return std::ranges::binary_search(mesh.thin.node_sets.at(set), nodes.cell[node]);
  });
}

/// A shape selects a facet if it contains the facet's centre, or that of the material behind it.
/// Without `facing`, a shell is loaded on its front.
template <int D>
bool takes_facet(const PressureLoad& load, const Body& body, const Nodes<D>& nodes,
                 const Facet& facet, const Point& normal) {
  constexpr double rounding = 1e-9;
  const auto holds = [&](const Point& point) {
    return signed_distance(*load.shape, point, D) <= rounding * facet.size;
  };
  return !facet.is_hidden &&
         (load.facing ? dot(normal, *load.facing) >= 1 / std::numbers::sqrt2 - rounding
                      : facet.kind != FacetKind::shell_back) &&
         (!load.shape || holds(facet.center) || holds(facet.center + facet.offset)) &&
         (load.set.empty() || is_in_set(nodes, facet, *body.mesh, load.set));
}

}  // namespace

/// It takes the facets of ghost patches too, so that no force has to pass between ranks.
template <int D>
auto PressureLoads<D>::find_facets(const Nodes<D>& nodes, const PressureLoad& load,
                                   const Body& body, int index) const -> Pressure {
  struct Corner {
    int node;
    FacetShare share;
  };
  Pressure pressure{load};
  std::vector<Corner> corners;
  for (const Facet& facet : surface_->known_facets()) {
    if (facet.body != index ||
        !takes_facet(load, body, nodes, facet, surface_->normal_toward(facet, load.facing)))
      continue;
    for (int c = 0; c < facet.count; ++c) {
      if (!nodes.is_ghost(facet.nodes[c]))
        corners.push_back(
            {facet.nodes[c], {static_cast<int>(pressure.facets.size()), facet.weights[c]}});
    }
    pressure.facets.push_back(facet);
  }
  std::ranges::stable_sort(corners, {}, [&](const Corner& own) {
    return std::pair(nodes.first_at_vertex[own.node], own.node);
  });
  for (const auto& [node, share] : corners) {
    if (pressure.nodes.empty() || pressure.nodes.back().node != node) {
      pressure.nodes.push_back({node});
      pressure.first_share.push_back(static_cast<int>(pressure.shares.size()));
    }
    pressure.shares.push_back(share);
  }
  pressure.first_share.push_back(static_cast<int>(pressure.shares.size()));
  pressure.areas.resize(pressure.facets.size());
  return pressure;
}

template <int D>
PressureLoads<D>::PressureLoads(const Nodes<D>& nodes, std::span<const Body> bodies,
                                std::shared_ptr<const Surface<D>> surface)
    : surface_(std::move(surface)) {
  for (int b = 0; b < std::ssize(bodies); ++b) {
    for (const PressureLoad& load : bodies[b].pressures) {
      Pressure pressure = find_facets(nodes, load, bodies[b], b);
      if (!on_any_rank(!pressure.nodes.empty())) {
        throw InputError(body_key(b, fmt::format("load.{}", load.index)),
                         "the pressure finds no face of the body. Its shape or set must reach the "
                         "surface, and `facing` must point out of the loaded face");
      }
      if (bodies[b].fixed) continue;
      // The first call finds the areas, and the second the forces on them.
      for (int call = 0; call < 2; ++call) follow(nodes, pressure, pressure.at(0));
      pressures_.push_back(std::move(pressure));
    }
  }
}

template <int D>
double PressureLoads<D>::follow(const Nodes<D>& nodes, Pressure& pressure, double value) const {
  parallel_for_each(std::ssize(pressure.facets), [&](int n) {
    pressure.areas[n] =
        resized<D>(surface_->present_area(nodes, pressure.facets[n], pressure.load.facing));
  });
  return ordered_sum<double>(std::ssize(pressure.nodes), 512, [&](int begin, int end) {
    double work = 0;
    for (int n = begin; n < end; ++n) {
      LoadedNode& loaded = pressure.nodes[n];
      const Vector displacement = nodes.displacement.template vec<D>(loaded.node);
      const Vector force = -value * loaded.area;
      work += dot(loaded.force + force, displacement - loaded.displacement) / 2;
      Vector area{};
      for (int k = pressure.first_share[n]; k < pressure.first_share[n + 1]; ++k)
        area += pressure.shares[k].weight * pressure.areas[pressure.shares[k].facet];
      loaded = {loaded.node, area, displacement, force};
    }
    return work;
  });
}

template <int D>
void PressureLoads<D>::add_forces(const Nodes<D>& nodes, double time, double share,
                                  NodeArray& force) const {
  for (const Pressure& pressure : pressures_) {
    const double value = share * pressure.at(time);
    if (value == 0) continue;
    parallel_by_vertex(
        std::ssize(pressure.nodes),
        [&](int n) { return nodes.first_at_vertex[pressure.nodes[n].node]; },
        [&](int begin, int end) {
          for (const LoadedNode& loaded : std::span(pressure.nodes).subspan(begin, end - begin))
            force.at(nodes.primary[loaded.node]).add(0, -value * loaded.area);
        });
  }
}

/// This makes a pulse deliver its whole impulse, even if it is shorter than a step.
template <int D>
void PressureLoads<D>::add_impulses(Nodes<D>& nodes, double time, double dt) const {
  for (const Pressure& pressure : pressures_) {
    const double missed = pressure.load.history.impulse_beyond_trapezoid(time, time + dt) *
                          pressure.ramp_at(time + dt / 2);
    if (abs(missed) <= 1e-9 * dt * abs(pressure.at(time))) continue;
    nodes.applied_work += parallel_by_vertex(
        std::ssize(pressure.nodes),
        [&](int n) { return nodes.first_at_vertex[pressure.nodes[n].node]; },
        [&](int begin, int end) {
          double work = 0;
          for (const LoadedNode& loaded : std::span(pressure.nodes).subspan(begin, end - begin))
            work += nodes.add_impulse(nodes.primary[loaded.node], -missed * loaded.area, dt);
          return work;
        });
  }
}

template <int D>
void PressureLoads<D>::account_for_work(Nodes<D>& nodes, double time) {
  for (Pressure& pressure : pressures_)
    nodes.applied_work += follow(nodes, pressure, pressure.at(time));
}

template <int D>
void PressureLoads<D>::serialize(const Archive& solid_archive, Nodes<D>& nodes, double /*time*/) {
  const Archive archive = solid_archive.part("pressures", 1);
  for (std::size_t n = 0; n < pressures_.size(); ++n) {
    if (archive.reading()) follow(nodes, pressures_[n], 0);
    std::vector<Vector*> forces(nodes.slots);
    for (LoadedNode& loaded : pressures_[n].nodes) forces[loaded.node] = &loaded.force;
    nodes.serialize_each(
        archive, std::to_string(n), {{"force", D}}, [&](int node) { return *forces[node]; },
        [&](int node, const Vector& force) {
          archive.require(forces[node] != nullptr, "force");
          *forces[node] = force;
        },
        [&](int node) { return forces[node] != nullptr; });
  }
}

template class PressureLoads<2>;
template class PressureLoads<3>;

}  // namespace shardwave
