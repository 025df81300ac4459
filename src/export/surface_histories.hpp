/// The loads on a run's panels, facets and beams over time, from its results folder.
#pragma once

#include "export/load_curves.hpp"
#include "report/saved_run.hpp"

namespace shardwave {

/// The components of a force along x, y and z.
using ForceCurves = std::array<LoadCurve, 3>;

struct PanelHistory {
  std::string name;
  LoadCurve curve;
};

struct FacetHistory {
  /// An index into SurfaceHistories::surfaces.
  int surface = 0;
  /// Indices into SurfaceHistories::nodes, anticlockwise as seen from the gas.
  std::vector<int> nodes;
  LoadCurve curve;
  bool is_shell = false;
  /// The area vector, along the outward normal, in m². In 2D it includes the thickness, and is zero
  /// if that is unknown.
  Point area{};
};

struct BeamHistory {
  int surface = 0;
  std::vector<int> nodes;
  /// The total force on the element.
  ForceCurves force;
};

struct SurfaceHistories {
  std::vector<PanelHistory> panels;
  /// The name of each surface, such as "body wall". The bodies come first, in the case's order.
  std::vector<std::string> surfaces;
  /// The positions of the nodes at time 0.
  std::vector<Point> nodes;
  /// All shells, and the other facets that a wave reached. The two sides of a shell are one facet
  /// on its middle, which has the pressure on its front less that on its back.
  std::vector<FacetHistory> facets;
  /// The beams that were loaded.
  std::vector<BeamHistory> beams;
  /// For each surface, the part of the body's force that its facets and beams miss, where that is
  /// significant.
  std::map<int, ForceCurves> remainders;
  /// The time at which the run or its gas ended. Every curve is zero from then on.
  double end = 0;
  /// Whether the run recorded the bodies' loads. If not, they are rebuilt from frames.
  bool is_recorded = false;
  std::vector<std::string> warnings;
};

/// Reads the loads of a run. The remainders are left for `match_body_forces` to add. Throws
/// OutputError.
SurfaceHistories read_surface_histories(const SavedRun& run);

}  // namespace shardwave
