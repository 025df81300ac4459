/// Finds what a tie joins. It works on one list of nodes, with the patches between them.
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
  /// For a node of shells or beams, the place of the first node at its vertex. In a solid, −1.
  int home = -1;
};

/// The nodes of `patches` are places in `nodes`.
std::vector<Link> find_links(const Tie& tie, std::span<const TiedNode> nodes,
                             const Patches& patches);

}  // namespace shardwave
