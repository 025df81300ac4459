/// Gives the corners of separate facets shared nodes.
#pragma once

#include <array>
#include <cmath>
#include <map>
#include <vector>

#include "math/tensor.hpp"

namespace shardwave {

/// Merges corners that differ only by rounding to single precision into one node.
class NodeMerger {
 public:
  NodeMerger(std::vector<Point>& nodes, double grain) : nodes_(nodes), grain_(grain) {}

  int add(int surface, const Point& point) {
    const auto key_of = [&](int neighbour) {
      return std::array{std::llround(point[0] / grain_) + neighbour % 3,
                        std::llround(point[1] / grain_) + neighbour / 3 % 3,
                        std::llround(point[2] / grain_) + neighbour / 9,
                        static_cast<long long>(surface)};
    };
    for (int neighbour = 0; neighbour < 27; ++neighbour) {
      if (const auto found = known_.find(key_of(neighbour)); found != known_.end())
        return found->second;
    }
    nodes_.push_back(point);
    return known_[key_of(13)] = static_cast<int>(nodes_.size()) - 1;
  }

 private:
  std::vector<Point>& nodes_;
  double grain_;
  std::map<std::array<long long, 4>, int> known_;
};

}  // namespace shardwave
