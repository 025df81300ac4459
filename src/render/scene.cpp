#include "render/scene.hpp"

#include <algorithm>
#include <tuple>

#include "materials/continuum/material_law.hpp"
#include "render/scale.hpp"

namespace shardwave {

SceneField choose_colouring(const Case& spec) {
  std::vector<Material> used;
  for (const Body& body : spec.bodies) std::ranges::copy(body.materials(), back_inserter(used));
  const auto breaks = [](const Material& material) { return MaterialLaw(material).breaks(); };
  const auto yields = [](const Material& material) { return MaterialLaw(material).yields(); };
  if (std::ranges::any_of(used, breaks)) return scene_field::damage;
  if (std::ranges::any_of(used, yields)) return scene_field::plastic_strain;
  return scene_field::von_mises;
}

std::vector<CutPlane> Scene::cuts() const {
  if (dimension == 2) return {CutPlane{}};
  const auto charge = std::ranges::find(marks, MarkKind::charge, &Mark::kind);
  const Box around = region.value_or(bodies.empty() ? domain : bodies[0]);
  const Point focus = charge != marks.end() ? charge->at : 0.5 * (around.min + around.max);
  // The vertical planes are listed first, so that they win a tie.
  std::vector<CutPlane> cuts{{1}, {2}, {0}};
  for (CutPlane& cut : cuts) {
    cut.offset =
        std::max(domain.min[cut.normal], std::min(focus[cut.normal], domain.max[cut.normal]));
  }
  const auto cost = [&](const CutPlane& cut) {
    const int axis = cut.normal;
    double from_bodies = 0;
    for (const Box& box : bodies) {
      from_bodies += std::max({0.0, box.min[axis] - cut.offset, cut.offset - box.max[axis]});
    }
    double from_gauges = 0;
    for (const Mark& mark : marks) {
      if (mark.kind == MarkKind::gauge) from_gauges += std::abs(mark.at[axis] - cut.offset);
    }
    // Cutting across the thinnest direction of the domain shows the largest area.
    const double thickness = domain.max[axis] - domain.min[axis];
    const double grain = 1e-6 * norm(domain.max - domain.min);
    return std::tuple{std::round(from_bodies / grain), std::round(from_gauges / grain),
                      std::round(thickness / grain)};
  };
  std::ranges::stable_sort(cuts, {}, cost);
  return cuts;
}

Scene describe_scene(const Case& spec, const Box& domain) {
  Scene scene{spec.dimension, domain, {}, {}, {}};
  for (const Body& body : spec.bodies)
    scene.bodies.push_back(bounding_box(body.shape, spec.dimension));
  for (const Probe& gauge : spec.gauges)
    scene.marks.push_back({MarkKind::gauge, gauge.name, gauge.at});
  for (const Probe& tracker : spec.trackers) {
    scene.marks.push_back({MarkKind::tracker, tracker.name, tracker.at});
  }
  for (const Charge& charge : charges_of(spec)) {
    const double mass = charge.mass / (charge.burst == Burst::surface ? ground_factor : 1);
    scene.marks.push_back({MarkKind::charge, display_quantity(mass, "kg"), charge.center});
  }
  if (!spec.gas) return scene;
  for (const Obstacle& obstacle : spec.gas->obstacles)
    scene.bodies.push_back(bounding_box(obstacle.shape, spec.dimension));
  if (!spec.gas->regions.empty()) {
    scene.region = bounding_box(spec.gas->regions[0].shape, spec.dimension);
  }
  return scene;
}

}  // namespace shardwave
