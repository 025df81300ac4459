/// Gauges and points of load panels that start on a body's face, and go where it goes.
#pragma once

#include "solid/surface.hpp"

namespace shardwave {

template <int D>
class FaceProbes {
 public:
  /// Collective; see Loading::attach_probes. `width` is that of the finest cells.
  void attach(const Nodes<D>& nodes, const Surface<D>& surface, std::span<const Point> points,
              std::span<const Point> normals, double width) {
    for (std::size_t n = 0; n < points.size(); ++n) {
      double least = HUGE_VAL;
      int nearest = -1;
      for (const Facet& facet : surface.outer_facets()) {
        const double spacing = nodes.spacing[facet.node];
        const Point offset =
            points[n] - resized<3>(nodes.reference.template vec<D>(facet.node)) - facet.offset;
        // A panel's points stand off its surface, which may be the steps of a lattice.
        const double height = normals[n] == Point{} ? spacing / 4 : spacing + width / 4;
        if (norm(offset) >= min(least, spacing + height) || dot(offset, facet.normal) > height ||
            (normals[n] != Point{} && dot(normals[n], facet.normal) < 0.5))
          continue;
        least = norm(offset);
        nearest = facet.node;
      }
      for (const Patch& patch : surface.patches().list) {
        const auto at = corners_of(
            patch, [&](int i) { return resized<3>(nodes.reference.template vec<D>(i)); });
        const PatchPoint foot = nearest_on(at, patch.corners, points[n]);
        const double distance = norm(points[n] - foot.position);
        if (patch.is_beam() || distance >= min(least, patch.radius() + width)) continue;
        least = distance;
        nearest = patch.nodes[std::ranges::max_element(foot.weights.entry) - foot.weights.entry];
      }
      const std::vector<double> all = gather_from_ranks(least);
      const auto first = std::ranges::min_element(all);
      any_ = any_ || std::isfinite(*first);
      nodes_.push_back(first - all.begin() == rank_index() ? nearest : -1);
    }
  }

  /// Collective.
  void carry(std::span<const CellPose<D>> poses, std::span<Point> points) const {
    if (!any_) return;
    std::vector<Point> ways(points.size());
    for (std::size_t n = 0; n < ways.size(); ++n) {
      if (nodes_[n] >= 0) ways[n] = resized<3>(poses[nodes_[n]].displacement);
    }
    ways = sum_each_over_ranks(std::move(ways));
    for (std::size_t n = 0; n < ways.size(); ++n) points[n] += ways[n];
  }

 private:
  /// For each point; −1 if it stays, or is another rank's.
  std::vector<int> nodes_;
  bool any_ = false;
};

}  // namespace shardwave
