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

/// The data needed to find a facet's present area.
struct FacetOutline {
  std::span<const int> own_nodes() const { return std::span(nodes).first(count); }

  /// Unused entries repeat the last node.
  std::array<int, 4> nodes{};
  int count = 1;
  /// The cell that it bounds; see Surface::cells.
  int cell = 0;
  FacetKind kind = FacetKind::cell_face;
  /// The outward area vector at time 0. In 2D it includes the body's thickness. It is 0 for a rod.
  Point area{};
};

/// A facet with its geometry at time 0.
struct Facet : FacetOutline {
  /// Each node's share of a uniform load.
  Vec<double, 4> weights{1};
  int body = 0;
  /// Which face of its cell it is, and the index of that cell or element in the body's mesh.
  int face = 0;
  int mesh_cell = -1;
  /// Gives the facets of all ranks an order that does not depend on the partition.
  std::int64_t number = 0;
  /// The centre of the material behind it: a node, or the middle of a shell or a beam.
  Point center{};
  /// The vector from `center` to where the load acts. It is zero for shells and beams.
  Point offset{};
  /// The further distance along the normal to the true surface: half of a shell's thickness.
  double lift = 0;
  /// The normal of the true surface, which a lattice approximates in steps. A rod has its axis
  /// here.
  Point normal{};
  /// The spacing of its nodes, and how far neighbouring cells may protrude in front of it.
  double size = 0;
  double roughness = 0;
  /// Whether it belongs to a stiffener, a doubler or a bar, which lies on or in other material.
  bool is_hidden = false;
};

}  // namespace shardwave
