#include "obstacles/triangle_tree.hpp"

#include <algorithm>

namespace shardwave {
namespace {

constexpr int leaf_triangles = 4;

/// Returns whether a triangle meets a box, by the separating axis test (Akenine-Möller, J. Graphics
/// Tools 6, 2001).
bool triangle_meets(const Triangle& triangle, const Box& box) {
  const Point center = 0.5 * (box.min + box.max);
  const Point half = 0.5 * (box.max - box.min);
  const auto separates = [&](const Point& axis) {
    const auto [low, high] =
        std::minmax({dot(triangle[0] - center, axis), dot(triangle[1] - center, axis),
                     dot(triangle[2] - center, axis)});
    const double reach = dot(half, make_vec<3>([&](int k) { return abs(axis[k]); }));
    return low > reach || high < -reach;
  };
  if (separates(cross(triangle[1] - triangle[0], triangle[2] - triangle[0]))) return false;
  for (int k = 0; k < 3; ++k) {
    Point unit{};
    unit[k] = 1;
    if (separates(unit)) return false;
    for (int edge = 0; edge < 3; ++edge) {
      if (separates(cross(unit, triangle[(edge + 1) % 3] - triangle[edge]))) return false;
    }
  }
  return true;
}

Point nearest_on_triangle(const Triangle& triangle, const Point& point) {
  const Point normal = cross(triangle[1] - triangle[0], triangle[2] - triangle[0]);
  bool over_face = normal != Point{};
  Point nearest = triangle[0];
  for (int n = 0; n < 3; ++n) {
    const Point edge = triangle[(n + 1) % 3] - triangle[n];
    const Point offset = point - triangle[n];
    over_face = over_face && dot(cross(edge, offset), normal) >= 0;
    const Point on_edge =
        triangle[n] + std::clamp(dot(offset, edge) / max(dot(edge, edge), 1e-300), 0.0, 1.0) * edge;
    if (norm(on_edge - point) < norm(nearest - point)) nearest = on_edge;
  }
  return over_face ? point - (dot(point - triangle[0], normal) / dot(normal, normal)) * normal
                   : nearest;
}

}  // namespace

TriangleTree::TriangleTree(std::vector<Triangle> triangles) : triangles_(std::move(triangles)) {
  if (!triangles_.empty()) build(0, static_cast<int>(triangles_.size()));
}

void TriangleTree::build(int begin, int end) {
  Box bounds{triangles_[begin][0], triangles_[begin][0]};
  for (int n = begin; n < end; ++n) {
    for (const Point& corner : triangles_[n])
      bounds = {hull_of(bounds.min, corner).min, hull_of(bounds.max, corner).max};
  }
  const std::size_t index = nodes_.size();
  nodes_.push_back({bounds, begin, end});
  if (end - begin > leaf_triangles) {
    const Point size = bounds.max - bounds.min;
    const int axis = largest_axis(size);
    const int middle = (begin + end) / 2;
    std::ranges::nth_element(
        triangles_.begin() + begin, triangles_.begin() + middle, triangles_.begin() + end, {},
        [&](const Triangle& t) { return t[0][axis] + t[1][axis] + t[2][axis]; });
    build(begin, middle);
    build(middle, end);
  }
  nodes_[index].next = static_cast<int>(nodes_.size());
}

template <class Visit>
bool TriangleTree::any_near(const Box& box, const Visit& visit) const {
  for (int index = 0; index < std::ssize(nodes_);) {
    const Node& node = nodes_[index];
    const bool near = boxes_overlap(node.bounds, box);
    index = near ? index + 1 : node.next;
    if (near && node.end - node.begin <= leaf_triangles &&
        std::any_of(triangles_.begin() + node.begin, triangles_.begin() + node.end, visit))
      return true;
  }
  return false;
}

void TriangleTree::add_crossings(const Point& origin, const Point& direction, const Box& span,
                                 std::vector<SurfacePoint>& points) const {
  // Each triangle is enlarged by this share, which also closes the cracks of a mesh whose corners
  // were rounded apart.
  constexpr double overlap = 1e-6;
  any_near(span, [&](const Triangle& triangle) {
    const Point first = triangle[1] - triangle[0];
    const Point second = triangle[2] - triangle[0];
    const Point normal = cross(first, second);
    const double slope = dot(direction, normal);
    if (abs(slope) <= 1e-12 * norm(normal) * norm(direction)) return false;
    const Point offset = triangle[0] - origin;
    const Point moment = cross(direction, offset);
    const double u = -dot(moment, second) / slope;
    const double v = dot(moment, first) / slope;
    if (min(min(u, v), 1 - u - v) >= -overlap)
      points.push_back({dot(offset, normal) / slope, (1 / norm(normal)) * normal});
    return false;
  });
}

std::optional<Point> TriangleTree::nearest(const Point& point, double reach) const {
  std::optional<Point> found;
  any_near({point - filled<Point>(reach), point + filled<Point>(reach)},
           [&](const Triangle& triangle) {
             const Point own = nearest_on_triangle(triangle, point);
             if (norm(own - point) < reach) reach = norm(found.emplace(own) - point);
             return false;
           });
  return found;
}

bool TriangleTree::touches(const Box& box) const {
  return any_near(box, [&](const Triangle& triangle) { return triangle_meets(triangle, box); });
}

}  // namespace shardwave
