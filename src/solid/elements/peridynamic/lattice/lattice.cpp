#include "solid/elements/peridynamic/lattice/lattice.hpp"

#include <algorithm>
#include <cstdint>
#include <numbers>

#include "obstacles/surface_rays.hpp"
#include "parallel/ranks.hpp"
#include "solid/elements/peridynamic/lattice/grids.hpp"
#include "solid/elements/peridynamic/lattice/mesh_spacing.hpp"

namespace shardwave {
namespace {

std::vector<PlacedNode> cartesian_lattice(const Body& body, int dimension) {
  const CellGrid grid(body, dimension);
  const auto [along, across, up] = grid.axes;
  std::vector<PlacedNode> nodes;
  const Share rows = even_share(grid.cells[across] * grid.cells[up]);
  for (std::int64_t row = rows.begin; row < rows.end; ++row) {
    for (std::int64_t i = 0; i < grid.cells[along]; ++i) {
      const PlacedNode node = grid.node(row, i);
      const double distance = distance_from_body(body, node.position, dimension);
      if (distance <= 0) {
        nodes.push_back(node);
      } else {
        i += static_cast<std::int64_t>(max(distance / grid.cell[along] - 1, 0));
      }
    }
  }
  return nodes;
}

std::vector<PlacedNode> polar_lattice(const Body& body, int dimension) {
  const PolarGrid grid(body, dimension);
  std::vector<PlacedNode> nodes;
  const Share own = even_share(grid.rings * grid.layers);
  for (std::int64_t ring = own.begin; ring < own.end; ++ring) {
    const std::int64_t layer = ring / grid.rings;
    const Point center = grid.tube.from + (layer + 0.5) * grid.height * grid.axis;
    const double radius = grid.ring_radius(ring % grid.rings);
    const std::int64_t arcs = grid.arcs_at(radius);
    const double angle = 2 * std::numbers::pi / arcs;
    const double volume =
        radius * angle * grid.width * (dimension == 3 ? grid.height : body.thickness);
    for (std::int64_t arc = 0; arc < arcs; ++arc) {
      const double turn = (arc + 0.5) * angle;
      const Point at =
          center + radius * (std::cos(turn) * grid.first + std::sin(turn) * grid.second);
      if (distance_from_body(body, at, dimension) <= 0) nodes.push_back({at, volume, grid.width});
    }
  }
  return nodes;
}

std::vector<PlacedNode> fill_surface(const Body& body) {
  const CellGrid grid(body, 3);
  const int along = grid.axes[0];
  const auto first_after = [&](double at) {
    return static_cast<std::int64_t>(
        std::ceil((at - grid.box.min[along]) / grid.cell[along] - 0.5));
  };
  std::vector<PlacedNode> nodes;
  const auto stretches = inside_stretches(*body.mesh, grid.axes, grid.cells);
  const Share own = even_share(std::ssize(stretches));
  for (const InsideStretch& inside : std::span(stretches).subspan(own.begin, own.end - own.begin)) {
    for (std::int64_t i = first_after(inside.from); i < first_after(inside.to); ++i) {
      const PlacedNode node = grid.node(inside.row, i);
      if (!is_subtracted(body, node.position, 3)) nodes.push_back(node);
    }
  }
  return nodes;
}

std::vector<PlacedNode> nodes_of_cells(const Body& body, int dimension) {
  std::vector<PlacedNode> nodes;
  for (int c = 0; c < std::ssize(body.mesh->cells); ++c) {
    const MeshCell& cell = body.mesh->cells[c];
    if (is_subtracted(body, cell.centroid, dimension)) continue;
    nodes.push_back({cell.centroid, cell.measure * body.thickness, 0, c});
  }
  if (nodes.empty()) return nodes;
  (dimension == 2 ? choose_spacings<2> : choose_spacings<3>)(nodes, body.thickness);
  return nodes;
}

/// The share of its bounding box that a surface encloses, estimated with a coarse grid of rays.
double enclosed_share(const Mesh& mesh) {
  constexpr int rays = 128;
  double length = 0;
  for (const InsideStretch& inside : inside_stretches(mesh, {0, 1, 2}, {1, rays, rays})) {
    length += inside.to - inside.from;
  }
  return max(length / (mesh.bounds.max[0] - mesh.bounds.min[0]), 1.0) / (rays * rays);
}

/// The share of its bounding box that a body's shape fills. Boxes that the surface may cut are
/// bisected, so that a thin rod or shell is not missed. Each remaining box gets one sample.
double filled_share(const Body& body, int dimension) {
  constexpr std::size_t most_boxes = 20000;
  const Box bounds = bounding_box(body.shape, dimension);
  Point extent = bounds.max - bounds.min;
  std::vector<Point> corners{bounds.min};
  double share = 1;
  double filled = 0;
  // Past 2⁻¹⁰⁰ of the bounds, nothing is left that a lattice could find.
  for (int level = 0; level < 100 && !corners.empty() && corners.size() < most_boxes; ++level) {
    const int axis = largest_axis(extent);
    extent[axis] /= 2;
    share /= 2;
    std::vector<Point> cut;
    for (Point corner : corners) {
      for (int half = 0; half < 2; ++half, corner[axis] += extent[axis]) {
        const double distance = distance_from_body(body, corner + 0.5 * extent, dimension);
        if (distance <= -norm(extent) / 2) filled += share;
        if (abs(distance) < norm(extent) / 2) cut.push_back(corner);
      }
    }
    corners = std::move(cut);
  }
  // Multiples of these roots, modulo 1, spread evenly over a box.
  const Point stride{std::numbers::sqrt2, std::numbers::sqrt3, std::sqrt(5.0)};
  for (int n = 0; n < std::ssize(corners); ++n) {
    const Point at =
        make_vec<3>([&](int k) { return corners[n][k] + extent[k] * std::fmod(n * stride[k], 1); });
    if (distance_from_body(body, at, dimension) <= 0) filled += share;
  }
  return max(filled, share);
}

}  // namespace

std::vector<PlacedNode> make_lattice(const Body& body, int dimension) {
  if (body.mesh) {
    return body.mesh->surface.empty() ? nodes_of_cells(body, dimension) : fill_surface(body);
  }
  return body.lattice == Lattice::polar ? polar_lattice(body, dimension)
                                        : cartesian_lattice(body, dimension);
}

double enclosed_volume(const Body& body) {
  // Rays are exact along their length, so they run along the shortest side. Across it there are
  // four per spacing, between limits that are prime so that the rays line up with no face.
  const Box& box = body.mesh->bounds;
  const Point extent = box.max - box.min;
  std::array axes{0, 1, 2};
  std::ranges::sort(axes, {}, [&](int k) { return extent[k]; });
  const auto rays = make_vec<3>([&](int k) {
    return k == axes[0]
               ? 1
               : std::clamp<std::int64_t>(4 * cells_across(extent[k], body.spacing) + 1, 601, 2003);
  });
  double length = 0;
  for (const InsideStretch& inside : inside_stretches(*body.mesh, axes, rays)) {
    const std::int64_t pieces =
        body.subtract.empty() ? 1 : cells_across(inside.to - inside.from, body.spacing / 4);
    const double piece = (inside.to - inside.from) / static_cast<double>(pieces);
    const std::array across{inside.row % rays[axes[1]], inside.row / rays[axes[1]]};
    Point at = box.min;
    for (int k = 1; k < 3; ++k)
      at[axes[k]] += (static_cast<double>(across[k - 1]) + 0.5) * extent[axes[k]] /
                     static_cast<double>(rays[axes[k]]);
    for (std::int64_t n = 0; n < pieces; ++n) {
      at[axes[0]] = inside.from + (static_cast<double>(n) + 0.5) * piece;
      if (!is_subtracted(body, at, 3)) length += piece;
    }
  }
  return length * extent[axes[1]] * extent[axes[2]] /
         static_cast<double>(rays[axes[1]] * rays[axes[2]]);
}

double estimate_node_count(const Body& body, int dimension) {
  if (body.mesh && body.mesh->surface.empty()) return static_cast<double>(body.mesh->cells.size());
  const Box box = bounding_box(body.shape, dimension);
  const Point extent = box.max - box.min;
  double count = body.mesh ? enclosed_share(*body.mesh) : filled_share(body, dimension);
  for (int k = 0; k < dimension; ++k) count *= max(1, extent[k] / body.spacing);
  return count;
}

}  // namespace shardwave
