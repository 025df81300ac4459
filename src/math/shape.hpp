/// The shapes that outline bodies, gas regions, constraints and loads.
#pragma once

#include <variant>
#include <vector>

#include "math/tensor.hpp"

namespace shardwave {

struct Box {
  Point min{};
  Point max{};
};

/// A solid or hollow sphere; in 2D, a disc or a ring.
struct Sphere {
  Point center{};
  double radius = 0;
  double inner_radius = 0;
};

/// A rod or a tube with flat ends.
struct Cylinder {
  Point from{};
  Point to{};
  double radius = 0;
  double inner_radius = 0;
};

/// A polygon, for 2D only. The last point joins the first.
struct Polygon {
  std::vector<Point> points;
};

using Shape = std::variant<Box, Sphere, Cylinder, Polygon>;

/// Distance from the shape's surface, negative inside. Its size never exceeds the true distance.
double signed_distance(const Shape& shape, const Point& point, int dimension);

/// A point on the surface counts as inside.
inline bool contains(const Shape& shape, const Point& point, int dimension) {
  return signed_distance(shape, point, dimension) <= 0;
}

/// Boxes that only touch count as overlapping.
inline bool boxes_overlap(const Box& one, const Box& other) {
  for (int k = 0; k < 3; ++k) {
    if (one.min[k] > other.max[k] || other.min[k] > one.max[k]) return false;
  }
  return true;
}

Box bounding_box(const Shape& shape, int dimension);

}  // namespace shardwave
