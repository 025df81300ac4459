/// Copies of other ranks' nodes that are bonded to this rank's. They follow its own in memory.
///
/// Both ranks keep a pair that joins them, and advance it in the same way. Only the copy on the
/// rank of the node with the lower id applies force; the other is passive.
#pragma once

#include <span>
#include <vector>

#include "parallel/halo.hpp"
#include "solid/elements/peridynamic/bond_table.hpp"

namespace shardwave {

/// The data that identify a node on any rank.
template <int D>
struct Site {
  std::int64_t id = -1;
  Vec<double, D> start{};
  double spacing = 0;
};

/// What the bonds need of a NodePart. The range is empty for a fixed body.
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
  /// Finds the ghosts within `horizon` spacings of the `own` nodes, whose coordinates start at
  /// component `position` of `fields`.
  Ghosts(std::span<const Site<D>> own, std::span<const BondedPart> parts, const NodeArray& fields,
         int position, double horizon);

  /// The number of slots of own nodes and ghosts, with padding.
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

  /// Adds the sums in the ghosts' shadows to their owners' shadows, and clears them.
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

  /// The sites of own nodes, followed by those of ghosts.
  std::vector<Site<D>> sites;
  /// The ghosts of each part.
  std::vector<NodeRange> ranges;
  Halo halo;
};

}  // namespace shardwave
