/// Gauss–Seidel sweeps over constraints on the mid-step velocities of a few nodes each, in threads
/// and across ranks. Contact of every kind, and the stops of shells, are solved by it.
///
/// A few rows are swept in the order of their keys, however the nodes are divided. Many are sorted
/// into a binary tree of boxes, each into the smallest box that holds all its nodes. The boxes of
/// one depth share no node, so threads sweep them side by side, from the leaves to the root. Then
/// every rank sweeps the rows between ranks. So no result depends on the threads.
#pragma once

#include <algorithm>
#include <bit>

#include "exec/index_lists.hpp"
#include "math/median_tree.hpp"
#include "solid/nodes/nodes.hpp"

namespace shardwave {

/// A primary node: its slot if it is this rank's, and otherwise −1 − its id.
using NodeRef = std::int64_t;

inline NodeRef foreign_node_ref(std::int64_t id) { return -1 - id; }

template <int D>
NodeRef node_ref(const Nodes<D>& nodes, int node) {
  return nodes.is_ghost(node) ? foreign_node_ref(nodes.id[node]) : node;
}

/// What every kind of row starts with. A node may fill several places.
template <int N>
struct ImpulseRow {
  std::array<NodeRef, N> nodes{};
  /// It orders the rows of all ranks.
  std::array<std::int64_t, 2> key{};
};

/// The work that impulses have done, on one rank.
struct ImpulseWork {
  void operator+=(const ImpulseWork& other) {
    on_nodes += other.on_nodes;
    of_constraints += other.of_constraints;
  }

  double on_nodes = 0;
  /// By the constraints that take what their nodes do not.
  double of_constraints = 0;
};

/// Where an impulse comes from, which decides where it is recorded.
enum class ImpulseSource { own_body, other_body, support };

/// The sizes of the impulses in one sweep.
struct SweepSizes {
  void operator+=(const SweepSizes& other) {
    sum += other.sum;
    largest = max(largest, other.largest);
  }

  double sum = 0;
  double largest = 0;
};

/// The constructor and `sweep` are collective.
template <int D, class Row>
class ImpulseRows {
 public:
  using Vector = Vec<double, D>;

  /// This rank's nodes, as a row sees them.
  struct OwnMotion {
    SHARDWAVE_INLINE Vector velocity(NodeRef node) const {
      return nodes.velocity.template vec<D>(node);
    }
    SHARDWAVE_INLINE Vector inverse_mass(NodeRef node) const {
      return nodes.inverse_mass.template vec<D>(node);
    }

    void push(NodeRef node, const Vector& impulse, ImpulseSource source = ImpulseSource::own_body) {
      const auto i = static_cast<int>(node);
      if (source == ImpulseSource::support) {
        work.on_nodes += nodes.add_support_impulse(i, impulse, dt);
        return;
      }
      work.on_nodes += nodes.add_impulse(i, impulse, dt);
      if (source == ImpulseSource::other_body) nodes.contact_impulse.at(i).add(0, impulse);
      for (int k = 0; k < D && nodes.constrained[i] != 0; ++k) {
        if (nodes.inverse_mass[k][i] == 0) work.of_constraints -= impulse[k] * nodes.velocity[k][i];
      }
    }

    Nodes<D>& nodes;
    double dt;
    ImpulseWork work{};
  };

  /// Copies of the nodes of the rows that all ranks sweep. Each rank pushes its own nodes too.
  struct SharedMotion {
    SHARDWAVE_INLINE Vector velocity(NodeRef node) const { return copies[node][0]; }
    SHARDWAVE_INLINE Vector inverse_mass(NodeRef node) const { return copies[node][1]; }

    void push(NodeRef node, const Vector& impulse, ImpulseSource source = ImpulseSource::own_body) {
      for (int k = 0; k < D; ++k) copies[node][0][k] += copies[node][1][k] * impulse[k];
      if (slots[node] >= 0) own.push(slots[node], impulse, source);
    }

    OwnMotion own;
    std::span<const int> slots;
    std::vector<Vec<Vector, 2>> copies;
  };

  /// `nodes` and `rows` must outlive it.
  ImpulseRows(Nodes<D>& nodes, std::span<Row> rows, double dt)
      : nodes_(nodes), dt_(dt), rows_(rows), total_(sum_over_ranks(std::ssize(rows))) {
    if (total_ == 0) return;
    const auto disorder = ordered_sum<int>(
        std::max<std::int64_t>(std::ssize(rows) - 1, 0), few, [&](int begin, int end) {
          return std::ranges::is_sorted(rows.subspan(begin, end + 1 - begin), {}, &Row::key) ? 0
                                                                                             : 1;
        });
    if (disorder > 0) std::ranges::stable_sort(rows, {}, &Row::key);
    std::vector<int> boxes(rows.size(), root);
    if (rank_count() > 1) share_rows(boxes);
    if (total_ > few && !rows.empty()) find_boxes(boxes);
    boxes_ = IndexLists(2 * leaves_, [&](const auto& add) {
      for (int n = 0; n < std::ssize(boxes); ++n) {
        if (boxes[n] != shared) add(boxes[n], n);
      }
    });
  }

  /// On all ranks.
  bool empty() const { return total_ == 0; }
  const ImpulseWork& work() const { return work_; }

