/// A union-find structure, in which each set is identified by its lowest item.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace shardwave {

class DisjointSets {
 public:
  explicit DisjointSets(std::size_t count) : parents_(count) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  int root(int item) {
    while (parents_[item] != item) item = parents_[item] = parents_[parents_[item]];
    return item;
  }

  void join(int a, int b) {
    const auto [low, high] = std::minmax({root(a), root(b)});
    parents_[high] = low;
  }

 private:
  std::vector<int> parents_;
};

}  // namespace shardwave
