/// The geometry of shells and beams: flat patches and rods between nodes.
#pragma once

#include "exec/index_lists.hpp"
#include "model/solid_cell.hpp"
#include "model/thin_mesh.hpp"
#include "solid/nodes/nodes.hpp"

namespace shardwave {

/// Its `nodes` are slots. It belongs to the rank of the first one.
struct Patch : ThinElement {
  /// Half of what it measures across.
  double radius() const { return is_beam() ? max(shape.width, shape.height) / 2 : thickness / 2; }
  /// What taper leaves a quadrilateral's lightest corner, over an even share. Frequencies are
  /// bounded as if all four had that.
  double lightest_corner() const { return corners == 4 ? 4 * std::ranges::min(shares.entry) : 1; }

  int body = 0;
  /// Its place in the body's mesh, and that of its material in Body::materials().
  int element = 0;
  int material = 0;
  /// The side of a square shell, or the length of a beam, at the start.
  double size = 0;
  /// With what was added to keep up the step.
  double mass = 0;
  double rotary_inertia = 0;
  /// Of the plies of a laminate as they slide, and the stiffness of its interlayers against that.
  double slip_inertia = 0;
  double slip_stiffness = 0;
  /// Of a beam.
  BeamSection shape{};
  /// Each corner's share of its mass and of a uniform load: the integral of its shape function.
  Vec<double, 4> shares{};
  /// Bounds on its stiffness at the start, against stretch and against deflection. Each over its
  /// mass bounds the square of a frequency.
  double stiffness_along = 0;
  double stiffness_across = 0;
  /// The part of a stiffener's section that is modelled: a half where it lies in a plane of
  /// symmetry.
  double section_share = 1;
  /// Its number among the patches of all bodies, however they are divided.
  std::int64_t number = 0;
};

/// What a beam along `axis` shows toward a unit vector that is square to it.
inline double width_toward(const Patch& beam, const Point& axis, const Point& toward) {
  const BeamSection& shape = beam.shape;
  if (shape.type == SectionType::circle || shape.type == SectionType::tube) return shape.width;
  const double along_up = min(abs(dot(toward, unit_across(axis, beam.up))), 1);
  return along_up * shape.width + sqrt(1 - square(along_up)) * shape.height;
}

/// A patch's place, from that of any node.
template <class Place>
std::array<Point, 4> corners_of(const Patch& patch, const Place& place) {
  const auto& [a, b, c, d] = patch.nodes;
  return {place(a), place(b), place(c), place(d)};
}

/// From a point of a patch's middle to the point of its section that lies furthest along `way`. A
/// shell has its thickness along its normal alone, and a beam across its axis alone.
inline Point offset_toward(const Patch& patch, const std::array<Point, 4>& at, const Point& way) {
  if (patch.is_beam()) return patch.radius() * unit_across(unit_vector(at[1] - at[0]), way);
  const Point normal = unit_vector(area_vector(at));
  return std::copysign(patch.radius(), dot(normal, way)) * normal;
}

struct PatchPoint {
  Point position{};
  /// Of the patch's nodes.
  Vec<double, 4> weights{};
};

/// The point of a patch's middle that is nearest to another.
PatchPoint nearest_on(const std::array<Point, 4>& corners, int count, const Point& point);

/// The space that it fills, as the gas sees it. A shell's faces 4 and 5 are its back and its front.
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

  /// Those that have a corner at the vertex of a node, in the order of their numbers.
  std::span<const int> around(int node) const {
    return homes_.empty() ? std::span<const int>() : around_[homes_[node]];
  }

  /// From each patch to its ghosts.
  Halo ghosts;
  /// For each body, on every rank: the mass that was added, and the highest frequency at the start.
  std::vector<double> added_mass;
  std::vector<double> frequencies;
  /// On every rank: the nodes that are not the first at their vertex.
  std::int64_t spare_nodes = 0;

 private:
  std::vector<Patch> known_;
  int own_count_ = 0;
  std::vector<int> homes_;
  IndexLists around_;
};

}  // namespace shardwave
