/// Transposes a matrix in registers. Only kernel files include this.
#pragma once

#include <bit>
#include <cstring>
#include <utility>

#include "math/target.hpp"

namespace shardwave {

/// Interleaves the lower halves of two vectors, or their upper halves.
template <std::size_t half, class Vector, std::size_t... lane>
SHARDWAVE_INLINE Vector interleaved(const Vector& a, const Vector& b,
                                    std::index_sequence<lane...> /*lanes*/) {
  constexpr std::size_t width = sizeof...(lane);
  return __builtin_shufflevector(a, b, (lane / 2 + half * width / 2 + lane % 2 * width)...);
}

/// Both sizes are powers of 2. A pitch may exceed its row only where that is a pack long or more.
/// Each interleaving of a tile's two halves turns the bits of an entry's index by one place.
template <int rows, int columns, class Number>
SHARDWAVE_INLINE void transpose_numbers(const Number* from, int from_pitch, Number* to,
                                        int to_pitch) {
  constexpr int width = lanes<Pack<Number>>;
  constexpr int tall = rows < width ? rows : width;
  constexpr int wide = columns < width ? columns : width;
  constexpr int count = tall * wide / width;
  using Vector [[gnu::vector_size(width * sizeof(Number))]] = Number;
  for (int row = 0; row < rows; row += tall) {
    for (int column = 0; column < columns; column += wide) {
      Vector tile[count];
#pragma GCC unroll 16
      for (int v = 0; v < count; ++v)
        std::memcpy(&tile[v], from + (row + v * width / wide) * from_pitch + column,
                    sizeof(Vector));
      if constexpr (width > 1) {
#pragma GCC unroll 4
        for (int turned = 1; turned < tall; turned *= 2) {
          Vector next[count];
#pragma GCC unroll 16
          for (int v = 0; v < count / 2; ++v) {
            constexpr auto all = std::make_index_sequence<width>();
            next[2 * v] = interleaved<0>(tile[v], tile[v + count / 2], all);
            next[2 * v + 1] = interleaved<1>(tile[v], tile[v + count / 2], all);
          }
#pragma GCC unroll 16
          for (int v = 0; v < count; ++v) tile[v] = next[v];
        }
      }
#pragma GCC unroll 16
      for (int v = 0; v < count; ++v)
        std::memcpy(to + (column + v * width / tall) * to_pitch + row, &tile[v], sizeof(Vector));
    }
  }
}

}  // namespace shardwave
