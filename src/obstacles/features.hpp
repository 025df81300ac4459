/// Measures obstacles and their openings, which a grid must resolve. It works in 3D only. A wall is
/// gas-tight however thin it is, so its size is measured across its face.
#pragma once

#include <span>

#include "obstacles/air_space.hpp"

namespace shardwave {

struct ObstacleFeature {
  Box bounds;
  /// The shorter and the longer side of the face that it presents to a wave, in metres.
  double width = 0;
  double length = 0;
  int obstacle = -1;
};

ObstacleFeature feature_of(const Shape& shape);

/// Returns a feature for each connected piece of a surface. `closed` means that the surface
/// includes both faces of each plate.
std::vector<ObstacleFeature> pieces_of(std::span<const Triangle> surface, bool closed);

/// Returns the holes of a sheet: loops of edges that belong to one triangle only, with no surface
/// at their centre.
std::vector<ObstacleFeature> holes_in(const std::vector<Triangle>& sheet);

/// Returns a feature for each obstacle made of shapes, and for each connected piece of a mesh.
std::vector<ObstacleFeature> obstacle_pieces(const Obstacles& obstacles);

/// Returns the holes in obstacles, and the gaps between them or to a wall, that are narrower than
/// `widest`.
std::vector<ObstacleFeature> find_openings(const AirSpace& air, double widest);

/// Returns how far the surface under a point extends along a unit vector, both ways together,
/// between `least` and about `most`. Returns nothing if no obstacle lies under the point.
std::optional<double> face_extent(const Obstacles& obstacles, const Point& point,
                                  const Point& normal, const Point& along, double least,
                                  double most);

}  // namespace shardwave
