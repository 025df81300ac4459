#include "mesh/closed_surface.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "math/disjoint_sets.hpp"
#include "mesh/cells.hpp"
#include "text/limits.hpp"

namespace shardwave {
namespace {

struct SurfaceEdge {
  int uses = 0;
  int balance = 0;
  const FileFacet* facet = nullptr;
};
using SurfaceEdges = std::map<std::pair<int, int>, SurfaceEdge>;

/// A hole is small if it is one missing triangle, or its size is under this share of the mesh's.
constexpr double small_hole = 0.02;

void shut_small_holes(const SurfaceEdges& edges, const std::vector<Point>& vertices, Mesh& mesh) {
  DisjointSets rims(static_cast<int>(vertices.size()));
  for (const auto& [ends, edge] : edges) {
    if (edge.uses == 1) rims.join(ends.first, ends.second);
  }
  std::map<int, std::vector<std::pair<int, int>>> holes;
  for (const auto& [ends, edge] : edges) {
    if (edge.uses == 1) holes[rims.root(ends.first)].push_back(ends);
  }
  // The count and a place of the holes that stay open, and then of those that are closed.
  std::pair<int, FilePlace> found[2];
  for (const auto& [corner, rim] : holes) {
    Box bounds = empty_bounds();
    for (const auto& [from, to] : rim) {
      widen_bounds(bounds, vertices[from]);
      widen_bounds(bounds, vertices[to]);
    }
    const bool small = rim.size() == 3 || norm(bounds.max - bounds.min) <
                                              small_hole * norm(mesh.bounds.max - mesh.bounds.min);
    if (found[small].first++ == 0) found[small].second = edges.at(rim[0]).facet->place;
    for (const auto& [from, to] : rim) {
      if (small && from != corner && to != corner)
        mesh.surface.push_back({vertices[corner], vertices[from], vertices[to]});
    }
  }
  if (found[0].first > 0) {
    mesh.notes.push_back(fmt::format(
        "{}: the surface has {} open rim(s), one of them at this triangle. It is taken as a thin "
        "sheet, and gas passes wherever it is open; close it if it is a solid",
        found[0].second.describe(), found[0].first));
  }
  if (found[1].first > 0) {
    mesh.notes.push_back(
        fmt::format("{}: shut {} small hole(s) in the surface, one of them beside this triangle",
                    found[1].second.describe(), found[1].first));
  }
}

}  // namespace

Mesh closed_surface(const std::vector<FileFacet>& facets, const FilePlace& start, SurfaceUse use) {
  Mesh mesh;
  mesh.bounds = empty_bounds();
  for (const FileFacet& facet : facets) {
    for (const Point& corner : facet.corners) widen_bounds(mesh.bounds, corner);
  }
  const Point extent = mesh.bounds.max - mesh.bounds.min;
  const bool filled = use == SurfaceUse::body;
  if (facets.empty() || (filled && !(std::ranges::min(extent.entry) > 0)) ||
      norm(extent) < 1 / input_limit::mesh_number) {
    start.fail(filled ? "the surface encloses no volume" : "the surface has no area");
  }
  std::map<std::array<std::int64_t, 3>, int> index_of;
  std::vector<Point> vertices;
  SurfaceEdges edges;
  std::set<std::array<int, 3>> seen;
  const double grain = 1e-9 * norm(extent);
  const auto weld = [&](const Point& corner) {
    const Point at = (1 / grain) * (corner - mesh.bounds.min);
    const auto [entry, is_new] = index_of.try_emplace(
        {std::llround(at[0]), std::llround(at[1]), std::llround(at[2])}, vertices.size());
    if (is_new) vertices.push_back(corner);
    return entry->second;
  };
  for (const FileFacet& facet : facets) {
    const auto ids = make_vec<3>([&](int k) { return weld(facet.corners[k]); });
    if (ids[0] == ids[1] || ids[1] == ids[2] || ids[2] == ids[0]) continue;
    std::array sorted{ids[0], ids[1], ids[2]};
    std::ranges::sort(sorted);
    if (!filled && !seen.insert(sorted).second) continue;
    if (use == SurfaceUse::shell) {
      const auto& [a, b, c] = facet.corners;
      const std::int64_t number = &facet - facets.data() + 1;
      if (!(norm(cross(b - a, c - a)) > 1e-9 * (square(norm(b - a)) + square(norm(c - a)))))
        facet.place.fail(fmt::format("facet {} is degenerate: it has no area", number));
      mesh.thin.elements.push_back({{ids[0], ids[1], ids[2], ids[2]}, 3, number});
      continue;
    }
    mesh.surface.push_back({vertices[ids[0]], vertices[ids[1]], vertices[ids[2]]});
    for (int k = 0; k < 3; ++k) {
      SurfaceEdge& edge = edges[std::minmax(ids[k], ids[(k + 1) % 3])];
      edge = {edge.uses + 1, edge.balance + (ids[k] < ids[(k + 1) % 3] ? 1 : -1), &facet};
    }
  }
  if (!filled) {
    if (use == SurfaceUse::shell) mesh.thin.nodes = vertices;
    shut_small_holes(edges, vertices, mesh);
    return mesh;
  }
  for (const auto& [ends, edge] : edges) {
    if (edge.uses % 2 != 0) {
      edge.facet->place.fail(fmt::format(
          "the surface is not closed: no triangle meets this one along its edge from ({:g}) to "
          "({:g})",
          fmt::join(vertices[ends.first].entry, ", "),
          fmt::join(vertices[ends.second].entry, ", ")));
    }
    if (edge.balance == 0 || !mesh.oriented) continue;
    mesh.oriented = false;
    mesh.notes.push_back(edge.facet->place.describe() +
                         ": triangles disagree on which side is outside, so any overlap of two "
                         "shells is left empty");
  }
  return mesh;
}

}  // namespace shardwave
