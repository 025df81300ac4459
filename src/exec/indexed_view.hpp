/// Some entries of a table, picked by a list of indices. The view owns neither.
#pragma once

#include <cstddef>
#include <span>

namespace shardwave {

template <class T>
struct IndexedView {
  struct Iterator {
    constexpr T& operator*() const { return table[*index]; }
    constexpr void operator++() { ++index; }
    constexpr bool operator==(const Iterator&) const = default;

    T* table;
    const int* index;
  };

  constexpr T& operator[](std::size_t n) const { return table[indices[n]]; }
  constexpr std::size_t size() const { return indices.size(); }
  constexpr bool empty() const { return indices.empty(); }
  constexpr Iterator begin() const { return {table, indices.data()}; }
  constexpr Iterator end() const { return {table, indices.data() + indices.size()}; }

  T* table = nullptr;
  std::span<const int> indices;
};

}  // namespace shardwave
