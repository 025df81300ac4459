/// The surface of the bodies: the faces of their nodes' cells that have no bonded neighbour behind
/// them. Those on the outside are there from the start, and cracks add more. Shells and beams
/// are their own surface.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "exec/loops.hpp"
#include "solid/cell_shapes.hpp"
#include "solid/patches.hpp"
#include "solid/term.hpp"

namespace shardwave {

/// A face that is on the outside at time 0, as it then is.
struct Facet : CellFace {
  int node = 0;
  int face = 0;
};

/// All that places a node's cell. Faces are FaceSets, kept as numbers so that it can be saved.
template <int D>
struct CellPose {
  Vec<double, D> displacement{};
  Mat<double, D> deformation{};
  double torn_faces = 0;
};

template <int D>
class Surface {
 public:
  /// At time 0. The elements must outlive it.
  Surface(const Nodes<D>& nodes, std::vector<const ElementTerm<D>*> elements,
          std::shared_ptr<const Patches> patches = std::make_shared<Patches>())
      : elements_(std::move(elements)), patches_(std::move(patches)), outer_(nodes.slots) {
    for (const ElementTerm<D>* term : elements_) reach_ = max(reach_, term->reach());
    parallel_for_each(nodes.slots, [&](int i) {
      outer_[i] = std::ranges::none_of(elements_, [&](auto* term) { return term->surrounds(i); });
    });
  }

  /// Whether any rank has some.
  bool has_patches() const { return !patches_->added_mass.empty(); }
  const Patches& patches() const { return *patches_; }

  /// Of a solid's nodes: those on a face, those beside a crack, and those that nothing joins.
  bool exposes(const Nodes<D>& nodes, int node) const {
    return nodes.mass[node] > 0 && nodes.thin[node] == 0 &&
           (outer_[node] != 0 || nodes.damage[node] > 0);
  }

  bool joins(const Nodes<D>& nodes, int node, std::int64_t other) const {
    return std::ranges::any_of(elements_,
                               [&](auto* term) { return term->joins(nodes, node, other); });
  }

  /// In spacings: nodes that start further apart are not joined.
  double reach() const { return reach_; }

  /// It rises whenever the surface may have grown.
  std::int64_t broken_links() const {
    std::int64_t count = 0;
    for (const ElementTerm<D>* term : elements_) count += term->broken();
    return count;
  }

  /// Finds the outer facets, with the shapes of each body. The members below need it. A face on a
  /// mirror is none.
  void trace(const Nodes<D>& nodes, std::span<const Body> bodies, std::span<const RigidWall> walls,
             std::vector<std::unique_ptr<CellShapes>> shapes);

  /// Of this rank's nodes, in their order.
  const std::vector<Facet>& outer_facets() const { return facets_; }
  int body_of(int node) const { return bodies_[node]; }

  /// That of the elements, unless it is past belief, as in a crumb that hangs on by a few bonds.
  Mat<double, D> deformation(int node) const;
  CellPose<D> pose(const Nodes<D>& nodes, int node) const;

  bool has_facets(int node, const CellPose<D>& pose) const {
    return first_facet_[node] < first_facet_[node + 1] || pose.torn_faces != 0;
  }
  CellCorners corners(const Nodes<D>& nodes, int node, const Mat<double, D>& deformation) const;
  SolidCell cell(const Nodes<D>& nodes, int node, const CellPose<D>& pose) const;
  /// With the poses of all nodes.
  SolidCell cell(const Nodes<D>& nodes, const Patch& patch,
                 std::span<const CellPose<D>> poses) const {
    return cell_of(patch, corners_of(patch, [&](int i) {
                     return resized<3>(nodes.reference.template vec<D>(i) + poses[i].displacement);
                   }));
  }

 private:
  NodeOrigin origin_of(const Nodes<D>& nodes, int node) const {
    return {resized<3>(nodes.reference.template vec<D>(node)), nodes.cell[node]};
  }

  std::vector<const ElementTerm<D>*> elements_;
  std::shared_ptr<const Patches> patches_;
  std::vector<std::uint8_t> outer_;
  double reach_ = 0;
  /// For each body.
  std::vector<std::unique_ptr<CellShapes>> shapes_;
  std::vector<double> thicknesses_;
  /// For each node.
  std::vector<int> bodies_;
  std::vector<int> first_facet_;
  std::vector<Facet> facets_;
};

}  // namespace shardwave
