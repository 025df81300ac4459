/// The regular grids whose cells fill a body's shape.
#pragma once

#include <algorithm>
#include <numbers>

#include "solid/nodes/nodes.hpp"

namespace shardwave {

/// The signed distance, negative inside the body. Like signed_distance, it never overestimates.
inline double distance_from_body(const Body& body, const Point& point, int dimension) {
  double distance = signed_distance(body.shape, point, dimension);
  for (const Shape& hole : body.subtract) {
    distance = max(distance, -signed_distance(hole, point, dimension));
  }
  return distance;
}

/// The whole number of cells that comes nearest to the spacing.
inline std::int64_t cells_across(double length, double spacing) {
  return std::max<std::int64_t>(1, std::llround(length / spacing));
}

/// Equal cells that divide a body's bounding box.
struct CellGrid {
  CellGrid(const Body& body, int dimension) : box(bounding_box(body.shape, dimension)) {
    const Point extent = box.max - box.min;
    cells = make_vec<3>([&](int k) { return cells_across(extent[k], body.spacing); });
    cell = make_vec<3>([&](int k) { return extent[k] / cells[k]; });
    const double measure = cell[0] * cell[1] * (dimension == 3 ? cell[2] : 1);
    volume = measure * body.thickness;
    spacing = std::pow(measure, 1.0 / dimension);
    std::stable_sort(axes.begin(), axes.end(), [&](int a, int b) { return cells[a] > cells[b]; });
  }

  PlacedNode node(std::int64_t row, std::int64_t place) const {
    const std::array index{place, row % cells[axes[1]], row / cells[axes[1]]};
    Point center = box.min;
    for (int k = 0; k < 3; ++k) center[axes[k]] += (index[k] + 0.5) * cell[axes[k]];
    return {center, volume, spacing};
  }

  Box box;
  Vec<std::int64_t, 3> cells{};
  Point cell{};
  double volume = 0;
  double spacing = 0;
  /// The axes along the rows, across the rows, and through the layers.
  std::array<int, 3> axes{0, 1, 2};
};

inline bool is_subtracted(const Body& body, const Point& point, int dimension) {
  return std::ranges::any_of(body.subtract, [&](const Shape& hole) {
    return signed_distance(hole, point, dimension) < 0;
  });
}

/// Rings of equal width, each cut into arcs of about the spacing.
struct PolarGrid {
  PolarGrid(const Body& body, int dimension) : spacing(body.spacing) {
    const auto* disc = std::get_if<Sphere>(&body.shape);
    tube = disc != nullptr ? Cylinder{disc->center, disc->center + Point{0, 0, 1}, disc->radius,
                                      disc->inner_radius}
                           : std::get<Cylinder>(body.shape);
    const double length = norm(tube.to - tube.from);
    axis = (1 / length) * (tube.to - tube.from);
    first = abs(axis[0]) < 0.9 ? Point{1, 0, 0} : Point{0, 1, 0};
    first -= dot(first, axis) * axis;
    first = (1 / norm(first)) * first;
    second = cross(axis, first);
    layers = dimension == 3 ? cells_across(length, spacing) : 1;
    rings = cells_across(tube.radius - tube.inner_radius, spacing);
    width = (tube.radius - tube.inner_radius) / rings;
    height = dimension == 3 ? length / layers : 0;
  }

  double ring_radius(std::int64_t ring) const { return tube.inner_radius + (ring + 0.5) * width; }
  /// A multiple of four keeps the lattice symmetric about both axes.
  std::int64_t arcs_at(double radius) const {
    return 4 * cells_across(std::numbers::pi / 2 * radius, spacing);
  }

  double spacing;
  Cylinder tube;
  Point axis{};
  Point first{};
  Point second{};
  std::int64_t layers = 1;
  std::int64_t rings = 1;
  double width = 0;
  double height = 0;
};

}  // namespace shardwave
