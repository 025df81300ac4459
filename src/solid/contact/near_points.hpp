/// Finds the points that lie near each other, by sorting them into cubes. Contact does this every
/// few steps, for which building and searching a tree takes several times too long.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "exec/loops.hpp"
#include "math/tensor.hpp"

namespace shardwave {

/// Returns the pairs (a, b) within `radius` of each other for which keep(a, b) is true, in an order
/// that does not depend on the thread count. `keep` may also be called for pairs further apart.
template <int D, class Keep>
std::vector<std::pair<int, int>> near_pairs(std::span<const Vec<double, D>> points, double radius,
                                            const Keep& keep) {
  constexpr int bits = 20;
  constexpr std::int64_t side = std::int64_t{1} << bits;
  constexpr int grain = 1024;
  std::vector<std::pair<std::int64_t, int>> sorted(points.size());
  parallel_for_each(std::ssize(points), [&](int n) {
    std::int64_t cube = 0;
    for (int k = D - 1; k >= 0; --k) {
      // Points beyond the range of the index share the outermost cubes.
      const double along = (points[n][k] - points[0][k]) / radius + side / 2.0;
      cube = cube * side + static_cast<std::int64_t>(min(max(1.0, along), side - 2.0));
    }
    sorted[n] = {cube, n};
  });
  std::ranges::sort(sorted);

  // The offsets of the rows of three cubes to search. Only later rows are needed, by symmetry.
  constexpr std::int64_t rows[] = {0, side, side * side - side, side * side, side * side + side};
  std::vector<std::vector<std::pair<int, int>>> found((points.size() + grain - 1) / grain);
  parallel_ranges(std::ssize(points), grain, [&](int begin, int end) {
    for (const std::int64_t row : std::span(rows, D == 2 ? 2 : 5)) {
      auto start = std::ranges::lower_bound(sorted, std::pair{sorted[begin].first + row - 1, 0});
      for (auto own = sorted.begin() + begin; own != sorted.begin() + end; ++own) {
        while (start != sorted.end() && (start <= own || start->first < own->first + row - 1))
          ++start;
        for (auto other = start; other != sorted.end() && other->first <= own->first + row + 1;
             ++other) {
          if (keep(own->second, other->second))
            found[begin / grain].emplace_back(own->second, other->second);
        }
      }
    }
  });
  std::vector<std::pair<int, int>> pairs;
  for (const auto& piece : found) pairs.insert(pairs.end(), piece.begin(), piece.end());
  return pairs;
}

}  // namespace shardwave
