/// Copies of other ranks' nodes that are bonded to this rank's. They follow its own in memory.
///
/// Both ranks keep a pair that joins them, and advance it alike. Only the copy on the rank of the
/// node with the lower id pulls; the other is passive.
#pragma once

#include <span>
#include <vector>

#include "parallel/halo.hpp"
#include "solid/elements/peridynamic/bond_table.hpp"

namespace shardwave {

/// What a node is known by, on any rank.
template <int D>
struct Site {
  std::int64_t id = -1;
  Vec<double, D> start{};
  double spacing = 0;
};

/// A NodePart, as far as bonds go. That of a fixed body has an empty range.
struct BondedPart {
  NodeRange range;
  int body = 0;
  std::int64_t first_id = 0;
  bool fixed = false;
};

/// All members that change something are collective.
template <int D>
struct Ghosts {
  Ghosts() = default;
  /// Those within `horizon` spacings of `own` nodes, which are at component `position` of `fields`.
  Ghosts(std::span<const Site<D>> own, std::span<const BondedPart> parts, const NodeArray& fields,
         int position, double horizon);

  /// Of own nodes and ghosts, with padding.
  int slots() const { return static_cast<int>(sites.size()); }

  /// Gives each ghost its node's values.
  template <int count>
  void copy(NodeArray& fields, int at) const {
    halo.refresh([&](int i) { return fields.vec<count>(i, at); },
                 [&](int i, const Vec<double, count>& values) { fields.at(i).set(at, values); });
  }
  template <class T>
  void copy(std::vector<T>& values) const {
    halo.refresh([&](int i) { return values[i]; },
                 [&](int i, const T& value) { values[i] = value; });
  }

  /// Moves what the ghosts' shadows hold to their nodes'.
  template <int count>
  void fold(const Shadows& shadows, NodeArray& values) const {
    using Sum = Vec<double, count>;
    halo.fold(
        [&](int i) {
          Sum sum{};
          for (int k = shadows.start[i / block_size]; k < shadows.start[i / block_size + 1]; ++k) {
            const int from = shadows.firsts[k] + i % block_size;
            sum += values.vec<count>(from);
            values.at(from).set(0, Sum{});
          }
          return sum;
        },
        [&](int i, const Sum& sum) { values.at(shadows.first_of(i)).add(0, sum); });
  }

  /// For own nodes, and then ghosts.
  std::vector<Site<D>> sites;
  /// The ghosts of each part.
  std::vector<NodeRange> ranges;
  Halo halo;
};

}  // namespace shardwave
