/// The supports of a flat member as lines through neighbouring nodes, in its plane.
#pragma once

#include <algorithm>
#include <span>

#include "math/disjoint_sets.hpp"
#include "model/records.hpp"

namespace shardwave {

class SupportLines {
 public:
  SupportLines(std::span<const SupportPoint> supports, const Point& normal, double spacing)
      : supports_(supports),
        normal_(normal),
        neighbours_(supports.size()),
        lines_(supports.size()) {
    DisjointSets sets(supports.size());
    for (int n = 0; n < std::ssize(supports); ++n) {
      for (int m = 0; m < std::ssize(supports); ++m) {
        if (m == n || norm(from_support(m, supports[n].place)) > 1.05 * spacing) continue;
        neighbours_[n].push_back(m);
        sets.join(n, m);
      }
    }
    for (int n = 0; n < std::ssize(supports); ++n) lines_[n] = sets.root(n);
  }

  int count() const { return static_cast<int>(supports_.size()); }

  /// The line of a support, identified by the index of its first support.
  int line_of(int support) const { return lines_[support]; }

  /// The nearest line, and the vector from it to the point.
  std::pair<int, Point> nearest(const Point& point) const {
    int best = 0;
    Point way = from_support(0, point);
    for (int n = 1; n < std::ssize(supports_); ++n) {
      const Point own = from_support(n, point);
      if (dot(own, own) < dot(way, way)) std::tie(best, way) = std::pair(n, own);
    }
    const Point from_node = way;
    for (const int other : neighbours_[best]) {
      const Point side = from_support(best, supports_[other].place);
      const double share =
          std::clamp(dot(from_node, side) / max(dot(side, side), 1e-300), 0.0, 1.0);
      if (norm(from_node - share * side) < norm(way)) way = from_node - share * side;
    }
    // A column that covers a single node is as wide as its section all the same.
    if (const double radius = supports_[best].radius; radius > 0 && neighbours_[best].empty())
      way = max(1 - radius / max(norm(way), 1e-300), 1e-3) * way;
    return {lines_[best], way};
  }

  /// The vector from a support to a point, in the member's plane.
  Point from_support(int support, const Point& point) const {
    const Point way = point - supports_[support].place;
    return way - dot(way, normal_) * normal_;
  }

  /// The side of its line, 0 or 1, that a vector from a support points to. A lone support gives 0.
  int side_of(int support, const Point& way) const {
    if (neighbours_[support].empty()) return 0;
    const Point along = from_support(support, supports_[neighbours_[support][0]].place);
    return dot(cross(along, way), normal_) > 0 ? 1 : 0;
  }

 private:
  std::span<const SupportPoint> supports_;
  Point normal_;
  std::vector<std::vector<int>> neighbours_;
  std::vector<int> lines_;
};

}  // namespace shardwave
