#include "report/node_clusters.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace shardwave {

NodeClusters::NodeClusters(const SolidArrays& first, int dimension, std::size_t most)
    : origin(first.position[0]), cluster_of_(first.count) {
  const std::span<const float> spacing = first.numbers("spacing");
  double cell = 0;
  if (first.count <= most) {
    leaders_.resize(first.count);
    std::iota(leaders_.begin(), leaders_.end(), 0);
    std::iota(cluster_of_.begin(), cluster_of_.end(), 0);
  } else {
    // The cells are a whole number of spacings wide, which keeps a lattice regular.
    const double step = std::max<double>(spacing[first.count / 2], 1e-12);
    double across = std::ceil(std::pow(1.0 * first.count / most, 1.0 / dimension));
    // However large the cells are, one body can reach into eight of them.
    const std::size_t fewest = 8 * (1 + static_cast<std::size_t>(std::ranges::max(first.body)));
    while (!group(first, across * step, std::max(most, fewest))) across = std::ceil(1.2 * across);
    cell = across * step;
  }

  std::vector<Point> sums(leaders_.size());
  std::vector<double> members(leaders_.size());
  for (std::size_t node = 0; node < first.count; ++node) {
    sums[cluster_of_[node]] += first.position[node] - origin;
    ++members[cluster_of_[node]];
  }
  for (std::size_t cluster = 0; cluster < sums.size(); ++cluster) {
    const auto mean = [&](int axis) {
      return static_cast<float>(sums[cluster][axis] / members[cluster]);
    };
    places.push_back({mean(0), mean(1), mean(2),
                      std::max(spacing[leaders_[cluster]], static_cast<float>(cell))});
  }
}

bool NodeClusters::group(const SolidArrays& first, double cell, std::size_t most) {
  using Key = std::array<double, 4>;
  const double half_spacing = first.numbers("spacing")[0] / 2;
  std::map<Key, std::uint32_t> clusters;
  auto latest = clusters.end();
  leaders_.clear();
  for (std::size_t node = 0; node < first.count; ++node) {
    const auto index = [&](int axis) {
      return std::floor((first.position[node][axis] - origin[axis] + half_spacing) / cell);
    };
    const Key key{1.0 * first.body[node], index(2), index(1), index(0)};
    if (latest == clusters.end() || latest->first != key) {
      latest = clusters.try_emplace(key, static_cast<std::uint32_t>(leaders_.size())).first;
    }
    if (latest->second == leaders_.size()) leaders_.push_back(node);
    if (leaders_.size() > most) return false;
    cluster_of_[node] = latest->second;
  }
  return true;
}

std::vector<float> NodeClusters::largest(std::span<const float> values) const {
  std::vector<float> peaks(size());
  for (std::size_t node = 0; node < values.size(); ++node) {
    peaks[cluster_of_[node]] = std::max(peaks[cluster_of_[node]], values[node]);
  }
  return peaks;
}

std::vector<float> NodeClusters::largest(std::span<const FloatVector> vectors) const {
  std::vector<float> lengths(vectors.size());
  std::ranges::transform(vectors, lengths.begin(), length_of);
  return largest(lengths);
}

std::vector<FloatVector> NodeClusters::leading(std::span<const FloatVector> vectors) const {
  std::vector<FloatVector> taken(size());
  std::ranges::transform(leaders_, taken.begin(), [&](std::size_t node) { return vectors[node]; });
  return taken;
}

}  // namespace shardwave
