#include "simulation/records/spans.hpp"

#include <algorithm>

#include "model/walls.hpp"

namespace shardwave {
namespace {

/// The hinge of a span lies under the centroid of the top tenth of its deflection. Within the
/// middle fifth of the span the lever is half of the span, as in the design manuals. From three
/// tenths outward it is the distance to the support, and between the two it changes evenly.
double lever_to_hinge(const Station& top, std::span<const Station> stations, double spacing) {
  const Span& span = top.span;
  if (span.is_cantilever() || span.crosses_mirror) return span.lever();
  double weight = 0;
  double moment = 0;
  for (const Station& other : stations) {
    const Point apart = other.place - top.place;
    const double onward = dot(apart, span.along);
    const double place = span.distance + onward;
    const double cap = other.deflection - 0.9 * top.deflection;
    if (cap <= 0 || place <= 0 || place >= span.length ||
        norm(apart - onward * span.along) > max(spacing, 0.1 * span.length))
      continue;
    weight += cap;
    moment += cap * place;
  }
  if (weight == 0) return span.lever();
  const double share = min(moment / weight, span.length - moment / weight) / span.length;
  return span.length * std::clamp(2 * share - 0.3, share, 0.5);
}

}  // namespace

SpanFinder::SpanFinder(std::span<const Point> supports, std::span<const RigidWall> mirrors,
                       std::vector<Point> outline, const Point& direction, double spacing)
    : outline_(std::move(outline)), direction_(direction), spacing_(spacing) {
  for (int n = 0; n < std::ssize(supports); ++n) ends_.push_back({supports[n], n});
  for (const RigidWall& mirror : mirrors) {
    for (std::size_t n = 0, count = ends_.size(); n < count; ++n) {
      const SpanEnd end = ends_[n];
      // An image in the opposite plane has no image in this one that is near enough to matter.
      if (dot(end.reflection, make_vec<3>([&](int k) { return abs(mirror.normal[k]); })) > 0)
        ends_.push_back({reflect_point(end.place, mirror), end.support,
                         reflect_vector(end.reflection, mirror.normal)});
    }
  }
}

std::optional<Span> SpanFinder::span_at(const Point& point) const {
  Span span;
  double least = HUGE_VAL;
  for (int n = 0; n < std::ssize(ends_); ++n) {
    const Point way = across(point - ends_[n].place);
    if (dot(way, way) < least)
      std::tie(least, span.near, span.along) = std::tuple(dot(way, way), n, way);
  }
  span.distance = sqrt(least);
  if (ends_.empty() || span.distance < 0.1 * spacing_) return std::nullopt;
  span.along = (1 / span.distance) * span.along;
  // The far end lies within 60° of straight ahead. The high power of the cosine keeps a point near
  // a corner from spanning to the edge beside it.
  least = HUGE_VAL;
  for (int n = 0; n < std::ssize(ends_); ++n) {
    const Point way = across(ends_[n].place - point);
    const double onward = dot(way, span.along);
    if (onward <= 0 || 4 * square(onward) < dot(way, way)) continue;
    const double cost = norm(way) / square(square(square(onward) / dot(way, way)));
    if (cost >= least) continue;
    least = cost;
    span.far = n;
    span.length = span.distance + norm(way);
  }
  if (!span.is_cantilever()) {
    span.crosses_mirror = ends_[span.far].reflection != Point{1, 1, 1};
    return span;
  }
  span.length = span.distance;
  for (const Point& other : outline_) {
    const Point way = across(other - point);
    const double onward = dot(way, span.along);
    if (norm(way - onward * span.along) <= spacing_ + 0.2 * onward)
      span.length = max(span.length, span.distance + onward);
  }
  return span;
}

std::optional<SpanRotation> largest_rotation(std::span<const Station> stations, const Box& box,
                                             double spacing) {
  // A short overhang only rotates with the end of its span, and is not a span of its own.
  double least_cantilever = 0;
  for (const Station& one : stations)
    least_cantilever = max(least_cantilever, one.span.is_cantilever() ? 0 : one.span.distance / 2);
  const auto slope = [](const Station& one) { return one.deflection / one.span.lever(); };
  const Station* steepest = nullptr;
  const Station* furthest = nullptr;
  double tangent = 0;
  for (const Station& one : stations) {
    if ((one.span.is_cantilever() && one.span.length < least_cantilever) ||
        signed_distance(box, one.place, 3) > one.span.lever())
      continue;
    tangent = max(tangent, one.earlier_slope);
    if (steepest == nullptr || slope(one) > slope(*steepest)) steepest = &one;
    if (furthest == nullptr || one.deflection > furthest->deflection) furthest = &one;
  }
  if (steepest == nullptr) return std::nullopt;
  for (const Station* top : {steepest, furthest})
    tangent = max(tangent, top->deflection / lever_to_hinge(*top, stations, spacing));
  return SpanRotation{std::atan(tangent), steepest->span.length};
}

}  // namespace shardwave
