#include "solid/pressure_loads.hpp"

#include <fmt/format.h>

#include <numbers>

#include "model/errors.hpp"
#include "model/mesh.hpp"

namespace shardwave {
namespace {

/// A shape takes a facet if it holds its middle, or its node.
template <int D>
bool takes_facet(const PressureLoad& load, const Body& body, const Nodes<D>& nodes,
                 const Facet& facet) {
  constexpr double rounding = 1e-9;
  const Point start = resized<3>(nodes.reference.template vec<D>(facet.node));
  const auto holds = [&](const Point& point) {
    return signed_distance(*load.shape, point, D) <= rounding * nodes.spacing[facet.node];
  };
  return (!load.facing || dot(facet.normal, *load.facing) >= 1 / std::numbers::sqrt2 - rounding) &&
         (!load.shape || holds(start) || holds(start + facet.offset)) &&
         (load.set.empty() ||
          std::ranges::binary_search(body.mesh->sets.at(load.set), nodes.cell[facet.node]));
}

/// Of the face that a load pushes on. That of a beam is what it shows toward `facing`.
Point loaded_area(const Patch& patch, const std::array<Point, 4>& at, const PressureLoad& load) {
  if (!patch.is_beam()) return area_vector(at);
  const Point axis = unit_vector(at[1] - at[0]);
  const Point toward = unit_across(axis, load.facing.value_or(patch.up));
  return width_toward(patch, axis, toward) * norm(at[1] - at[0]) * toward;
}

bool is_in_set(const Patch& patch, const Mesh& mesh, const std::string& set) {
  if (mesh.sets.contains(set)) return std::ranges::binary_search(mesh.sets.at(set), patch.element);
  return std::ranges::all_of(mesh.thin.elements[patch.element].nodes, [&](int vertex) {
    return std::ranges::binary_search(mesh.thin.node_sets.at(set), vertex);
  });
}

}  // namespace

template <int D>
auto PressureLoads<D>::on_patches(const Nodes<D>& nodes, const PressureLoad& load, const Body& body,
                                  int index) const -> Pressure {
  Pressure pressure{load, {}};
  std::map<int, int> places;
  for (const Patch& patch : surface_->patches().list) {
    if (patch.body != index || patch.stiffens ||
        (!load.set.empty() && !is_in_set(patch, *body.mesh, load.set)))
      continue;
    const ThinElement& element = body.mesh->thin.elements[patch.element];
    const Point normal = unit_vector(loaded_area(patch, body.mesh->thin.corners_of(element), load));
    const double facing = dot(normal, load.facing.value_or(normal));
    if (abs(facing) < 1 / std::numbers::sqrt2 - 1e-9 ||
        (load.shape &&
         signed_distance(*load.shape, body.mesh->thin.center_of(element), 3) > 1e-9 * patch.size))
      continue;
    pressure.patches.push_back({&patch, std::copysign(1.0, facing)});
    for (const int node : patch.nodes) places[node] = 0;
  }
  for (auto& [node, place] : places) {
    place = static_cast<int>(pressure.nodes.size());
    pressure.nodes.push_back({node, {}});
  }
  for (LoadedPatch& loaded : pressure.patches)
    std::ranges::transform(loaded.patch->nodes, loaded.places.begin(),
                           [&](int node) { return places[node]; });
  follow_patches(nodes, pressure);
  return pressure;
}

template <int D>
void PressureLoads<D>::follow_patches(const Nodes<D>& nodes, Pressure& pressure) {
  if (pressure.patches.empty()) return;
  for (LoadedNode& loaded : pressure.nodes) loaded.area = {};
  for (const auto& [patch, side, places] : pressure.patches) {
    const auto at = corners_of(*patch, [&](int node) { return resized<3>(nodes.position(node)); });
    const Vector area = resized<D>(side * loaded_area(*patch, at, pressure.load));
    for (int c = 0; c < patch->corners; ++c)
      pressure.nodes[places[c]].area += patch->shares[c] * area;
  }
}

template <int D>
PressureLoads<D>::PressureLoads(Nodes<D>& nodes, std::span<const Body> bodies,
                                std::shared_ptr<const Surface<D>> surface)
    : surface_(std::move(surface)) {
  for (int b = 0; b < std::ssize(bodies); ++b) {
    for (const PressureLoad& load : bodies[b].pressures) {
      Pressure pressure = on_patches(nodes, load, bodies[b], b);
      std::vector<LoadedNode>& loaded = pressure.nodes;
      for (const Facet& facet : surface_->outer_facets()) {
        if (surface_->body_of(facet.node) != b || !takes_facet(load, bodies[b], nodes, facet))
          continue;
        if (loaded.empty() || loaded.back().node != facet.node) loaded.push_back({facet.node, {}});
        loaded.back().area = loaded.back().first_area += resized<D>(facet.area);
      }
      if (!on_any_rank(!loaded.empty())) {
        throw InputError(body_key(b, fmt::format("load.{}", load.index)),
                         "the pressure finds no face of the body. Its shape or set must reach the "
                         "surface, and `facing` must point out of the loaded face");
      }
      if (!bodies[b].fixed) pressures_.push_back(std::move(pressure));
    }
  }
  add_loads(0, 1, nodes.force);
  account_for_work(nodes, 0);
}

/// So a pulse gives its whole impulse, however short it is.
template <int D>
void PressureLoads<D>::add_missed_impulses(Nodes<D>& nodes, double time, double dt) const {
  for (const Pressure& pressure : pressures_) {
    const double missed = pressure.load.history.impulse_beyond_trapezoid(time, time + dt) *
                          pressure.ramp_at(time + dt / 2);
    if (abs(missed) <= 1e-9 * dt * abs(pressure.at(time))) continue;
    for (const LoadedNode& loaded : pressure.nodes) {
      const int node = nodes.primary[loaded.node];
      nodes.applied_work += nodes.kick(node, -missed * loaded.area, dt);
    }
  }
}

template <int D>
void PressureLoads<D>::add_loads(double time, double share, NodeArray& force) const {
  for (const Pressure& pressure : pressures_) {
    const double value = share * pressure.at(time);
    if (value == 0) continue;
    for (const LoadedNode& loaded : pressure.nodes)
      force.at(loaded.node).add(0, -value * loaded.area);
  }
}

template <int D>
void PressureLoads<D>::follow(const Nodes<D>& nodes, LoadedNode& loaded) const {
  loaded.displacement = nodes.displacement.template vec<D>(loaded.node);
  if (nodes.thin[loaded.node] == 0)
    loaded.area = product(cofactor(surface_->deformation(loaded.node)), loaded.first_area);
}

template <int D>
void PressureLoads<D>::account_for_work(Nodes<D>& nodes, double time) {
  for (Pressure& pressure : pressures_) {
    const double value = pressure.at(time);
    nodes.applied_work +=
        ordered_sum<double>(std::ssize(pressure.nodes), 512, [&](int begin, int end) {
          double work = 0;
          for (LoadedNode& loaded : std::span(pressure.nodes).subspan(begin, end - begin)) {
            const Vector force = -value * loaded.area;
            work += dot(loaded.force + force,
                        nodes.displacement.template vec<D>(loaded.node) - loaded.displacement) /
                    2;
            loaded.force = force;
            follow(nodes, loaded);
          }
          return work;
        });
    follow_patches(nodes, pressure);
  }
}

template <int D>
void PressureLoads<D>::serialize(const Archive& solid_archive, Nodes<D>& nodes, double /*time*/) {
  const Archive archive = solid_archive.part("pressures", 1);
  for (std::size_t n = 0; n < pressures_.size(); ++n) {
    std::vector<LoadedNode>& list = pressures_[n].nodes;
    const auto find = [&](int node) {
      return std::ranges::lower_bound(list, node, {}, &LoadedNode::node);
    };
    const auto is_loaded = [&](int node) {
      return find(node) != list.end() && find(node)->node == node;
    };
    nodes.serialize_each(
        archive, std::to_string(n), {{"force", D}}, [&](int node) { return find(node)->force; },
        [&](int node, const Vector& force) {
          archive.require(is_loaded(node), "force");
          find(node)->force = force;
          follow(nodes, *find(node));
        },
        is_loaded);
    follow_patches(nodes, pressures_[n]);
  }
}

template class PressureLoads<2>;
template class PressureLoads<3>;

}  // namespace shardwave
