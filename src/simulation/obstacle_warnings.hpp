/// Warns of obstacles and openings that are smaller than a cell, and of what the obstacles of a
/// case do to its gauges and panels. It also passes on the notes on their files.
#pragma once

#include <fmt/format.h>

#include "gas/common/graded_edges.hpp"
#include "gas/gas_solver.hpp"
#include "obstacles/features.hpp"
#include "simulation/panel_points.hpp"

namespace shardwave {

/// Warns of the widest obstacle, and of the widest opening, that is narrower than `cell`.
inline void warn_of_lost_features(const GasSpec& gas, double cell,
                                  std::vector<std::string>& warnings) {
  AirSpace air{Obstacles(gas.obstacles, 3)};
  for (int k = 0; k < 3; ++k) {
    if (is_wall(gas.boundary[k][0].kind)) air.walls.min[k] = gas.box.min[k];
    if (is_wall(gas.boundary[k][1].kind)) air.walls.max[k] = gas.box.max[k];
  }
  const auto warn = [&](std::vector<ObstacleFeature> features, const char* what) {
    std::erase_if(features, [&](const ObstacleFeature& feature) {
      return feature.width >= 0.99 * cell || !boxes_overlap(feature.bounds, gas.box);
    });
    if (features.empty()) return;
    const ObstacleFeature widest = std::ranges::max(features, {}, &ObstacleFeature::width);
    warnings.push_back(fmt::format(
        "{} obstacle '{}', near {}, is {:.3g} m across, and the finest cells are {:.3g} m. The gas "
        "sees it as a whole cell or not at all. If it matters, use [gas.refine]",
        what, gas.obstacles[widest.obstacle].name, describe_position(center_of(widest.bounds), 3),
        widest.width, cell));
  };
  warn(obstacle_pieces(air.obstacles), "a piece of");
  warn(find_openings(air, cell), "an opening at");
}

template <int D>
std::vector<std::string> obstacle_warnings(const Case& spec, const GasSpec& gas_spec,
                                           const GasSolver& gas) {
  std::vector<std::string> warnings;
  for (const Obstacle& obstacle : gas_spec.obstacles) {
    if (obstacle.mesh)
      warnings.insert(warnings.end(), obstacle.mesh->notes.begin(), obstacle.mesh->notes.end());
  }
  if (D == 3) warn_of_lost_features(gas_spec, finest_width(gas_spec, D), warnings);
  for (const Probe& gauge : spec.gauges) {
    if (!gas.is_shut_in(gauge.at)) continue;
    warnings.push_back(
        fmt::format("gauge '{}' lies inside an obstacle, where no blast comes. Move it onto the "
                    "surface, or outside",
                    gauge.name));
  }
  for (const LoadPanel& panel : spec.panels) {
    const auto is_hidden = [&](const Point& point) {
      return !contains(gas_spec.box, point, D) || gas.is_shut_in(point);
    };
    if (std::ranges::none_of(points_on(panel, finest_width(gas_spec, D)), is_hidden)) continue;
    warnings.push_back(fmt::format(
        "load panel '{}' reaches into an obstacle or out of the gas, so its mean pressure is off. "
        "Check its size, and that its normal points toward the gas",
        panel.name));
  }
  return warnings;
}

}  // namespace shardwave
