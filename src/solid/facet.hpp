/// One piece of the bodies' surface. Loads, the gas and output know a body by these alone.
#pragma once

#include <span>

#include "model/solid_cell.hpp"

namespace shardwave {

/// Only Surface needs to tell these apart, in order to find where a facet now lies.
enum class FacetKind : std::uint8_t {
  /// An outer face of the cell of a solid's node.
  cell_face,
  shell_back,
  shell_front,
  /// The whole outside of a beam. Its area depends on the direction from which it is seen.
  rod
};

/// What it takes to find a facet's present area.
struct FacetOutline {
  std::span<const int> own_nodes() const { return std::span(nodes).first(count); }

  /// The last node fills the places that are left.
  std::array<int, 4> nodes{};
  int count = 1;
  /// The cell that it bounds; see Surface::cells.
  int cell = 0;
  FacetKind kind = FacetKind::cell_face;
  /// Outward, at time 0. In 2D it includes the body's thickness. A rod has none.
  Point area{};
};

/// Its geometry is that of time 0.
struct Facet : FacetOutline {
  /// Each node's share of a uniform load.
  Vec<double, 4> weights{1};
  int body = 0;
  /// The face of its cell, and that cell's or element's place in the body's mesh.
  int face = 0;
  int mesh_cell = -1;
  /// It orders the facets of all ranks, however they are divided.
  std::int64_t number = 0;
  /// Of the material behind it: a node, or the middle of a shell or a beam.
  Point center{};
  /// From there to where its load acts. It is zero for shells and beams.
  Point offset{};
  /// From there on along the normal to the surface itself: half of a shell's thickness.
  double lift = 0;
  /// Of the true surface, of which the faces of a lattice are the steps. Of a rod, its axis.
  Point normal{};
  /// The spacing of its nodes, and how far its neighbours may stand out before it.
  double size = 0;
  double roughness = 0;
  /// Of a stiffener, a doubler or a bar, which lies on or in other material.
  bool is_hidden = false;
};

}  // namespace shardwave
