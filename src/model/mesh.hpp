/// The geometry of a body that comes from a file, or that has shells or beams, in SI.
#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "math/shape.hpp"
#include "model/thin_mesh.hpp"

namespace shardwave {

/// A solid element, or a listed point.
struct MeshCell {
  Point centroid{};
  /// The cell's volume or, in 2D, its area.
  double measure = 0;
  /// An element's corners, in the order of CellCorners. They are all zero for a point.
  std::array<Vec<float, 3>, 8> corners{};
};

using Triangle = std::array<Point, 3>;

/// Something in a mesh file that changes mass, stiffness or geometry, and that is not modelled. A
/// body that keeps an element with such a feature is refused, unless its case replaces the feature.
struct UnsupportedFeature {
  enum class Kind {
    /// An added mass, a spring or a rigid link. Nothing in a case replaces it.
    mechanics,
    /// A hinge, a membrane or a shell's offset. It matters only to shells and beams.
    bending,
    /// A shell's build-up, which a thickness or layers in the case replace.
    thickness,
    /// A beam's section, which a section in the case replaces.
    section,
    /// A beam's offset, which a section with an offset in the case replaces.
    offset,
    /// Reinforcement, which the body's own bars replace.
    rebar,
    /// A tie, which matters only to a body that has separate parts.
    tie
  };

  Kind kind = Kind::mechanics;
  /// The file, the line and the feature's name, as in "a.bdf:12: CONM2 (a point mass)".
  std::string description;
  /// Whether it may concern any element. If not, `members` lists those that it concerns.
  bool everywhere = false;
  /// Indices of cells, or of shells and beams.
  std::vector<int> members;
};

/// A mesh has cells, which become nodes; a closed surface, which a lattice fills; or shells and
/// beams.
struct Mesh {
  std::vector<MeshCell> cells;
  /// The number of each cell's connected piece, from 0. Cells that share nodes, however indirectly,
  /// are in one piece. It is empty for a list of points.
  std::vector<int> pieces;
  /// For each cell that comes from an element: its length over its thickness.
  std::vector<float> aspects;
  /// The cells, or the shells and beams, of each named set, in ascending order. No set is empty.
  std::map<std::string, std::vector<int>> sets;
  std::vector<Triangle> surface;
  /// Whether the triangles agree on which side is the outside.
  bool oriented = true;
  ThinMesh thin;
  Box bounds;
  /// What the user should know of how the file was read.
  std::vector<std::string> notes;
  std::vector<UnsupportedFeature> unsupported;
};

}  // namespace shardwave
