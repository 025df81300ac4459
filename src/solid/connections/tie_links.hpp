/// Finds the links of a tie. The search is serial, on one list of nodes and their patches.
#pragma once

#include "solid/connections/connection.hpp"
#include "solid/nodes/patches.hpp"

namespace shardwave {

struct TiedNode {
  std::int64_t id = 0;
  Point start{};
  double spacing = 0;
  double radius = 0;
  int body = 0;
  /// For a shell or beam node, the index of the first node at its vertex. It is −1 in a solid.
  int home = -1;
};

/// The node numbers in `patches` are indices into `nodes`.
std::vector<Link> find_links(const Tie& tie, std::span<const TiedNode> nodes,
                             const Patches& patches);

}  // namespace shardwave
