/// The geometry of shells and beams: flat patches and rods between nodes.
#pragma once

#include "exec/index_lists.hpp"
#include "model/solid_cell.hpp"
#include "model/thin_mesh.hpp"
#include "solid/nodes/nodes.hpp"

namespace shardwave {

/// A shell or beam element. Its `nodes` are slots, and it belongs to the rank of the first one.
struct Patch : ThinElement {
  /// Half of a shell's thickness, or of the larger side of a beam's section.
  double radius() const { return is_beam() ? max(shape.width, shape.height) / 2 : thickness / 2; }
  /// The mass of a tapered quadrilateral's lightest corner, relative to an equal share. Frequencies
  /// are bounded as if all four corners were that light.
  double lightest_corner() const { return corners == 4 ? 4 * std::ranges::min(shares.entry) : 1; }

  int body = 0;
  /// Its index in the body's mesh, and the index of its material in Body::materials().
  int element = 0;
  int material = 0;
  /// The initial length of a beam or size of a shell: √area, or √(2 area) for a triangle.
  double size = 0;
  /// The mass includes what mass scaling has added.
  double mass = 0;
  double rotary_inertia = 0;
  /// The inertia of a laminate's plies as they slip, and the stiffness of its interlayers.
  double slip_inertia = 0;
  double slip_stiffness = 0;
  /// The cross-section, if it is a beam.
  BeamSection shape{};
  /// Each corner's share of its mass and of a uniform load: the integral of its shape function.
  Vec<double, 4> shares{};
  /// Bounds on its initial stiffness in stretch and in deflection. Each, divided by the mass,
  /// bounds a squared frequency.
  double stiffness_along = 0;
  double stiffness_across = 0;
  /// The part of a stiffener's section that is modelled: a half where it lies in a plane of
  /// symmetry.
  double section_share = 1;
  /// Its number among the patches of all bodies, which does not depend on the partition.
  std::int64_t number = 0;
};

/// The width of a beam along `axis`, seen from the unit vector `toward`, normal to that axis.
inline double width_toward(const Patch& beam, const Point& axis, const Point& toward) {
  const BeamSection& shape = beam.shape;
  if (shape.type == SectionType::circle || shape.type == SectionType::tube) return shape.width;
  const double along_up = min(abs(dot(toward, unit_across(axis, beam.up))), 1);
  return along_up * shape.width + sqrt(1 - square(along_up)) * shape.height;
}

/// The positions of a patch's corners, given place(node).
template <class Place>
std::array<Point, 4> corners_of(const Patch& patch, const Place& place) {
  const auto& [a, b, c, d] = patch.nodes;
  return {place(a), place(b), place(c), place(d)};
}

/// The vector from a patch's midsurface or axis to the point of its section that lies furthest
/// along `way`. A shell extends only along its normal, and a beam only across its axis.
inline Point offset_toward(const Patch& patch, const std::array<Point, 4>& at, const Point& way) {
  if (patch.is_beam()) return patch.radius() * unit_across(unit_vector(at[1] - at[0]), way);
  const Point normal = unit_vector(area_vector(at));
  return std::copysign(patch.radius(), dot(normal, way)) * normal;
}

struct PatchPoint {
  Point position{};
  /// The interpolation weights of the patch's nodes.
  Vec<double, 4> weights{};
};

/// The point of a patch's midsurface or axis that is nearest to `point`.
PatchPoint nearest_on(const std::array<Point, 4>& corners, int count, const Point& point);

/// The space that a patch fills, as the gas sees it. A shell's back and front are faces 4 and 5.
SolidCell cell_of(const Patch& patch, const std::array<Point, 4>& corners);
inline constexpr int back_face = 4;

/// The patches that one rank knows: its own, and then as ghosts all others that share a vertex with
/// one of its nodes or patches. Both kinds are in the order of their numbers.
class Patches {
 public:
  Patches() = default;
  /// `homes` has the first node at each node's vertex.
  Patches(std::vector<Patch> known, int own_count, std::vector<int> homes);

  std::span<const Patch> own() const { return std::span(known_).first(own_count_); }
  std::span<const Patch> known() const { return known_; }
  const Patch& operator[](int patch) const { return known_[patch]; }
  bool is_ghost(int patch) const { return patch >= own_count_; }

  /// The patches that have a corner at a node's vertex, in the order of their numbers.
  std::span<const int> around(int node) const {
    return homes_.empty() ? std::span<const int>() : around_[homes_[node]];
  }

  /// Links each patch to its ghosts on other ranks.
  Halo ghosts;
  /// Each body's mass added by scaling, and its highest frequency at time 0. Every rank has these.
  std::vector<double> added_mass;
  std::vector<double> frequencies;
  /// The number of nodes on all ranks that are not the first at their vertex.
  std::int64_t spare_nodes = 0;

 private:
  std::vector<Patch> known_;
  int own_count_ = 0;
  std::vector<int> homes_;
  IndexLists around_;
};

}  // namespace shardwave
