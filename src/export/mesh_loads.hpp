/// A run's loads, placed on the elements and nodes of a mesh and in the units of another program.
#pragma once

#include <tuple>

#include "export/surface_histories.hpp"

namespace shardwave {

/// A consistent system of units. Each size is in SI.
struct UnitSystem {
  std::string_view name;
  double length = 1;
  double time = 1;
  double force = 1;
  /// The units as the heading of an exported file states them.
  std::string_view words;
};

/// One pound-force in newtons, from the definitions of the pound and of standard gravity.
inline constexpr double newtons_in_pound = 0.45359237 * 9.80665;
inline constexpr std::array<UnitSystem, 7> unit_systems{
    {{"m-kg-s", 1, 1, 1, "m, s, N and Pa"},
     {"mm-t-s", 1e-3, 1, 1, "mm, s, N and MPa"},
     {"mm-kg-ms", 1e-3, 1e-3, 1e3, "mm, ms, kN and GPa"},
     {"mm-g-ms", 1e-3, 1e-3, 1, "mm, ms, N and MPa"},
     {"cm-g-us", 1e-2, 1e-6, 1e7, "cm, microseconds, 1e7 N and Mbar"},
     {"in-lbf-s", 0.0254, 1, newtons_in_pound, "in, s, lbf and psi"},
     {"ft-lbf-s", 0.3048, 1, newtons_in_pound, "ft, s, lbf and psf"}}};

/// The id of a node or an element.
struct MeshId {
  bool operator==(const MeshId&) const = default;
  bool operator<(const MeshId& other) const {
    return std::tie(instance, number) < std::tie(other.instance, other.number);
  }

  /// The name of its Abaqus instance; empty in any other format.
  std::string instance;
  std::int64_t number = 0;
};

/// Where a facet or a beam of the run lies in a mesh.
struct MeshPlace {
  MeshId element;
  /// The face of a solid element, numbered from 1 as in Abaqus; 0 for a shell or a beam.
  int face = 0;
  /// The corner nodes. A shell's are in the element's order, and a solid's run anticlockwise as
  /// seen from outside.
  std::vector<MeshId> nodes;
  /// The positions of the nodes. They are in SI until the loads are placed.
  std::vector<Point> positions;
  /// Whether the normal of those nodes is opposite to the facet's.
  bool is_turned = false;
};

/// The place of each facet and each beam of SurfaceHistories. One that the mesh lacks has no nodes.
struct MeshPlaces {
  std::vector<MeshPlace> facets;
  std::vector<MeshPlace> beams;
  /// Whether the mesh is the user's. If not, it is made of the facets and beams themselves.
  bool is_users = false;
};

struct FacePressure {
  int surface = 0;
  MeshPlace place;
  /// The pressure, which acts against the normal of the place's nodes.
  LoadCurve curve;
};

struct LoadedNode {
  MeshId id;
  Point position{};
  /// The node's share of its group's force.
  double share = 1;
};

/// Nodes that share a force. No node is in two groups, since CalculiX keeps only one amplitude for
/// each degree of freedom.
struct NodalForce {
  int surface = 0;
  std::vector<LoadedNode> nodes;
  /// The force's components. One that is always zero is an empty curve.
  ForceCurves force;
};

struct MeshLoads {
  UnitSystem units;
  std::vector<std::string> surfaces;
  std::vector<PanelHistory> panels;
  /// The pressure on each loaded face. No face appears twice.
  std::vector<FacePressure> pressures;
  std::vector<NodalForce> forces;
  bool is_users_mesh = false;
  /// The nodes, numbered from 1, and the beams of a generated mesh. Both are empty for the user's
  /// mesh.
  std::vector<Point> nodes;
  std::vector<std::pair<int, MeshPlace>> beams;
};

/// Numbers the facets from 1, and then the beams.
MeshPlaces places_on_own_facets(const SurfaceHistories& loads);

MeshLoads place_loads(const SurfaceHistories& loads, const MeshPlaces& places,
                      const UnitSystem& units);

}  // namespace shardwave
