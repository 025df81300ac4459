/// The neighbour list of node contact: the pairs that could touch before the next search.
///
/// Only exposed nodes count: those on a surface, those with damage, and those of fixed bodies.
/// Nearby nodes of other ranks are copied here as visitors. A pair belongs to the rank of its lower
/// id.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "parallel/halo.hpp"
#include "solid/nodes/impulse_rows.hpp"
#include "solid/surface.hpp"

namespace shardwave {

struct ContactPairs {
  /// Indices into the exposed nodes; `first` has the lower id. Both lists are padded to a whole
  /// block with pairs of zero reach.
  std::vector<int> first;
  std::vector<int> second;
  /// The distance beyond which each pair does not touch.
  std::vector<double> reach;
};

/// What contact needs of a node in each step.
template <int D>
struct ContactNode {
  std::int64_t id = 0;
  Vec<double, D> position{};
  Vec<double, D> velocity{};
};

/// `update` and `serialize` are collective.
template <int D>
class ContactCandidates {
 public:
  ContactCandidates(const Nodes<D>& nodes, std::shared_ptr<const Surface<D>> surface,
                    const Point& period);

  /// Predicts where the exposed nodes will be after `dt`, and rebuilds the list if it is out of
  /// date.
  void update(const Nodes<D>& nodes, double dt);

  void serialize(const Archive& archive, const Nodes<D>& nodes);

  /// The exposed nodes are this rank's own, and then the visitors.
  int own_count() const { return static_cast<int>(exposed_.size()); }
  ContactNode<D> node(const Nodes<D>& nodes, int n) const {
    if (n >= own_count()) return visitors_[n - own_count()];
    const int i = exposed_[n];
    return {nodes.id[i], nodes.position(i), nodes.velocity.template vec<D>(i)};
  }
  NodeRef ref(int n) const {
    return n < own_count() ? exposed_[n] : foreign_node_ref(traits_[n].id);
  }
  bool of_two_bodies(int first, int second) const {
    return traits_[first].body != traits_[second].body;
  }

  std::span<const Vec<double, D>> ahead() const { return ahead_; }
  const ContactPairs& pairs() const { return pairs_; }
  const Vec<double, D>& period() const { return period_; }

  /// Two exposed nodes touch when `apart` is no longer than `reach`: their mean spacing, or less if
  /// they started closer.
  struct Approach {
    Vec<double, D> apart;
    double reach;
  };
  /// `offset` runs from the centre of the first node to that of the second.
  Approach approach(int first, int second, const Vec<double, D>& offset) const;

 private:
  /// The skin of the Verlet list, in spacings. It affects the cost, and not which nodes touch.
  static constexpr double skin = 0.7;

  /// What a search needs of a node.
  struct Traits {
    std::int64_t id;
    Vec<double, D> start;
    double spacing;
    double damage;
    int body;
    int piece;
    bool mobile;
  };

  /// Predicts the positions after `dt`. Returns whether a node has moved by over half the skin.
  bool look_ahead(const Nodes<D>& nodes, double dt);
  void search(const Nodes<D>& nodes);
  void invite_visitors(const Nodes<D>& nodes);
  void follow_visitors(const Nodes<D>& nodes, double dt);
  bool can_touch(const Nodes<D>& nodes, int first, int second) const;
  void set_pairs(std::span<const std::pair<int, int>> found);

  /// A coarse node meets a much finer one as a rounded cube. This is half the side of its flat
  /// faces, or 0 where both are spheres.
  double flat_half_width(int first, int second) const;
  /// The shortest periodic image of `offset`.
  Vec<double, D> wrapped(Vec<double, D> offset) const;
  /// The points within one period, and then copies of those that `reach` takes
  /// across a periodic boundary. `sources` gets the exposed node of each.
  std::vector<Vec<double, D>> with_copies(std::span<const Vec<double, D>> points, double reach,
                                          std::vector<int>& sources) const;

  std::shared_ptr<const Surface<D>> surface_;
  Vec<double, D> period_;

  double widest_;
  std::vector<int> exposed_;
  std::vector<Vec<double, D>> searched_at_;
  std::vector<ContactNode<D>> visitors_;
  Halo halo_;
  /// The traits of this rank's exposed nodes, and then of the visitors.
  std::vector<Traits> traits_;
  std::vector<Vec<double, D>> ahead_;
  ContactPairs pairs_;
  std::int64_t broken_at_search_ = -1;
  int steps_since_search_ = 0;
};

}  // namespace shardwave
