/// The space that one node of a body fills: a convex cell of up to six faces. The faces with no
/// bonded neighbour behind them are the body's facets.
#pragma once

#include <array>

#include "math/shape.hpp"

namespace shardwave {

inline constexpr int most_faces = 6;

/// From the cell's centre. Bit k of a corner's index says whether it is at the upper end of the
/// cell's own axis k, and face 2k + 1 lies at that end. Corners may coincide; 2D uses the first 4.
using CellCorners = std::array<Point, 8>;

/// The corners of a face, in turn around it. In 2D it has the first two.
inline std::array<int, 4> corners_of_face(int face, int dimension) {
  const int axis = face / 2;
  const int first = face % 2 << axis;
  const int along = 1 << (axis + 1) % dimension;
  const int across = dimension == 3 ? 1 << (axis + 2) % 3 : 0;
  return {first, first + along, first + along + across, first + across};
}

inline Box bounds_of(const CellCorners& corners, const Point& center, int dimension) {
  Box bounds{center, center};
  for (int n = 0; n < 1 << dimension; ++n) {
    for (int k = 0; k < dimension; ++k) {
      bounds.min[k] = min(bounds.min[k], center[k] + corners[n][k]);
      bounds.max[k] = max(bounds.max[k], center[k] + corners[n][k]);
    }
  }
  return bounds;
}

struct CellFace {
  /// The outward area vector, which in 2D includes the body's thickness. It is 0 for a collapsed
  /// face.
  Point area{};
  /// The vector from the cell's centre to the face's centre.
  Point offset{};
  /// The normal of the true surface, which a lattice approximates in steps.
  Point normal{};
};

/// A bit for each face.
using FaceSet = unsigned;
inline bool has_face(FaceSet set, int face) { return (set >> face & 1) != 0; }

struct SolidCell {
  Point center{};
  /// How far it has come since the gas last saw it.
  Point travel{};
  Box bounds;
  std::array<CellFace, most_faces> faces{};
  double spacing = 0;
  double volume = 0;
  /// A face that is not a facet is moved out by this factor, so that the cells of a body overlap
  /// however it bends.
  double overlap = 1.5;
  /// About how far its facets may stray from the true surface.
  double roughness = 0;
  int body = 0;
  /// The faces that are open to the gas, and those of them that cracks have opened.
  FaceSet open = 0;
  FaceSet torn = 0;
  /// Whether it is part of a piece that is too small to be a wall to the gas.
  bool loose = false;
};

}  // namespace shardwave
