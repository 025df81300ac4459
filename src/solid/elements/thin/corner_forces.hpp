/// Adds the forces at the corners of elements to their primary nodes, in one order on any threads.
#pragma once

#include "exec/index_lists.hpp"
#include "solid/nodes/nodes.hpp"

namespace shardwave {

class CornerForces {
 public:
  /// Lists the corners anew if the primary nodes have changed. `corners(visit)` calls
  /// visit(node, place) for each, where `place` is that of its first value. Returns whether it did.
  template <class Corners>
  bool follow(const Nodes<3>& nodes, const Corners& corners) {
    if (std::exchange(grouping_, nodes.grouping) == nodes.grouping) return false;
    places_ = IndexLists(nodes.all_slots, [&](const auto& add) {
      corners([&](int node, int place) { add(nodes.primary[node], place); });
    });
    nodes_.clear();
    for (int i = 0; i < nodes.all_slots; ++i) {
      if (!places_[i].empty()) nodes_.push_back(i);
    }
    return true;
  }

  /// Subtracts the forces with which the elements resist. A corner's `freedoms` values lie `stride`
  /// apart.
  template <int freedoms, int stride>
  void subtract(const double* values, NodeArray& force) const {
    parallel_for_each(std::ssize(nodes_), [&](int n) {
      const int i = nodes_[n];
      Vec<double, freedoms> sum{};
      for (const int place : places_[i]) {
#pragma GCC unroll 9
        for (int k = 0; k < freedoms; ++k) sum[k] += values[place + k * stride];
      }
#pragma GCC unroll 9
      for (int k = 0; k < freedoms; ++k) force[k][i] -= sum[k];
    });
  }

 private:
  /// The primary nodes that have any corner, and for every node the places of those.
  std::vector<int> nodes_;
  IndexLists places_;
  int grouping_ = -1;
};

}  // namespace shardwave
