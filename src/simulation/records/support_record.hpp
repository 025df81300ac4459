/// What supports each member, and how far it has deflected between those supports.
///
/// Constraints, held edges and ties to fixed bodies are fixed supports. Ties to what a member leans
/// on, and whatever it bears against, are moving supports. Its support rotation is the larger of
/// that between its fixed supports alone, and that from the moving chord between all of them.
#pragma once

#include "obstacles/obstacles.hpp"
#include "simulation/records/fixed_supports.hpp"
#include "simulation/records/load_paths.hpp"
#include "simulation/records/spans.hpp"
#include "simulation/records/watched_solid.hpp"

namespace shardwave {

struct MemberSupport {
  std::int64_t id = 0;
  /// Where it acts at time 0. On an obstacle, that is the nearest point of the obstacle.
  Point place{};
  bool is_fixed = false;
  /// For an obstacle or a wall, the unit vector toward it, and how far the node had moved that way
  /// when it touched. Both are zero for other supports.
  Point toward{};
  double gap = 0;
  /// Whether it can only push.
  bool is_contact = false;
  /// The radius of the column that it is tied to, or 0.
  double radius = 0;
};

/// Its members are collective.
template <int D>
class SupportRecord {
 public:
  /// Construct it at time 0. `solid` must outlive it.
  explicit SupportRecord(WatchedSolid<D>& solid);

  /// Notes new contacts, and follows the deflections from moving chords. `pushes` has the unit
  /// vector along which each body deflects, or zero.
  void measure(std::span<const Point> pushes);

  /// Takes in new contacts and new directions. Returns whether any member's supports have changed.
  bool revise(std::span<const Point> pushes);

  const std::vector<int>& member_of(int body) const { return paths_.member_of(body); }
  /// The supports of the body's member, in the order of their ids.
  const std::vector<MemberSupport>& supports_of(int body) const { return plan_of(body).supports; }
  /// All the points at which a beam is held, along any axis.
  std::vector<BracePoint> braces_of(int body) const;
  /// A bit for each axis along which a fixed support holds some node of the body.
  int held_axes(int body) const;
  /// Whether a fixed support or a tie holds the body along a unit vector.
  bool is_held_along(int body, const Point& direction) const;

  /// Whether springs and oblique supports have acted as supports, so that its spans are known.
  /// `peaks` is as below.
  bool has_clear_spans(int body, const NodeArray& peaks) const;
  /// The furthest that a node of the body has moved on a spring or an oblique support, in m.
  double support_travel(int body, const NodeArray& peaks) const {
    return fixed_.travel(body, peaks);
  }

  /// `peaks` has the square of each node's largest deflection.
  std::optional<SpanRotation> rotation(int body, const NodeArray& peaks,
                                       const NodeArray& debris) const;

  void serialize(const Archive& archive);

 private:
  /// The rows of `state_`.
  enum Row : std::uint8_t {
    touch,
    planned_touch,
    gap,
    deflection,
    slope,
    toward,
    rows = toward + 3
  };
  /// What a node has touched.
  static constexpr double nothing = 0;
  static constexpr double obstacle = 1;
  static constexpr double moving_thing = 2;

  struct Followed {
    int node;
    Span span;
  };

  struct Plan {
    Point direction{};
    std::vector<MemberSupport> supports;
    /// These are empty unless some supports move.
    std::vector<SpanEnd> ends;
    std::vector<Followed> followed;
    /// The slot of each support's node, or −1 if it is on another rank.
    std::vector<int> slots;
  };

  LoadPaths find_paths() const;
  const Plan& plan_of(int body) const { return plans_[member_of(body).front()]; }
  void note_touches(int body, const Point& push);
  std::vector<MemberSupport> find_supports(std::span<const int> member, const Point& direction,
                                           bool all_ties) const;
  Point nearest_on_obstacle(int node) const;
  /// Returns this rank's nodes of a member, or a sample of them, with their spans.
  std::vector<Followed> find_spans(std::span<const int> member,
                                   std::span<const MemberSupport> supports, const Point& direction,
                                   std::vector<SpanEnd>& ends) const;
  void make_plan(int first_body);
  void follow(int first_body);

  WatchedSolid<D>& solid_;
  Obstacles obstacles_;
  /// For each node, the bodies that it is tied to, other than fixed ones.
  std::multimap<int, int> partners_;
  FixedSupports<D> fixed_;
  LoadPaths paths_;
  /// Whether anything in the case can be touched, or drives a node.
  bool can_touch_;
  NodeArray state_;
  /// The plans are indexed by the first body of each member.
  std::vector<Plan> plans_;
};

}  // namespace shardwave
