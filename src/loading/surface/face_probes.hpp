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
      for (const Facet& facet : surface.facets()) {
        const auto found = facet.count == 1 ? on_lattice(facet, points[n], normals[n], width)
                                            : on_sheet(nodes, surface, facet, points[n], width);
        if (!found || found->distance >= least) continue;
        least = found->distance;
        nearest = found->node;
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
  struct Attachment {
    int node;
    double distance;
  };

  /// A panel's points stand off its surface, which may be the steps of a lattice.
  static std::optional<Attachment> on_lattice(const Facet& facet, const Point& point,
                                              const Point& normal, double width) {
    const Point offset = point - facet.center - facet.offset;
    const double height = normal == Point{} ? facet.size / 4 : facet.size + width / 4;
    if (norm(offset) >= facet.size + height || dot(offset, facet.normal) > height ||
        (normal != Point{} && dot(normal, facet.normal) < 0.5))
      return std::nullopt;
    return Attachment{facet.nodes[0], norm(offset)};
  }

  /// The two sides of a shell move as one, so its front stands for both.
  static std::optional<Attachment> on_sheet(const Nodes<D>& nodes, const Surface<D>& surface,
                                            const Facet& facet, const Point& point, double width) {
    if (facet.kind != FacetKind::shell_front) return std::nullopt;
    const PatchPoint foot = nearest_on(surface.outline(nodes, facet, true), facet.count, point);
    const double distance = norm(point - foot.position);
    if (distance >= facet.lift + width) return std::nullopt;
    return Attachment{
        facet.nodes[std::ranges::max_element(foot.weights.entry) - foot.weights.entry], distance};
  }

  /// The node that carries each point, or −1 if the point is fixed or belongs to another rank.
  std::vector<int> nodes_;
  bool any_ = false;
};

}  // namespace shardwave
