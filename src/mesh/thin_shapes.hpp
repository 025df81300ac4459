/// Meshes of shells and beams for simple shapes. A round one has lines of nodes on its planes of
/// symmetry, so that `subtract` can cut it there.
#pragma once

#include <span>

#include "model/mesh.hpp"

namespace shardwave {

/// Each function throws InputError for a mesh that would be too large.
class ShapeMesher {
 public:
  explicit ShapeMesher(double spacing) : spacing_(spacing) {}

  /// Meshes a rectangle, with lines of nodes through those `marks` that lie on it.
  ThinMesh rectangle(const Point& origin, const Point& u, const Point& v,
                     std::span<const Point> marks);
  /// Meshes the surface that the line through `points` sweeps `along` a vector.
  ThinMesh profile(std::span<const Point> points, const Point& along);
  ThinMesh disc(const Point& center, const Point& normal, double radius);
  ThinMesh cylinder(const Cylinder& shape);
  ThinMesh sphere(const Sphere& shape);
  ThinMesh line(const Point& from, const Point& to);

 private:
  /// Returns the number of elements for a length, as a multiple of `unit`.
  int count_for(double length, int unit = 1) const;
  /// Adds a grid of shells between the points place(s, t), with s and t from 0 to 1.
  template <class Place>
  void add_grid(int across, int up, const Place& place);
  void expect_elements(double count) const;
  int node_at(const Point& position);

  double spacing_;
  /// The size of the first element, in metres, which scales the tolerance for welding nodes.
  double grain_ = 0;
  ThinMesh mesh_;
  std::map<std::array<double, 3>, int> welded_;
};

}  // namespace shardwave
