/// Space is cut into cubes, and each cube has a rank at which those who have points in it meet
/// those who have points beside it.
#include <algorithm>
#include <array>
#include <limits>

#include "math/hash.hpp"
#include "parallel/partition.hpp"
#include "parallel/ranks.hpp"

namespace shardwave {
namespace {

using Cube = std::array<int, 3>;

struct CubeClaim {
  Cube cube;
  int rank;

  bool operator==(const CubeClaim&) const = default;
};

Cube cube_of(const Point& point, double side) {
  // Points beyond this range share the outermost cubes.
  constexpr double farthest = 1e9;
  Cube cube{};
  for (int k = 0; k < 3; ++k) {
    const double place = std::floor(point[k] / side);
    cube[k] = static_cast<int>(abs(place) < farthest ? place : std::copysign(farthest, place));
  }
  return cube;
}

int meeting_rank(const CubeClaim& claim) {
  std::uint64_t bits = 0;
  for (const int place : claim.cube) bits = mix_bits(bits ^ static_cast<std::uint64_t>(place));
  return static_cast<int>(bits % rank_count());
}

std::vector<CubeClaim> without_repeats(std::vector<CubeClaim> claims) {
  std::ranges::sort(claims, {},
                    [](const CubeClaim& claim) { return std::pair(claim.cube, claim.rank); });
  claims.erase(std::unique(claims.begin(), claims.end()), claims.end());
  return claims;
}

/// Clang 14 cannot compile the std::ranges::equal_range of GCC's library.
std::span<const CubeClaim> claims_of(const std::vector<CubeClaim>& sorted, const Cube& cube) {
  return {std::ranges::lower_bound(sorted, cube, {}, &CubeClaim::cube),
          std::ranges::upper_bound(sorted, cube, {}, &CubeClaim::cube)};
}

/// The points that lie within `reach` of the box around another rank's.
std::vector<int> points_near_boxes(std::span<const Point> points, double reach) {
  constexpr double endless = std::numeric_limits<double>::infinity();
  Box own{filled<Point>(endless), filled<Point>(-endless)};
  for (const Point& point : points) {
    own.min = make_vec<3>([&](int k) { return min(own.min[k], point[k]); });
    own.max = make_vec<3>([&](int k) { return max(own.max[k], point[k]); });
  }
  const auto near = [&](const Box& a, const Box& b) {
    return std::ranges::all_of(std::array{0, 1, 2}, [&](int k) {
      return a.min[k] <= b.max[k] + reach && b.min[k] <= a.max[k] + reach;
    });
  };
  std::vector<Box> others = gather_from_ranks(own);
  others.erase(others.begin() + rank_index());
  std::erase_if(others, [&](const Box& other) { return !near(own, other); });
  std::vector<int> chosen;
  for (int n = 0; n < std::ssize(points); ++n) {
    const Box point{points[n], points[n]};
    if (std::ranges::any_of(others, [&](const Box& other) { return near(point, other); })) {
      chosen.push_back(n);
    }
  }
  return chosen;
}

}  // namespace

std::vector<std::vector<int>> points_near_ranks(std::span<const Point> points, double reach) {
  std::vector<std::vector<int>> lists(rank_count());
  if (rank_count() == 1) return lists;
  const std::vector<int> chosen = points_near_boxes(points, reach);
  std::vector<CubeClaim> held;
  held.reserve(chosen.size());
  for (const int n : chosen) held.push_back({cube_of(points[n], reach), rank_index()});
  held = without_repeats(std::move(held));
  std::vector<CubeClaim> wanted;
  for (const auto& [cube, rank] : held) {
    for (int n = 0; n < 27; ++n) {
      wanted.push_back({{cube[0] + n % 3 - 1, cube[1] + n / 3 % 3 - 1, cube[2] + n / 9 - 1}, rank});
    }
  }
  wanted = without_repeats(route(without_repeats(std::move(wanted)), meeting_rank));

  std::vector<std::vector<CubeClaim>> replies(rank_count());
  for (const CubeClaim& holder : route(held, meeting_rank)) {
    for (const CubeClaim& want : claims_of(wanted, holder.cube)) {
      if (want.rank != holder.rank) replies[holder.rank].push_back(want);
    }
  }
  wanted = without_repeats(exchange_items(replies));
  for (const int n : chosen) {
    const Cube cube = cube_of(points[n], reach);
    for (const CubeClaim& want : claims_of(wanted, cube)) {
      lists[want.rank].push_back(n);
    }
  }
  return lists;
}

}  // namespace shardwave
