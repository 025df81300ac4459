/// Which nodes are bonded to which: the families of the paper's (11).
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "solid/elements/peridynamic/influence.hpp"
#include "solid/nodes/nodes.hpp"

namespace shardwave {

/// For each node, its neighbours in ascending order. j lists i whenever i lists j.
struct FamilyLists {
  std::vector<std::int64_t> start;
  std::vector<int> neighbors;

  std::span<const int> of(int node) const {
    return {neighbors.data() + start[node], neighbors.data() + start[node + 1]};
  }
};

/// Drops the entries for which keep(i, place of the entry) is false. It runs on several threads.
void filter_entries(FamilyLists& families, const std::function<bool(int, std::int64_t)>& keep);

/// Bonds each of a body's `members` to the others inside its horizon, but no two that both come at
/// or after `own_slots`. The coordinates are in `fields`, from component `position` on.
template <int D>
FamilyLists find_families(const NodeArray& fields, int position, std::span<const double> spacing,
                          std::span<const std::vector<int>> members, int own_slots,
                          const Influence& influence);

}  // namespace shardwave
