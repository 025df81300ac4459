#include "obstacles/shape_crossings.hpp"

namespace shardwave {
namespace {

struct ShapeCrosser {
  void add_plane(const Point& point, const Point& normal) const {
    const double slope = dot(direction, normal);
    if (slope != 0) points.push_back({dot(point - origin, normal) / slope, normal});
  }

  /// Adds the crossings of a sphere or a cylinder. `start` and `way` are the line's origin and
  /// direction, relative to the centre or projected across the axis.
  void add_round(const Point& start, const Point& way, double radius) const {
    const double speed = dot(way, way);
    if (radius <= 0 || speed == 0) return;
    const double nearest = -dot(start, way) / speed;
    const Point miss = start + nearest * way;
    const double gap = square(radius) - dot(miss, miss);
    if (gap <= 0) return;
    for (const double offset : {-sqrt(gap / speed), sqrt(gap / speed)})
      points.push_back({nearest + offset, (1 / radius) * (miss + offset * way)});
  }

  void operator()(const Box& box) const {
    for (int k = 0; k < dimension; ++k) {
      Point normal{};
      normal[k] = 1;
      add_plane(box.min, normal);
      add_plane(box.max, normal);
    }
  }

  void operator()(const Sphere& sphere) const {
    for (const double radius : {sphere.radius, sphere.inner_radius})
      add_round(origin - sphere.center, direction, radius);
  }

  void operator()(const Cylinder& cylinder) const {
    const Point axis = (1 / norm(cylinder.to - cylinder.from)) * (cylinder.to - cylinder.from);
    const auto across = [&](const Point& vector) { return vector - dot(vector, axis) * axis; };
    add_plane(cylinder.from, axis);
    add_plane(cylinder.to, axis);
    for (const double radius : {cylinder.radius, cylinder.inner_radius})
      add_round(across(origin - cylinder.from), across(direction), radius);
  }

  void operator()(const Polygon& polygon) const {
    Point from = polygon.points.back();
    for (const Point& to : polygon.points) {
      const Point edge = to - from;
      const double start = cross(direction, from - origin)[2];
      if (start * cross(direction, to - origin)[2] <= 0 && norm(edge) > 0)
        add_plane(from, (1 / norm(edge)) * Point{edge[1], -edge[0], 0});
      from = to;
    }
  }

  const Point& origin;
  const Point& direction;
  int dimension;
  std::vector<SurfacePoint>& points;
};

}  // namespace

void add_shape_crossings(const Shape& shape, const Point& origin, const Point& direction,
                         int dimension, std::vector<SurfacePoint>& points) {
  std::visit(ShapeCrosser{origin, direction, dimension, points}, shape);
}

}  // namespace shardwave
