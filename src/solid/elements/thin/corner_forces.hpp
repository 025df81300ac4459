/// Adds the forces at elements' corners to their primary nodes, in a fixed order on any threads.
#pragma once

#include "exec/index_lists.hpp"
#include "solid/nodes/nodes.hpp"

namespace shardwave {

class CornerForces {
 public:
  /// Rebuilds the list of corners if the primary nodes have changed, and returns whether it did.
  /// `corners(visit)` calls visit(node, place) for each corner, with the index of its first value.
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

  /// Subtracts the internal forces. A corner's `freedoms` values lie `stride` apart.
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
  /// The primary nodes that have a corner, and for every node the indices of its corners' values.
  std::vector<int> nodes_;
  IndexLists places_;
  int grouping_ = -1;
};

}  // namespace shardwave
