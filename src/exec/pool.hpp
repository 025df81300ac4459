/// The two parts of a pool: flat arrays that grow, and a list that hands out their rows.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>
#include <type_traits>
#include <utility>
#include <vector>

#include "exec/aligned.hpp"

namespace shardwave {

/// Hands out the numbers of rows from 0 on, and reuses those that come back.
class FreeList {
 public:
  int take() {
    if (free_.empty()) return rows_++;
    const int row = free_.back();
    free_.pop_back();
    return row;
  }
  void give_back(int row) { free_.push_back(row); }

  /// The number of rows that the pool's arrays must have.
  std::size_t rows() const { return rows_; }

 private:
  int rows_ = 0;
  std::vector<int> free_;
};

/// An array that starts on a cache line, and whose new entries are left uninitialised.
///
/// A std::vector holds both copies while it grows, which halves the largest grid that fits. This
/// grows with `realloc`, which moves a large array by remapping its pages.
template <class T>
class PoolArray {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  PoolArray() = default;
  PoolArray(PoolArray&& other) noexcept { swap(other); }
  PoolArray& operator=(PoolArray&& other) noexcept {
    swap(other);
    return *this;
  }
  ~PoolArray() { std::free(memory_); }

  /// Makes room for `count` entries, keeps the present ones, and returns their new address.
  T* reserve(std::size_t count) {
    if (count * sizeof(T) > bytes_) grow(count * sizeof(T));
    return reinterpret_cast<T*>(memory_ + offset_);
  }

 private:
  static constexpr std::size_t line = per_cache_line<std::byte>;

  void grow(std::size_t needed) {
    // Below this size glibc may copy an array, so it doubles. Above it, spare room is kept small.
    constexpr std::size_t always_remapped = 32 << 20;
    const std::size_t bytes = needed + (needed < always_remapped ? needed : needed / 16);
    auto* memory = static_cast<std::byte*>(std::realloc(memory_, bytes + line));
    if (memory == nullptr) throw std::bad_alloc();
    const std::size_t offset = -reinterpret_cast<std::uintptr_t>(memory) % line;
    if (offset != offset_) std::memmove(memory + offset, memory + offset_, bytes_);
    memory_ = memory;
    offset_ = offset;
    bytes_ = bytes;
  }

  void swap(PoolArray& other) noexcept {
    std::swap(memory_, other.memory_);
    std::swap(offset_, other.offset_);
    std::swap(bytes_, other.bytes_);
  }

  std::byte* memory_ = nullptr;
  /// The distance from `memory_` to the first cache line.
  std::size_t offset_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace shardwave
