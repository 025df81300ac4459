/// The nodes of a large solid, merged into as many as a page can hold.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "render/frame_arrays.hpp"

namespace shardwave {

/// The nodes of one body that start in one cell of a grid are a cluster. If there is room for all
/// the nodes, each is its own.
class NodeClusters {
 public:
  NodeClusters(const SolidArrays& first, int dimension, std::size_t most);

  std::size_t size() const { return places.size(); }

  /// Returns the largest value in each cluster, so that a thin crack still shows. For vectors it is
  /// the largest length.
  std::vector<float> largest(std::span<const float> values) const;
  std::vector<float> largest(std::span<const FloatVector> vectors) const;
  /// Returns the vector of each cluster's first node. A mean could put the cluster in the gap
  /// between two fragments.
  std::vector<FloatVector> leading(std::span<const FloatVector> vectors) const;

  /// The initial position of each cluster, relative to the first node, and its width.
  std::vector<std::array<float, 4>> places;
  Point origin{};

 private:
  /// Groups the nodes into cells of this size. Returns false as soon as there are more than `most`
  /// clusters.
  bool group(const SolidArrays& first, double cell, std::size_t most);

  std::vector<std::uint32_t> cluster_of_;
  std::vector<std::size_t> leaders_;
};

}  // namespace shardwave
