#include "report/deformation.hpp"

#include <algorithm>
#include <cmath>

#include "render/frame_arrays.hpp"
#include "render/scene.hpp"

namespace shardwave {

std::vector<BodyDeformation> measure_deformation(const SavedRun& run) {
  if (run.bodies.empty() || run.frame_times.empty()) return {};
  const int frames = static_cast<int>(run.frame_times.size());
  const SolidArrays first(run.folder, 0);
  std::vector<BodyDeformation> bodies(run.bodies.size());
  for (int frame = 0; frame < frames; ++frame) {
    const SolidArrays solid(run.folder, frame, first.count);
    const auto displacement = solid.vectors("displacement");
    const auto damage = solid.numbers("damage");
    std::vector<double> squares(bodies.size());
    for (std::size_t node = 0; node < solid.count; ++node) {
      if (damage[node] > scene_style::dust_damage) continue;
      const auto& [x, y, z] = displacement[node];
      double& largest = squares.at(first.body[node]);
      largest = std::max(largest, dot(Point{x, y, z}, Point{x, y, z}));
    }
    for (std::size_t body = 0; body < bodies.size(); ++body) {
      bodies[body].displacement.add(run.frame_times[frame], std::sqrt(squares[body]));
    }
  }

  const SolidArrays last(run.folder, frames - 1, first.count);
  const auto plastic_strain = last.numbers("plastic_strain");
  for (std::size_t node = 0; node < last.count; ++node) {
    BodyDeformation& body = bodies[first.body[node]];
    body.plastic_strain = std::max<double>(body.plastic_strain, plastic_strain[node]);
  }
  return bodies;
}

}  // namespace shardwave
