/// The nodes of shells and beams as joints: they turn, and several may move as one.
///
/// A joint has three rotations, and three more by which the plies of a laminate slide.
#pragma once

#include <memory>

#include "solid/patches.hpp"

namespace shardwave {

/// What a joint does in a step. The position is that at its end.
struct JointStep {
  Point position{};
  Point move{};
  Point turn{};
  Point slide{};
};

using Turning = Vec<double, 6>;

struct Joint {
  int freedoms() const { return slip_stiffness > 0 ? 6 : 3; }

  Turning spin{};
  /// Of all terms, at the end of the last step.
  Turning moment{};
  /// 1 / inertia, of a primary with its secondaries; 0 where it is held.
  Turning inverse_mass{};
  /// Since the start.
  Point slip{};
  /// Of a primary with its secondaries.
  double slip_stiffness = 0;
};

/// What one node brings to its joint.
struct JointShare {
  double rotary_inertia = 0;
  double slip_inertia = 0;
  double slip_stiffness = 0;
  /// A bit for each of three translations, and then of three rotations.
  unsigned held = 0;
  bool on_edge = false;
};

/// Lists are by slot, and count for primaries.
class Joints {
 public:
  /// Each node is still its own primary.
  Joints(const Nodes<3>& nodes, std::span<const Body> bodies, std::shared_ptr<const Patches> all);

  /// Once all supports are set: joins the nodes at each vertex.
  void join(Nodes<3>& nodes);

  /// Parts the nodes at a vertex: each gets the primary at its place in `chosen`.
  void part(Nodes<3>& nodes, std::span<const int> group, std::span<const int> chosen);

  /// Brings the lists and the mobilities up to `nodes.primary`.
  void regroup(Nodes<3>& nodes);

  /// Whether a support keeps it from moving along a shell's normal.
  bool is_propped(int node, const Point& normal) const {
    double held = 0;
    for (int k = 0; k < 3; ++k) held += (shares[node].held >> k & 1) * square(normal[k]);
    return held > 0.5 || shares[node].on_edge;
  }
  bool is_fixed_in_space(int node) const { return (shares[node].held & 0b111) == 0b111; }

  std::shared_ptr<const Patches> patches;
  /// Those of bodies that can move.
  std::vector<int> members;
  std::vector<int> primaries;
  std::vector<int> secondaries;
  /// A copy of Nodes::primary.
  std::vector<int> heads;
  std::vector<Joint> states;
  std::vector<JointStep> steps;
  std::vector<JointShare> shares;
  /// It rises whenever the primaries change.
  int version = 0;
};

/// The corners of elements at each primary, so that their forces are summed in one order.
class CornerLists {
 public:
  /// `corners(visit)` calls visit(node, place) for each.
  template <class Corners>
  void make(const Nodes<3>& nodes, const Corners& corners) {
    first_.assign(nodes.slots + 2, 0);
    corners([&](int node, int /*place*/) { ++first_[nodes.primary[node] + 2]; });
    for (std::size_t n = 1; n < first_.size(); ++n) first_[n] += first_[n - 1];
    places_.resize(first_.back());
    corners([&](int node, int place) { places_[first_[nodes.primary[node] + 1]++] = place; });
  }

  std::span<const int> at(int primary) const {
    return std::span(places_).subspan(first_[primary], first_[primary + 1] - first_[primary]);
  }

 private:
  std::vector<int> first_;
  std::vector<int> places_;
};

}  // namespace shardwave
