/// Chooses how far gas.resolution must refine the grid beyond what the distance to the charges
/// needs, so that small bodies and openings are resolved.
#pragma once

#include <string>

#include "model/case.hpp"
#include "obstacles/air_space.hpp"

namespace shardwave {

/// The grid that the distance from the charges to their targets needs by itself.
struct RangeGrid {
  /// The part of the gas that the blast may reach while it loads the targets.
  Box reached;
  /// How far the blast travels in that time, in metres.
  double travel = 0;
  double finest = 0;
  /// The number of cells across that distance: 24, 48 or 96.
  double cells = 0;
};

struct LocalRefinement {
  /// How many more times the finest cells must be halved.
  int levels = 0;
  /// A box around the feature that needs the finest cells; unset if the case has only gauges.
  std::optional<Box> patch;
  /// Why no affordable grid resolves the case; empty if one does.
  std::string refusal;
};

/// Returns the bounds of each body, gauge and load panel.
std::vector<Box> target_bounds(const Case& scene);

/// Bodies and obstacles always lie on the finest level. So a small patch of finer cells refines all
/// of their surfaces, and leaves the air between them as it was.
LocalRefinement choose_refinement(const Case& scene, const AirSpace& air, const RangeGrid& grid);

}  // namespace shardwave
