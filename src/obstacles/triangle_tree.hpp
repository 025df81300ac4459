/// A bounding volume hierarchy over triangles, in double precision.
#pragma once

#include <optional>
#include "obstacles/shape_crossings.hpp"

#include "model/mesh.hpp"

namespace shardwave {

inline Box hull_of(const Point& a, const Point& b) {
  return {make_vec<3>([&](int k) { return min(a[k], b[k]); }),
          make_vec<3>([&](int k) { return max(a[k], b[k]); })};
}

class TriangleTree {
 public:
  explicit TriangleTree(std::vector<Triangle> triangles);

  /// Adds the crossings of a line with the triangles that reach into `span`. A line through an edge
  /// meets both of its triangles, so it cannot slip between them.
  void add_crossings(const Point& origin, const Point& direction, const Box& span,
                     std::vector<SurfacePoint>& points) const;

  /// Whether the box meets a triangle.
  bool touches(const Box& box) const;

  /// Returns the nearest point on any triangle, if one is within `reach`.
  std::optional<Point> nearest(const Point& point, double reach) const;

 private:
  /// Nodes are stored depth first, so the first child of a node follows it.
  struct Node {
    Box bounds;
    int begin = 0;
    int end = 0;
    /// The index of the first node after this one's subtree.
    int next = 0;
  };

  void build(int begin, int end);
  template <class Visit>
  bool any_near(const Box& box, const Visit& visit) const;

  std::vector<Triangle> triangles_;
  std::vector<Node> nodes_;
};

}  // namespace shardwave
