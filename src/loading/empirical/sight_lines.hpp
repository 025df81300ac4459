/// Lines of sight between points at time 0, for loads from the Kingery-Bulmash curves.
#pragma once

#include "model/case.hpp"
#include "obstacles/obstacles.hpp"

namespace shardwave {

/// Direction `n` of `count` that are spread evenly over the sphere from z = `lowest` up to 1, on a
/// spiral at the golden angle.
Point spiral_direction(int n, int count, double lowest);

/// The triangles of each body's shells at time 0.
std::vector<std::vector<Triangle>> shell_triangles(const Case& spec);

void add_quad(const std::array<Point, 4>& corners, std::vector<Triangle>& triangles);

class SightLines {
 public:
  /// `faces` has the triangles of each body. `spec` must outlive it.
  SightLines(const Case& spec, std::vector<std::vector<Triangle>> faces);

  bool body_blocks(int body, const Point& from, const Point& to) const;
  /// Whether any body or obstacle blocks the line between two points.
  bool anything_blocks(const Point& from, const Point& to) const;

  /// The first surface of a body or an obstacle on the line. Its distance is a share of the length.
  std::optional<SurfacePoint> first_hit(const Point& from, const Point& to) const;
  /// Whether the line is blocked by another body, or by an obstacle that `body` is built into.
  bool own_building_blocks(int body, const Point& from, const Point& to) const;

  /// `enclosed_share` is the share of the solid angle around a charge that bodies, obstacles and
  /// walls fill. An infinite wall fills half. From `confining_share` on, the charge is confined.
  static constexpr double confining_share = 0.6;
  double enclosed_share(const Charge& charge) const;

  /// Whether the surface through `middle`, which faces along `normal`, ends in open air within
  /// `reach`. What stands within `depth` of its plane continues it.
  bool has_edge_within(const Point& middle, const Point& normal, double reach, double depth) const;

 private:
  bool is_beyond_wall(const Point& point) const;
  std::vector<SurfacePoint> body_crossings(int body, const Point& from, const Point& to) const;

  const Case& spec_;
  Obstacles obstacles_;
  std::vector<TriangleTree> bodies_;
};

}  // namespace shardwave
