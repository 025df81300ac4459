/// Where a line meets the planes, spheres and cylinders that bound a shape.
#pragma once

#include <vector>

#include "math/shape.hpp"

namespace shardwave {

struct SurfacePoint {
  double distance;
  Point normal;
};

/// Adds every crossing of the line with the shape's surface. It may also add crossings with the
/// extensions of its planes.
void add_shape_crossings(const Shape& shape, const Point& origin, const Point& direction,
                         int dimension, std::vector<SurfacePoint>& points);

}  // namespace shardwave
