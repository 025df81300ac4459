/// A working list of nodes from any rank, for connections and contact, which may join nodes that
/// no element does.
#pragma once

#include <algorithm>

#include "solid/nodes/nodes.hpp"

namespace shardwave {

/// This rank's own nodes come first, vertex by vertex. Members that move values are collective.
template <int D>
class NodeCopies {
 public:
  NodeCopies() = default;

  /// Collective. `for_each(visit)` must visit every reference to a node, and each is replaced by
  /// the node's index in the list. A reference is a slot, or `nodes.slots + n` for the node of
  /// another rank whose id is `foreign[n]`.
  template <class ForEach>
  NodeCopies(const Nodes<D>& nodes, std::span<const std::int64_t> foreign,
             const ForEach& for_each) {
    std::vector<int> places(nodes.slots + foreign.size(), -1);
    for_each([&](const int& node) { places[node] = 0; });
    std::vector<std::int64_t> ids;
    for (int node = 0; node < std::ssize(places); ++node) {
      if (places[node] < 0) continue;
      node < nodes.slots ? own_.push_back(node) : ids.push_back(foreign[node - nodes.slots]);
    }
    std::ranges::stable_sort(own_, {}, [&](int node) { return nodes.first_at_vertex[node]; });
    std::ranges::sort(ids);
    ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
    for (int n = 0; n < own_count(); ++n) places[own_[n]] = n;
    for (std::size_t n = 0; n < foreign.size(); ++n) {
      places[nodes.slots + n] =
          own_count() + static_cast<int>(std::ranges::lower_bound(ids, foreign[n]) - ids.begin());
    }
    for_each([&](int& node) { node = places[node]; });
    size_ = own_count() + static_cast<int>(ids.size());
    halo_ = nodes.halo_of(ids, own_count());
  }

  int size() const { return size_; }
  int own_count() const { return static_cast<int>(own_.size()); }

  /// Sets each value to get(slot), evaluated on the rank that owns the node.
  template <class Value, class Get>
  void gather(std::vector<Value>& values, const Get& get) const {
    values.resize(size_);
    parallel_for_each(own_count(), [&](int n) { values[n] = get(own_[n]); });
    halo_.refresh([&](int node) -> Value { return get(node); },
                  [&](int n, const Value& value) { values[n] = value; });
  }

  /// Calls use(slot, get(place)) on each node's own rank. It may write to the nodes at that vertex.
  template <class Get, class Use>
  void scatter(const Nodes<D>& nodes, const Get& get, const Use& use) const {
    parallel_by_vertex(
        own_count(), [&](int n) { return nodes.first_at_vertex[own_[n]]; },
        [&](int begin, int end) {
          for (int n = begin; n < end; ++n) use(own_[n], get(n));
        });
    halo_.fold(get, use);
  }

 private:
  std::vector<int> own_;
  int size_ = 0;
  Halo halo_;
};

}  // namespace shardwave
