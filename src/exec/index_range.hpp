/// Many short lists in one flat array. Each list is known by its range of indices, which stays
/// valid when the array grows or is copied to another device.
#pragma once

#include <span>
#include <vector>

namespace shardwave {

/// The indices from `begin` up to, but not including, `end`.
struct IndexRange {
  constexpr int size() const { return end - begin; }
  constexpr bool empty() const { return begin == end; }

  /// The entries of a flat array that lie in this range.
  template <class T>
  constexpr std::span<T> of(T* array) const {
    return {array + begin, array + end};
  }

  int begin = 0;
  int end = 0;
};

/// Adds a list to the end of a flat array, and returns where it lies.
template <class T, class List>
IndexRange append_list(std::vector<T>& array, const List& list) {
  const auto begin = static_cast<int>(array.size());
  array.insert(array.end(), list.begin(), list.end());
  return {begin, static_cast<int>(array.size())};
}

}  // namespace shardwave
