/// Reads the shapes of bodies, regions, obstacles and cracks.

#include "case/sections.hpp"

namespace shardwave {
namespace {

template <class Round>
Shape with_radii(Round shape, const Entry& table) {
  shape.radius = table["radius"].number(quantity::length, Limits::positive());
  shape.inner_radius = table["inner_radius"].number(quantity::length, Limits::not_negative(), 0);
  table["inner_radius"].require(shape.inner_radius < shape.radius, "must be below radius");
  return shape;
}

Shape read_sphere(const Entry& table) {
  return with_radii(Sphere{table["center"].vector(quantity::length)}, table);
}

Shape read_cylinder(const Entry& table) {
  const Cylinder axis{table["from"].vector(quantity::length), table["to"].vector(quantity::length)};
  table["to"].require(norm(axis.to - axis.from) > 0, "must differ from `from`");
  return with_radii(axis, table);
}

std::vector<Point> read_corners(const Entry& table) {
  table.applies_in(2);
  std::vector<Point> points;
  for (const Entry& point : table["points"].items()) {
    points.push_back(point.vector(quantity::length));
  }
  return points;
}

Shape read_polygon(const Entry& table) {
  const std::vector<Point> points = read_corners(table);
  double twice_area = 0;
  for (std::size_t i = 2; i < points.size(); ++i) {
    twice_area += cross(points[i - 1] - points[0], points[i] - points[0])[2];
  }
  table["points"].require(twice_area != 0, "needs three or more points that enclose an area");
  return Polygon{points};
}

Shape read_thin_polygon(const Entry& table) {
  const std::vector<Point> points = read_corners(table);
  table["points"].require(points.size() >= 2, "needs two or more points");
  return Polygon{points};
}

Shape read_thin_box(const Entry& table) {
  const Box box{table["min"].vector(quantity::length), table["max"].vector(quantity::length)};
  int flat_axes = 0;
  for (int axis = 0; axis < table.dimension(); ++axis) {
    table["max"].require(box.min[axis] <= box.max[axis],
                         std::string("must not be below min along ") + "xyz"[axis]);
    flat_axes += static_cast<int>(box.min[axis] == box.max[axis]);
  }
  table["max"].require(flat_axes <= 1, "may equal min along one axis only");
  return box;
}

}  // namespace

Box read_box(const Entry& table) {
  const Box box{table["min"].vector(quantity::length), table["max"].vector(quantity::length)};
  for (int axis = 0; axis < table.dimension(); ++axis) {
    table["max"].require(box.min[axis] < box.max[axis],
                         std::string("must be above min along ") + "xyz"[axis]);
  }
  return box;
}

Shape read_shape(const Entry& table) {
  return table.variant<Shape>("type",
                              {{"box", [](const Entry& box) { return Shape(read_box(box)); }},
                               {"sphere", read_sphere},
                               {"cylinder", read_cylinder},
                               {"polygon", read_polygon}});
}

Shape read_crack(const Entry& table) {
  return table.variant<Shape>("type", {{"box", read_thin_box},
                                       {"sphere", read_sphere},
                                       {"cylinder", read_cylinder},
                                       {"polygon", read_thin_polygon}});
}

}  // namespace shardwave
