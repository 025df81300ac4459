/// Sorts nodes into rows along an axis, to find thin parts and narrow gaps.
#pragma once

#include <algorithm>
#include <span>
#include <tuple>
#include <vector>

#include "math/hash.hpp"
#include "solid/nodes/nodes.hpp"

namespace shardwave {

struct RayNode {
  std::uint64_t ray;
  Point position;
  double spacing;
  int body;
};

/// The clear distance between two nodes of a ray.
inline double gap_between(const RayNode& before, const RayNode& after, int axis) {
  return after.position[axis] - before.position[axis] - (before.spacing + after.spacing) / 2;
}

/// Collective. Sorts the nodes of these bodies, as they start, into rays as wide as their largest
/// spacing. Calls visit(nodes) for each ray on one of the ranks, with the nodes in their order.
template <int D, class Visit>
void for_each_ray(const Nodes<D>& nodes, int first_body, int end_body, int axis,
                  const Visit& visit) {
  std::vector<RayNode> all;
  double width = 0;
  for (int b = first_body; b < end_body; ++b) {
    for (const int i : nodes.nodes_in(nodes.bodies[b])) {
      all.push_back({0, resized<3>(nodes.reference.template vec<D>(i)), nodes.spacing[i], b});
      width = max(width, nodes.spacing[i]);
    }
  }
  width = max_over_ranks(width);
  for (RayNode& node : all) {
    for (int k = 0; k < D; ++k) {
      // The offset keeps a lattice's rows off the borders between rays.
      if (k != axis)
        node.ray = mix_bits(node.ray + std::llround(node.position[k] / width + 0.2371));
    }
  }
  all = route(all, [](const RayNode& node) { return node.ray % rank_count(); });
  std::ranges::sort(all, {}, [&](const RayNode& node) {
    return std::tuple(node.ray, node.position[axis], node.body);
  });
  for (auto begin = all.begin(), end = begin; begin != all.end(); begin = end) {
    end =
        std::find_if(begin, all.end(), [&](const RayNode& node) { return node.ray != begin->ray; });
    visit(std::span<const RayNode>(begin, end));
  }
}

}  // namespace shardwave
