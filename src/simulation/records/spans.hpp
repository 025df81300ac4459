/// The span that a point of a member lies in, and the support rotation of that span.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "model/solid_spec.hpp"

namespace shardwave {

/// A support, or its image in planes of symmetry.
struct SpanEnd {
  Point place{};
  /// The index of the support.
  int support = 0;
  /// −1 along each axis in which it is reflected, and otherwise 1.
  Point reflection{1, 1, 1};
};

/// The line through a point from its nearest support to the one opposite, or to a free end.
struct Span {
  bool is_cantilever() const { return far < 0; }
  /// The deflection divided by this length is the tangent of the support rotation.
  double lever() const { return is_cantilever() ? length : length / 2; }

  /// The indices of its two SpanEnds. `far` is −1 for a free end.
  int near = 0;
  int far = -1;
  /// The distance from the point to the near end, and the length of the span, in m.
  double distance = 0;
  double length = 0;
  /// The unit vector along the span, away from the near end.
  Point along{};
  bool crosses_mirror = false;
};

class SpanFinder {
 public:
  /// Distances are measured across `direction`, the unit vector along which the member deflects.
  /// `outline` has points spread over the whole member, and `spacing` is that of its nodes.
  SpanFinder(std::span<const Point> supports, std::span<const RigidWall> mirrors,
             std::vector<Point> outline, const Point& direction, double spacing);

  /// The result is unset for a point on a support.
  std::optional<Span> span_at(const Point& point) const;

  const std::vector<SpanEnd>& ends() const { return ends_; }

 private:
  Point across(const Point& vector) const { return vector - dot(vector, direction_) * direction_; }

  std::vector<SpanEnd> ends_;
  std::vector<Point> outline_;
  Point direction_;
  double spacing_;
};

/// A point of a member, with its largest deflection from the chord of its span.
struct Station {
  std::int64_t id = 0;
  Point place{};
  Span span{};
  double deflection = 0;
  /// The largest tangent of its rotation in any earlier span, before its supports changed.
  double earlier_slope = 0;
};

struct SpanRotation {
  double angle = 0;
  double length = 0;
};

/// The largest support rotation of a member's spans that reach into `box`, if there are any.
std::optional<SpanRotation> largest_rotation(std::span<const Station> stations, const Box& box,
                                             double spacing);

}  // namespace shardwave
