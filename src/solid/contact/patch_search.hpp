/// Finds the points and patches, and the edges, that could touch before they have moved much
/// further. A pair belongs to the rank of its patch, or of its first edge; other ranks lend it the
/// points and edges that are near.
#pragma once

#include "parallel/partition.hpp"
#include "solid/surface.hpp"

namespace shardwave {

/// A point between two nodes, and a patch or an edge that it may touch.
struct PatchPair {
  /// The point's two, and the patch's four.
  std::array<int, 6> nodes;
  /// It orders the pairs of all ranks.
  std::array<std::int64_t, 2> key;
  /// Along the point's two. Negative if they are an edge, whose nearest point it is.
  double share;
  double reach;
  int corners;
  bool of_two_bodies;
};

/// The share along the first of two segments at which it is nearest to the second.
double nearest_share(const std::array<Point, 4>& ends);

class PatchSearch {
 public:
  /// Collective. `patches` must outlive it.
  PatchSearch(const Nodes<3>& nodes, const Patches& patches, const SolidSpec& spec);

  /// Of Verlet's neighbour list: pairs are found up to this far beyond their reach.
  double skin() const { return skin_; }

  /// Collective. `active` is 1 for the nodes that count as points, ghosts included. The pairs'
  /// nodes are references as NodeCopies takes them, with the ids that it returns.
  std::vector<std::int64_t> find(const Nodes<3>& nodes, const double* active,
                                 std::vector<PatchPair>& pairs) const;

 private:
  /// The material of a body around a point, at the start.
  struct Slab {
    int body;
    double radius;
    /// Along which a shell has that radius. It is zero for what is round.
    Point normal;
  };

  /// The two nodes of a point or an edge.
  struct Ends {
    /// Slots, until it is lent to another rank.
    std::array<int, 2> nodes;
    std::array<std::int64_t, 2> ids;
    /// It orders the points, or the edges, of all ranks.
    std::int64_t key;
    Slab slab;
  };

  /// A node, or a point along a beam.
  struct Probe : Ends {
    /// The ids of the first nodes at the two vertices.
    std::array<std::int64_t, 2> vertices;
    double share;
    Point start;
    Point position;
  };

  /// A side of a patch.
  struct Edge : Ends {
    std::array<Point, 2> starts;
    std::array<Point, 2> positions;
    /// Whether it stands out before anything tears.
    bool from_start;
  };

  /// A side of one of this rank's patches.
  struct Side {
    int patch;
    int side;
    bool from_start;
  };

  static Slab slab_of(const Nodes<3>& nodes, const Patch& patch);
  void find_normals(const Nodes<3>& nodes);
  void find_sides(const Nodes<3>& nodes);

  /// Collective: appends the items of other ranks that lie within `reach` of this rank's `points`,
  /// of which the first are those of `items`.
  template <class Item>
  static void borrow(const Nodes<3>& nodes, std::span<const Point> points, double reach,
                     std::vector<Item>& items, std::vector<std::int64_t>& foreign);

  std::vector<Probe> list_probes(const Nodes<3>& nodes, const double* active) const;
  /// 0 if the two never touch. `start` has the patch's corners at time 0.
  double reach_between(const Nodes<3>& nodes, const Probe& probe, const Patch& patch,
                       const std::array<Point, 4>& start, const Point& normal) const;
  /// The same for two bodies, from a point `start` of the first that starts `gap` from the second.
  double reach_of_two_bodies(const Slab& first, const Slab& second, const Point& start,
                             const Point& gap) const;
  void add_point_pairs(const Nodes<3>& nodes, const double* active,
                       std::vector<std::vector<PatchPair>>& found,
                       std::vector<std::int64_t>& foreign) const;

  std::vector<Edge> list_open_edges(const Nodes<3>& nodes, const double* active) const;
  std::optional<PatchPair> pair_of(const Nodes<3>& nodes, const Edge& one, const Edge& other) const;
  void add_edge_pairs(const Nodes<3>& nodes, const double* active,
                      std::vector<std::vector<PatchPair>>& found,
                      std::vector<std::int64_t>& foreign) const;

  const Patches& patches_;
  /// Those that never let go.
  std::vector<Tie> ties_;
  /// For each node, as in Slab.
  std::vector<Point> normals_;
  std::vector<Side> sides_;
  double skin_ = 0;
  /// On all ranks.
  std::int64_t patch_count_ = 0;
};

template <class Item>
void PatchSearch::borrow(const Nodes<3>& nodes, std::span<const Point> points, double reach,
                         std::vector<Item>& items, std::vector<std::int64_t>& foreign) {
  if (rank_count() == 1) return;
  const std::vector<std::vector<int>> near =
      points_near_ranks(points, max(max_over_ranks(reach), 1e-9));
  std::vector<std::vector<Item>> lent(rank_count());
  for (int rank = 0; rank < rank_count(); ++rank) {
    for (const int n : near[rank]) {
      if (n < std::ssize(items)) lent[rank].push_back(items[n]);
    }
  }
  for (Item item : exchange_items(lent)) {
    for (int end = 0; end < 2; ++end) {
      item.nodes[end] = nodes.slot_of(item.ids[end]);
      if (item.nodes[end] >= 0) continue;
      item.nodes[end] = nodes.slots + static_cast<int>(foreign.size());
      foreign.push_back(item.ids[end]);
    }
    items.push_back(item);
  }
}

}  // namespace shardwave