  /// Calls solve(row, motion) on every row, which returns the size of the impulse that it gave.
  /// Returns those sizes on all ranks together.
  template <class Solve>
  SweepSizes sweep(const Solve& solve, bool backward = false) {
    struct Tally {
      void operator+=(const Tally& other) {
        sizes += other.sizes;
        work += other.work;
      }

      SweepSizes sizes;
      ImpulseWork work;
    };
    const auto run = [&](std::size_t count, const auto& row_at, auto& motion) {
      SweepSizes sizes;
      for (std::size_t n = 0; n < count; ++n) {
        const double size = solve(row_at(backward ? count - 1 - n : n), motion);
        sizes += {size, size};
      }
      return sizes;
    };
    Tally tally;
    for (int first = leaves_; first >= root; first /= 2) {
      tally += ordered_sum<Tally>(first, 1, [&](int box, int /*end*/) {
        const std::span<const int> own = boxes_[first + box];
        OwnMotion motion{nodes_, dt_};
        const SweepSizes sizes = run(
            own.size(), [&](std::size_t n) -> Row& { return rows_[own[n]]; }, motion);
        return Tally{sizes, motion.work};
      });
    }
    tally.sizes = sum_over_ranks(tally.sizes);
    if (!shared_.empty()) {
      SharedMotion motion = copy_shared_nodes();
      tally.sizes += run(
          shared_.size(), [&](std::size_t n) -> Row& { return shared_[n]; }, motion);
      tally.work += motion.own.work;
    }
    work_ += tally.work;
    return tally.sizes;
  }

  /// Calls visit(row) for each row, on one rank alone.
  template <class Visit>
  void for_each_once(const Visit& visit) const {
    for (int box = root; box < 2 * leaves_; ++box) {
      for (const int n : boxes_[box]) visit(rows_[n]);
    }
    if (rank_index() == 0) std::ranges::for_each(shared_, visit);
  }

 private:
  /// With no more rows than this, a sweep takes less time than sorting them would save.
  static constexpr std::int64_t few = 4096;

  /// The tree lies in an array: the halves of box n are 2n and 2n + 1.
  static constexpr int root = 1;
  /// In place of a box, for a row that has gone to `shared_`.
  static constexpr int shared = -1;

  /// Gives every rank the rows that have another's nodes or, if there are only a few, all rows.
  void share_rows(std::span<int> boxes) {
    parallel_for_each(std::ssize(rows_), [&](int n) {
      if (std::ranges::min(rows_[n].nodes) < 0) boxes[n] = shared;
    });
    if (!on_any_rank(std::ranges::count(boxes, shared) > 0)) return;
    if (total_ <= few) std::ranges::fill(boxes, shared);
    for (std::size_t n = 0; n < rows_.size(); ++n) {
      if (boxes[n] == shared) shared_.push_back(rows_[n]);
    }
    for (Row& row : shared_) {
      for (NodeRef& node : row.nodes) node = node < 0 ? foreign_node_ref(node) : nodes_.id[node];
    }
    shared_ = concatenate_ranks(shared_);
    std::ranges::stable_sort(shared_, {}, &Row::key);
    std::vector<std::int64_t> ids;
    for (const Row& row : shared_) ids.insert(ids.end(), row.nodes.begin(), row.nodes.end());
    std::ranges::sort(ids);
    ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
    for (Row& row : shared_) {
      for (NodeRef& node : row.nodes) node = std::ranges::lower_bound(ids, node) - ids.begin();
    }
    for (const std::int64_t id : ids) shared_slots_.push_back(nodes_.slot_of(id));
  }

  SharedMotion copy_shared_nodes() const {
    const OwnMotion own{nodes_, dt_};
    std::vector<Vec<Vector, 2>> copies(shared_slots_.size());
    for (std::size_t n = 0; n < copies.size(); ++n) {
      if (const int i = shared_slots_[n]; i >= 0)
        copies[n] = {own.velocity(i), own.inverse_mass(i)};
    }
    return {own, shared_slots_, sum_each_over_ranks(std::move(copies))};
  }

  void find_boxes(std::span<int> boxes) {
    constexpr std::int64_t rows_per_leaf = 4 * few;
    constexpr std::size_t samples_per_leaf = 32;
    leaves_ = static_cast<int>(std::bit_ceil<std::size_t>(2 + rows_.size() / rows_per_leaf));
    std::vector<Point> samples(leaves_ * samples_per_leaf);
    for (std::size_t n = 0; n < samples.size(); ++n) {
      const NodeRef node = rows_[n * rows_.size() / samples.size()].nodes[0];
      samples[n] = resized<3>(nodes_.position(static_cast<int>(std::max<NodeRef>(node, 0))));
    }
    const MedianTree tree(samples, leaves_);
    std::vector<int> leaf_of(nodes_.slots);
    parallel_for_each(nodes_.slots, [&](int node) {
      leaf_of[node] = tree.leaf_at(resized<3>(nodes_.position(node)));
    });
    parallel_for_each(std::ssize(rows_), [&](int n) {
      if (boxes[n] == shared) return;
      const int first = leaf_of[rows_[n].nodes[0]];
      unsigned differing = 0;
      for (const NodeRef node : rows_[n].nodes) differing |= leaf_of[node] ^ first;
      boxes[n] = first >> std::bit_width(differing);
    });
  }

  Nodes<D>& nodes_;
  double dt_;
  std::span<Row> rows_;
  std::int64_t total_;
  /// The rows of each box. They have this rank's nodes alone.
  IndexLists boxes_;
  int leaves_ = 1;
  /// Their nodes are places in `shared_slots_`, which has −1 for those of other ranks.
  std::vector<Row> shared_;
  std::vector<int> shared_slots_;
  ImpulseWork work_;
};

}  // namespace shardwave
