/// Finds the nodes near a point, while a body is being laid out.
#pragma once

#include <nanoflann.hpp>
#include <span>
#include <vector>

#include "solid/elements/peridynamic/lattice/lattice.hpp"

namespace shardwave {

/// The nodes must outlive it, and keep their positions.
class PointTree {
 public:
  explicit PointTree(std::span<const PlacedNode> nodes) : cloud_{nodes}, tree_(3, cloud_, {16}) {}

  std::vector<std::uint32_t> within(const Point& point, double radius) const {
    Collector found{square(radius), {}};
    tree_.findNeighbors(found, point.entry, {});
    return std::move(found.points);
  }

  /// Returns the `count` nearest nodes, the nearest first.
  std::vector<std::uint32_t> nearest(const Point& point, std::size_t count) const {
    std::vector<std::uint32_t> found(count);
    std::vector<double> distances(count);
    found.resize(tree_.knnSearch(point.entry, count, found.data(), distances.data()));
    return found;
  }

 private:
  struct Source {
    std::span<const PlacedNode> nodes;

    std::size_t kdtree_get_point_count() const { return nodes.size(); }
    double kdtree_get_pt(std::size_t node, std::size_t axis) const {
      return nodes[node].position[static_cast<int>(axis)];
    }
    template <class Bounds>
    bool kdtree_get_bbox(Bounds& /*bounds*/) const {
      return false;
    }
  };

  struct Collector {
    using DistanceType = double;
    double radius_squared;
    std::vector<std::uint32_t> points;

    bool full() const { return true; }
    double worstDist() const { return radius_squared; }
    void sort() const {}
    bool addPoint(double /*distance*/, std::uint32_t point) {
      points.push_back(point);
      return true;
    }
  };

  Source cloud_;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Source>, Source, 3>
      tree_;
};

}  // namespace shardwave
