/// Symmetry planes: a body that starts against a mirror is bonded to images of its own nodes.
///
/// An image moves as the reflection of its source node, and the forces on it are reflected back to
/// that node. Half of a pair that crosses a mirror lies beyond it, so the pair gets half its
/// volume.
#pragma once

#include <span>
#include <vector>

#include "solid/elements/peridynamic/ghosts.hpp"

namespace shardwave {

template <int D>
class Images {
 public:
  using Vector = Vec<double, D>;

  Images() = default;
  /// Collective. `members` lists the nodes of each body, and gains their images, which follow all
  /// other nodes.
  Images(std::span<const Site<D>> sites, std::span<const RigidWall> walls, double horizon,
         std::vector<std::vector<int>>& members);

  int first() const { return first_; }
  int end() const { return first_ + count(); }
  /// The number of slots of nodes and images, with padding.
  int slots() const { return round_up(first_ + count(), block_size) + block_size; }

  /// The node of which `node` is an image. A real node is its own source.
  int source(int node) const { return node < first_ ? node : images_[node - first_].source; }
  /// A bit for each side of the grid in which the node has been reflected.
  int mirrors(int node) const { return node < first_ ? 0 : images_[node - first_].mirrors; }
  /// Reflects a vector between an image and its source.
  Vector reflected(int node, const Vector& value) const {
    return node < first_ ? value : images_[node - first_].reflected(value);
  }
  /// The share of a pair with `node` that lies on the modelled side of the mirrors.
  double share(int node) const { return node < first_ ? 1 : 0.5; }

  /// These give each image its source's values, from component `at` on.
  void copy_numbers(NodeArray& fields, int at, int count) const;
  void copy_position(NodeArray& fields, int at) const;
  void copy_vector(NodeArray& fields, int at) const;
  void copy_tensor(NodeArray& fields, int at) const;

  /// Adds the sums in the images' shadows to their sources: a force, and `rows` rows of a tensor.
  void fold(const Shadows& shadows, NodeArray& values, int rows) const;

 private:
  struct Image {
    int source;
    Vector sign;
    Vector shift;
    int mirrors = 0;

    Vector reflected(const Vector& value) const {
      return make_vec<D>([&](int k) { return sign[k] * value[k]; });
    }
  };

  int count() const { return static_cast<int>(images_.size()); }

  int first_ = 0;
  std::vector<Image> images_;
};

}  // namespace shardwave
