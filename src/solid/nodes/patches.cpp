#include "solid/nodes/patches.hpp"

#include <numeric>

#include "solid/nodes/cell_shapes.hpp"

namespace shardwave {
namespace {

using CornerPoints = std::array<Point, 4>;

PatchPoint nearest_on_edge(const CornerPoints& at, int from, int to, const Point& point) {
  const Point edge = at[to] - at[from];
  const double share =
      std::clamp(dot(point - at[from], edge) / max(dot(edge, edge), 1e-300), 0.0, 1.0);
  PatchPoint found{at[from] + share * edge};
  found.weights[from] = 1 - share;
  found.weights[to] = share;
  return found;
}

/// The projection of a point onto a triangle. It is unset if that lies outside the triangle.
std::optional<PatchPoint> foot_on_triangle(const CornerPoints& at, int b, int c,
                                           const Point& point) {
  const Point normal = cross(at[b] - at[0], at[c] - at[0]);
  const double per_area = 1 / max(dot(normal, normal), 1e-300);
  PatchPoint found;
  found.weights[b] = per_area * dot(cross(point - at[0], at[c] - at[0]), normal);
  found.weights[c] = per_area * dot(cross(at[b] - at[0], point - at[0]), normal);
  found.weights[0] = 1 - found.weights[b] - found.weights[c];
  if (std::ranges::min(found.weights.entry) < 0) return std::nullopt;
  found.position = found.weights[0] * at[0] + found.weights[b] * at[b] + found.weights[c] * at[c];
  return found;
}

/// The corners are relative to the cell's centre.
CellCorners corners_of_beam(const Patch& beam, const CornerPoints& at) {
  const Point half = 0.5 * (at[1] - at[0]);
  const Point up = unit_across(unit_vector(half), beam.up);
  const Point across = cross(up, unit_vector(half));
  CellCorners corners;
  for (int n = 0; n < 8; ++n) {
    corners[n] = ((n & 1) - 0.5) * beam.shape.width * across +
                 ((n >> 1 & 1) - 0.5) * beam.shape.height * up + (2.0 * (n >> 2) - 1) * half;
  }
  return corners;
}

/// The corners of a flat slab that contains the whole of a warped shell.
CellCorners corners_of_shell(const Patch& shell, const CornerPoints& at, const Point& center) {
  const Point normal = unit_vector(area_vector(at));
  const double half = shell.thickness / 2 + abs(dot(at[0] - center, normal));
  CellCorners corners;
  for (int n = 0; n < 8; ++n) {
    const Point offset = at[(n & 3) ^ (n >> 1 & 1)] - center;
    corners[n] = offset + ((2 * (n >> 2) - 1) * half - dot(offset, normal)) * normal;
  }
  return corners;
}

}  // namespace

[[gnu::flatten]] PatchPoint nearest_on(const CornerPoints& corners, int count, const Point& point) {
  for (int c = 2; c < count; ++c) {
    if (const auto foot = foot_on_triangle(corners, c - 1, c, point)) return *foot;
  }
  PatchPoint nearest = nearest_on_edge(corners, 0, 1, point);
  const auto try_edge = [&](int from, int to) {
    const PatchPoint found = nearest_on_edge(corners, from, to, point);
    const Point way = found.position - point;
    if (dot(way, way) < dot(nearest.position - point, nearest.position - point)) nearest = found;
  };
  for (int from = 1; from < count && count > 2; ++from) try_edge(from, (from + 1) % count);
  if (count == 4) try_edge(0, 2);
  return nearest;
}

SolidCell cell_of(const Patch& patch, const CornerPoints& corners) {
  SolidCell cell;
  for (int c = 0; c < patch.corners; ++c) cell.center += (1.0 / patch.corners) * corners[c];
  const CellCorners around = patch.is_beam() ? corners_of_beam(patch, corners)
                                             : corners_of_shell(patch, corners, cell.center);
  cell.bounds = bounds_of(around, cell.center, 3);
  for (int f = 0; f < most_faces; ++f) cell.faces[f] = face_of(around, f, 3, 1);
  cell.spacing = max(patch.size, patch.is_beam() ? 2 * patch.radius() : 0);
  cell.volume = patch.is_beam() ? patch.shape.area() * patch.size
                                : patch.thickness * norm(area_vector(corners));
  cell.body = patch.body;
  cell.open = patch.is_beam() ? 0b001111 : 0b110000;
  // Patches share their edges and form a smooth surface, so their cells need little overlap.
  cell.overlap = 1.05;
  cell.roughness = 0.1 * patch.size + min(patch.radius(), patch.size);
  return cell;
}

Patches::Patches(std::vector<Patch> known, int own_count, std::vector<int> homes)
    : known_(std::move(known)), own_count_(own_count), homes_(std::move(homes)) {
  std::vector<int> order(known_.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::inplace_merge(order, order.begin() + own_count, {},
                             [&](int p) { return known_[p].number; });
  around_ = IndexLists(homes_.size(), [&](const auto& add) {
    for (const int p : order) {
      for (const int node : known_[p].own_nodes()) add(homes_[node], p);
    }
  });
}

}  // namespace shardwave
