/// Everything that describes one run, in SI.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/gas_spec.hpp"
#include "model/solid_spec.hpp"
#include "model/time_spec.hpp"

namespace shardwave {

enum class CouplingMethod { penalty, strong, projected, surface };

inline const char* name_of(CouplingMethod method) {
  constexpr const char* names[] = {"penalty", "strong", "projected", "surface"};
  return names[static_cast<int>(method)];
}

struct CouplingSpec {
  CouplingMethod method = CouplingMethod::penalty;
  /// β of the paper's (22), which scales the penalty stiffness.
  double beta = 1;
  /// The part of `beta` that also damps motion finer than the gas grid: the key `drag`. Unset, it
  /// is all of it for the penalty, and none for the projected coupling.
  std::optional<double> fine_scale_damping;
  /// Whether to block the numerical fluxes that would carry gas through a body: the key `seal`.
  bool flux_blocking = true;
  bool damage = true;
  bool implicit = true;
  /// Δt_ref in the penalty C = β (1 − d) E Δt_ref / h². Unset, it is h / (4 √(E/ρ)) of each body.
  std::optional<double> reference_step;
};

/// A gauge (fixed in the gas) or a tracker (follows the nearest node).
struct Probe {
  std::string name;
  Point at{};
};

/// A flat patch of a body, an obstacle or a wall, whose mean pressure is recorded.
struct LoadPanel {
  std::string name;
  Point center{};
  /// The unit normal, which points toward the gas.
  Point normal{};
  /// Its two edges; in 2D the second is zero.
  std::array<Point, 2> edges{};
};

struct Line {
  std::string name;
  Point from{};
  Point to{};
  int points = 200;
};

struct OutputSpec {
  /// The number of frames after the one at time 0. With 0, there are no frames at all.
  int frames = 30;
  /// The interval between checkpoints, in seconds of wall-clock time.
  double checkpoint_every = 600;
};

struct Case {
  std::string title;
  int dimension = 2;
  TimeSpec time;
  std::optional<GasSpec> gas;
  /// The charges of a case with no gas, which load it by the Kingery-Bulmash curves.
  std::vector<Charge> charges{};
  /// Every material that the case defines, used or not. A body holds a copy of its own.
  std::vector<Material> materials;
  std::vector<Body> bodies;
  SolidSpec solid;
  std::vector<RigidWall> rigid_walls;
  CouplingSpec coupling;
  std::vector<Probe> gauges;
  std::vector<LoadPanel> panels;
  std::vector<Probe> trackers;
  std::vector<Line> lines;
  OutputSpec output;
};

inline const std::vector<Charge>& charges_of(const Case& spec) {
  return spec.gas ? spec.gas->charges : spec.charges;
}

/// Whether its frames have a SurfaceFrame.
inline bool has_surface_maps(const Case& spec) {
  if (!spec.charges.empty()) return !spec.bodies.empty();
  if (!spec.gas || spec.gas->scheme != GasMethod::finite_volume) return false;
  for (int face = 0; face < 2 * spec.dimension; ++face) {
    if (is_wall(spec.gas->boundary[face / 2][face % 2].kind)) return true;
  }
  return !spec.gas->obstacles.empty() || !spec.bodies.empty();
}

}  // namespace shardwave
