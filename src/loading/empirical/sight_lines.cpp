#include "loading/empirical/sight_lines.hpp"

#include <numbers>

namespace shardwave {

Point spiral_direction(int n, int count, double lowest) {
  const double up = std::lerp(lowest, 1, (n + 0.5) / count);
  const double turn = n * 2 * std::numbers::pi / std::numbers::phi;
  const double out = sqrt(1 - square(up));
  return {out * std::cos(turn), out * std::sin(turn), up};
}

void add_quad(const std::array<Point, 4>& corners, std::vector<Triangle>& triangles) {
  triangles.push_back({corners[0], corners[1], corners[2]});
  if (corners[3] != corners[2]) triangles.push_back({corners[0], corners[2], corners[3]});
}

std::vector<std::vector<Triangle>> shell_triangles(const Case& spec) {
  std::vector<std::vector<Triangle>> triangles(spec.bodies.size());
  for (std::size_t b = 0; b < triangles.size(); ++b) {
    if (spec.bodies[b].kind != BodyKind::shell) continue;
    const ThinMesh& mesh = spec.bodies[b].mesh->thin;
    for (const ThinElement& element : mesh.elements) {
      if (!element.is_beam()) add_quad(mesh.corners_of(element), triangles[b]);
    }
  }
  return triangles;
}

SightLines::SightLines(const Case& spec, std::vector<std::vector<Triangle>> faces)
    : spec_(spec), obstacles_(spec.solid.obstacles, 3) {
  for (std::vector<Triangle>& triangles : faces) bodies_.emplace_back(std::move(triangles));
}

std::vector<SurfacePoint> SightLines::body_crossings(int body, const Point& from,
                                                     const Point& to) const {
  const Box box = bounding_box(spec_.bodies[body].shape, 3);
  const Point apart = 0.5 * (box.min + box.max) - from;
  if (norm(cross(apart, unit_vector(to - from))) > norm(box.max - box.min)) return {};
  // The line is searched in pieces, so that each piece's bounding box holds few triangles.
  constexpr int pieces = 32;
  const Point step = (1.0 / pieces) * (to - from);
  std::vector<SurfacePoint> points;
  for (int n = 0; n < pieces; ++n)
    bodies_[body].add_crossings(from, to - from,
                                hull_of(from + 1.0 * n * step, from + (n + 1.0) * step), points);
  std::erase_if(points,
                [](const SurfacePoint& at) { return at.distance <= 0 || at.distance >= 1; });
  return points;
}

bool SightLines::body_blocks(int body, const Point& from, const Point& to) const {
  return !body_crossings(body, from, to).empty();
}

std::optional<SurfacePoint> SightLines::first_hit(const Point& from, const Point& to) const {
  std::vector<SurfacePoint> points;
  for (int body = 0; body < std::ssize(bodies_); ++body)
    std::ranges::copy(body_crossings(body, from, to), std::back_inserter(points));
  for (const Crossing& crossing : obstacles_.crossings(from, to - from, 1e-6, 1))
    points.push_back({crossing.distance, crossing.normal});
  if (points.empty()) return std::nullopt;
  return std::ranges::min(points, {}, &SurfacePoint::distance);
}

bool SightLines::own_building_blocks(int body, const Point& from, const Point& to) const {
  for (int other = 0; other < std::ssize(bodies_); ++other) {
    if (other != body && body_blocks(other, from, to)) return true;
  }
  Box box = bounding_box(spec_.bodies[body].shape, 3);
  const auto margin = filled<Point>(0.05 * norm(box.max - box.min));
  box = {box.min - margin, box.max + margin};
  return std::ranges::any_of(obstacles_.crossings(from, to - from, 1e-6, 1 - 1e-6),
                             [&](const Crossing& crossing) {
                               return boxes_overlap(obstacles_.bounds(crossing.obstacle), box);
                             });
}

bool SightLines::anything_blocks(const Point& from, const Point& to) const {
  for (int body = 0; body < std::ssize(bodies_); ++body) {
    if (body_blocks(body, from, to)) return true;
  }
  // A charge may lie on an obstacle.
  return !obstacles_.crossings(from, to - from, 1e-6, 1 - 1e-6).empty();
}

bool SightLines::is_beyond_wall(const Point& point) const {
  return std::ranges::any_of(spec_.rigid_walls, [&](const RigidWall& wall) {
    return dot(point - wall.point, wall.normal) < 0;
  });
}

double SightLines::enclosed_share(const Charge& charge) const {
  // The rays go as far as the blast matters: to Z = 10.
  constexpr int rays = 200;
  const double reach = 10 * std::cbrt(charge.mass);
  const double lowest = charge.burst == Burst::surface ? 0 : -1;
  int blocked = 0;
  for (int n = 0; n < rays; ++n) {
    Point way = spiral_direction(n, rays, lowest);
    for (const RigidWall& wall : spec_.rigid_walls) {
      if (wall.mirror && dot(charge.center + reach * way - wall.point, wall.normal) < 0)
        way -= 2 * dot(way, wall.normal) * wall.normal;
    }
    const Point end = charge.center + reach * way;
    blocked += is_beyond_wall(end) || anything_blocks(charge.center, end) ? 1 : 0;
  }
  return 1.0 * blocked / rays;
}

bool SightLines::has_edge_within(const Point& middle, const Point& normal, double reach,
                                 double depth) const {
  constexpr int rays = 8;
  const Point first = unit_across(normal);
  for (int n = 0; n < rays; ++n) {
    const double turn = 2 * std::numbers::pi * (n + 0.01) / rays;
    const Point at =
        middle + reach * (std::cos(turn) * first + std::sin(turn) * cross(normal, first));
    const auto is_above = [&](const Charge& charge) {
      return charge.burst == Burst::surface && at[2] < charge.center[2];
    };
    if (!is_beyond_wall(at) && std::ranges::none_of(spec_.charges, is_above) &&
        !anything_blocks(at + depth * normal, at - depth * normal))
      return true;
  }
  return false;
}

}  // namespace shardwave
