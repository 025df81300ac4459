#include "solid/elements/peridynamic/lattice/node_order.hpp"

#include <algorithm>
#include <numeric>

#include "solid/nodes/node_array.hpp"

namespace shardwave {
namespace {

/// Numbers the planes normal to `axis` that contain nodes, and returns each node's plane.
std::vector<int> plane_numbers(std::span<const PlacedNode> nodes, int axis) {
  std::vector<int> order(nodes.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int i) { return nodes[i].position[axis]; });
  const double tolerance = 1e-3 * std::ranges::min(nodes, {}, &PlacedNode::spacing).spacing;
  std::vector<int> planes(nodes.size());
  int plane = 0;
  double start = nodes[order[0]].position[axis];
  for (const int i : order) {
    if (nodes[i].position[axis] > start + tolerance) {
      start = nodes[i].position[axis];
      ++plane;
    }
    planes[i] = plane;
  }
  return planes;
}

/// Returns false, and leaves the nodes as they are, if rows would be too short for the vectors.
bool order_in_rows(std::span<PlacedNode> nodes) {
  constexpr std::size_t shortest_mean_row = 4;
  const std::array planes{plane_numbers(nodes, 0), plane_numbers(nodes, 1),
                          plane_numbers(nodes, 2)};
  // A key is the layer, the row in the layer, the position in the row, and the node.
  using Key = std::array<int, 4>;
  std::vector<Key> best;
  std::size_t fewest_rows = nodes.size() / shortest_mean_row + 1;
  for (int along = 0; along < 3; ++along) {
    int across = (along + 1) % 3;
    int up = (along + 2) % 3;
    if (std::ranges::max(planes[up]) > std::ranges::max(planes[across])) std::swap(across, up);
    std::vector<Key> keys(nodes.size());
    for (int i = 0; i < std::ssize(nodes); ++i) {
      keys[i] = {planes[up][i], planes[across][i], planes[along][i], i};
    }
    std::ranges::sort(keys);
    std::size_t rows = 1;
    for (std::size_t n = 1; n < keys.size(); ++n) {
      if (keys[n][0] != keys[n - 1][0] || keys[n][1] != keys[n - 1][1]) ++rows;
    }
    if (rows >= fewest_rows) continue;
    fewest_rows = rows;
    best = std::move(keys);
  }
  const std::vector<PlacedNode> before(nodes.begin(), nodes.end());
  for (std::size_t n = 0; n < best.size(); ++n) nodes[n] = before[best[n][3]];
  return !best.empty();
}

/// Bisects the nodes recursively across their longest extent, at boundaries between blocks.
void order_in_clusters(std::span<PlacedNode> nodes) {
  const Point extent = make_vec<3>([&](int k) {
    const auto [low, high] =
        std::ranges::minmax(nodes, {}, [&](const PlacedNode& node) { return node.position[k]; });
    return high.position[k] - low.position[k];
  });
  const int axis = largest_axis(extent);
  std::ranges::stable_sort(nodes, {}, [&](const PlacedNode& node) { return node.position[axis]; });
  if (std::ssize(nodes) <= block_size) return;
  const int half = round_up(static_cast<int>(nodes.size() / 2), block_size);
  order_in_clusters(nodes.first(half));
  order_in_clusters(nodes.subspan(half));
}

}  // namespace

void order_nodes(std::span<PlacedNode> nodes) {
  if (!nodes.empty() && !order_in_rows(nodes)) order_in_clusters(nodes);
}

}  // namespace shardwave
