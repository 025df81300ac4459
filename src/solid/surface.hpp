/// The surface of the bodies, as one list of facets on one list of cells.
///
/// A cell is the space that a solid's node, a shell or a beam fills. A solid's facets are the faces
/// of its cells that have no bonded neighbour behind them at time 0; cracks open more faces, which
/// `pose` finds. A shell has a facet on each side, and a beam has one.
#pragma once

#include <memory>

#include "solid/bonded_cells.hpp"
#include "solid/facet.hpp"
#include "solid/nodes/cell_shapes.hpp"
#include "solid/nodes/patches.hpp"

namespace shardwave {

/// The data that place a node's cell. `torn_faces` is a FaceSet, stored as a double for archives.
template <int D>
struct CellPose {
  Vec<double, D> displacement{};
  Mat<double, D> deformation{};
  double torn_faces = 0;
};

/// The nodes that carry a cell, and each one's share of it.
struct CellNodes {
  std::span<const int> own_nodes() const { return std::span(nodes).first(count); }

  std::array<int, 4> nodes{};
  int count = 1;
  Vec<double, 4> weights{1};
  /// Distinguishes the cell from others at the same nodes, and is the same on every rank.
  std::int64_t number = 0;
};

template <int D>
class Surface {
 public:
  /// Construct it at time 0. `bonds` is null in a case with no solids, and otherwise must outlive
  /// it.
  Surface(const Nodes<D>& nodes, const BondedCells<D>* bonds,
          std::shared_ptr<const Patches> patches = std::make_shared<Patches>());

  /// Whether any rank has shells or beams.
  bool has_patches() const { return !patches_->added_mass.empty(); }
  const Patches& patches() const { return *patches_; }
  /// It is null in a case with no solids.
  const BondedCells<D>* bonds() const { return bonds_; }

  /// Whether a node has a cell of its own, as those of solids do. Others are corners of patches.
  bool has_cell(int node) const { return roles_[node] >= Role::inner_cell; }
  /// Whether a node's cell lies on a face or beside a crack, or nothing joins it.
  bool exposes(const Nodes<D>& nodes, int node) const {
    return roles_[node] == Role::outer_cell || (has_cell(node) && nodes.damage[node] > 0);
  }
  /// Whether a node can touch a patch: an exposed cell, or a primary corner of patches.
  bool is_contact_point(const Nodes<D>& nodes, int node) const {
    return roles_[node] == Role::corner ? nodes.primary[node] == node : exposes(nodes, node);
  }
  /// The thickness of the shells or beams at a node, or 0 in a solid.
  double thickness_at(const Nodes<D>& nodes, int node) const {
    return has_cell(node) ? 0 : 2 * nodes.radius[node];
  }
  /// The vector from a primary node to the point of its material that lies furthest along the unit
  /// vector `way`, now or `at_start`. A cell counts as a sphere.
  Point offset_toward(const Nodes<D>& nodes, int node, const Point& way, bool at_start) const;

  /// Finds the facets, given the cell shapes of each solid body. Call it before the members below.
  /// A face on a symmetry plane is not a facet.
  void trace(const Nodes<D>& nodes, std::span<const Body> bodies, std::span<const RigidWall> walls,
             std::vector<std::unique_ptr<CellShapes>> shapes);

  /// This rank's facets, in the order of their numbers. Those of one cell are consecutive.
  std::span<const Facet> facets() const { return std::span(facets_).first(own_facets_); }
  /// This rank's facets, followed by those of the ghost patches.
  std::span<const Facet> known_facets() const { return facets_; }
  std::span<const Facet> facets_of(int cell) const {
    return {facets_.data() + first_facet_[cell], facets_.data() + first_facet_[cell + 1]};
  }
  int index_of(const Facet& facet) const { return static_cast<int>(&facet - facets_.data()); }

