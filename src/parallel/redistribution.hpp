/// Puts numbered items that lie anywhere among the ranks in order, with an even share on each.
#pragma once

#include <vector>

#include "parallel/ranks.hpp"

namespace shardwave {

/// Both members are collective.
class Redistribution {
 public:
  /// Each number below `total` is on one rank. An item is `length` values.
  Redistribution(const std::vector<std::int64_t>& numbers, std::int64_t total, int length = 1)
      : length_(length), share_(even_share(total)) {
    for (const std::int64_t number : numbers) owners_.push_back(even_owner(total, number));
    arrivals_ = route(numbers, [&](std::int64_t number) { return even_owner(total, number); });
  }

  /// Replaces this rank's items by its share.
  template <Sendable T>
  void apply(std::vector<T>& values) const {
    std::vector<std::vector<T>> outgoing(rank_count());
    for (std::size_t k = 0; k < values.size(); ++k) {
      outgoing[owners_[k / length_]].push_back(values[k]);
    }
    const std::vector<T> incoming = exchange_items(outgoing);
    values.resize(incoming.size());
    for (std::size_t k = 0; k < incoming.size(); ++k) {
      values[(arrivals_[k / length_] - share_.begin) * length_ + k % length_] = incoming[k];
    }
  }

 private:
  std::size_t length_;
  Share share_;
  std::vector<int> owners_;
  std::vector<std::int64_t> arrivals_;
};

}  // namespace shardwave
