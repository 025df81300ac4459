/// Values on nodes, one contiguous run for each component.
#pragma once

#include <cstddef>

#include "exec/aligned.hpp"
#include "math/tensor.hpp"

namespace shardwave {

/// Nodes are handled in blocks of this many, whatever the vector width.
inline constexpr int block_size = max_lanes;

/// The components of some consecutive nodes, read and written as `Real`s, however they are stored.
template <class Real, class Stored = double>
struct NodeView {
  Stored* first;
  std::ptrdiff_t stride;

  template <class T>
  static constexpr int components = sizeof(T) / (sizeof(Lane<Real>) * lanes<Real>);

  /// A number, vector or matrix whose components start at `component`.
  template <class T = Real>
  SHARDWAVE_INLINE T get(int component) const {
    if constexpr (std::is_same_v<T, Real>) {
      return load<Real>(first + component * stride);
    } else {
      using Entry = std::decay_t<decltype(T::entry[0])>;
      return make_vec<sizeof(T) / sizeof(Entry)>(
          [&](int i) { return get<Entry>(component + i * components<Entry>); });
    }
  }

  template <class T>
  SHARDWAVE_INLINE void set(int component, const T& value) const {
    if constexpr (std::is_same_v<T, Real>) {
      store_to(first + component * stride, value);
    } else {
#pragma GCC unroll 16
      for (const auto& entry : value.entry) {
        set(component, entry);
        component += components<std::decay_t<decltype(entry)>>;
      }
    }
  }

  template <class T>
  SHARDWAVE_INLINE void add(int component, const T& value) const {
    set(component, get<T>(component) + value);
  }
};

template <class Stored>
class NodeArrayOf {
 public:
  NodeArrayOf() = default;
  /// The values start at zero. The stride is an odd number of cache lines, so that components do
  /// not compete for a cache set.
  NodeArrayOf(int components, std::ptrdiff_t nodes)
      : stride_(round_up(nodes, 2 * per_cache_line<Stored>) + per_cache_line<Stored>),
        values_(components * stride_) {}

  Stored* operator[](int component) { return values_.data() + component * stride_; }
  const Stored* operator[](int component) const { return values_.data() + component * stride_; }
  std::ptrdiff_t stride() const { return stride_; }
  std::size_t bytes() const { return values_.size() * sizeof(Stored); }

  NodeView<double, Stored> at(std::ptrdiff_t node) { return {values_.data() + node, stride_}; }

  template <int N>
  SHARDWAVE_INLINE Vec<double, N> vec(std::ptrdiff_t node, int component = 0) const {
    return make_vec<N>([&](int k) -> double { return (*this)[component + k][node]; });
  }

 private:
  std::ptrdiff_t stride_ = 0;
  AlignedVector<Stored> values_;
};

using NodeArray = NodeArrayOf<double>;

}  // namespace shardwave
