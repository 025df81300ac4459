/// A list of integers for each of many items, in two flat arrays (compressed sparse rows).
#pragma once

#include <numeric>
#include <span>
#include <vector>

namespace shardwave {

class IndexLists {
 public:
  IndexLists() = default;

  /// `for_each(add)` calls add(item, value) for each entry, in the same order both times that it is
  /// called. A list keeps that order.
  template <class ForEach>
  IndexLists(std::size_t items, const ForEach& for_each) : first_(items + 2) {
    for_each([&](int item, int /*value*/) { ++first_[item + 2]; });
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    values_.resize(first_.back());
    for_each([&](int item, int value) { values_[first_[item + 1]++] = value; });
  }

  std::span<const int> operator[](int item) const {
    return {values_.data() + first_[item], values_.data() + first_[item + 1]};
  }

 private:
  std::vector<int> first_;
  std::vector<int> values_;
};

}  // namespace shardwave