  /// A facet's outward area vector in the deformed state. For a rod it is the area projected toward
  /// `facing`, or else along the rod's own `up`.
  SHARDWAVE_INLINE Point present_area(const Nodes<D>& nodes, const FacetOutline& facet,
                                      const std::optional<Point>& facing = {}) const {
    if (facet.kind == FacetKind::cell_face)
      return resized<3>(product(cofactor(deformation(facet.cell)), resized<D>(facet.area)));
    const auto at = [&](int c) { return resized<3>(nodes.position(facet.nodes[c])); };
    if (facet.kind == FacetKind::rod) return area_of_rod(facet, at(1) - at(0), facing);
    return (facet.kind == FacetKind::shell_back ? -1.0 : 1.0) *
           area_vector({at(0), at(1), at(2), at(3)});
  }
  /// The same area at time 0, projected on the true normal, and that normal.
  double area_toward(const Facet& facet, const std::optional<Point>& facing) const;
  Point normal_toward(const Facet& facet, const std::optional<Point>& facing) const;
  /// A facet's corners, anticlockwise from outside, now or `at_start`. For a shell or a beam they
  /// lie on the midsurface.
  std::array<Point, 4> outline(const Nodes<D>& nodes, const Facet& facet, bool at_start) const;

  /// The end of this rank's cell numbers. A solid's node has its slot as its number, and the rank's
  /// own patches follow. The numbers of other slots belong to no cell.
  int cells() const { return first_patch_cell_ + static_cast<int>(patches_->own().size()); }
  CellNodes nodes_of(int cell) const {
    if (cell < first_patch_cell_) return {{cell, cell, cell, cell}};
    const Patch& patch = patch_of(cell);
    return {patch.nodes, patch.corners, patch.shares, patch.number};
  }
  /// Whether the number belongs to a cell that the gas may ever meet.
  bool is_cell(int cell) const {
    return cell < first_patch_cell_ ? has_cell(cell) : !patch_of(cell).stiffens;
  }
  /// One of the cells that a node carries.
  int cell_at(int node) const;
  /// These three take the poses of all nodes, ghosts included.
  bool has_open_faces(int cell, std::span<const CellPose<D>> poses) const {
    return cell >= first_patch_cell_ || !facets_of(cell).empty() || poses[cell].torn_faces != 0;
  }
  Box bounds(const Nodes<D>& nodes, int cell, std::span<const CellPose<D>> poses) const;
  SolidCell cell(const Nodes<D>& nodes, int cell, std::span<const CellPose<D>> poses) const;
  CellPose<D> pose(const Nodes<D>& nodes, int node) const;

  /// The width of a beam's section. It is unset for any other cell.
  std::optional<double> rod_width(int cell) const {
    if (cell < first_patch_cell_ || !patch_of(cell).is_beam()) return std::nullopt;
    return 2 * patch_of(cell).radius();
  }

 private:
  const Patch& patch_of(int cell) const { return (*patches_)[cell - first_patch_cell_]; }
  enum class Role : std::uint8_t { none, corner, inner_cell, outer_cell };

  NodeOrigin origin_of(const Nodes<D>& nodes, int node) const {
    return {resized<3>(nodes.reference.template vec<D>(node)), nodes.cell[node]};
  }
  /// The bonds' deformation gradient, unless that is implausible, as in a nearly detached node.
  Mat<double, D> deformation(int node) const;
  CellCorners corners(const Nodes<D>& nodes, int node, const Mat<double, D>& deformation) const;
  Point area_of_rod(const FacetOutline& facet, const Point& chord,
                    const std::optional<Point>& facing) const;
  void trace_cell(const Nodes<D>& nodes, int node, std::span<const RigidWall> walls,
                  std::vector<Facet>& found) const;
  void trace_patch(const Nodes<D>& nodes, int patch);

  const BondedCells<D>* bonds_;
  std::shared_ptr<const Patches> patches_;
  std::vector<Role> roles_;
  int first_patch_cell_;
  /// The cell shapes and the 2D thickness of each body.
  std::vector<std::unique_ptr<CellShapes>> shapes_;
  std::vector<double> thicknesses_;
  /// The index of each cell's first facet.
  std::vector<int> first_facet_;
  std::vector<Facet> facets_;
  std::size_t own_facets_ = 0;
};

}  // namespace shardwave
