/// Points sorted into cubes, to find those near a patch.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "math/tensor.hpp"

namespace shardwave {

class PointGrid {
 public:
  /// `points` must outlive it. `side` is the side of the cubes.
  PointGrid(std::span<const Point> points, double side) : points_(points), side_(side) {
    for (int n = 0; n < std::ssize(points); ++n)
      sorted_.emplace_back(key_of(cube_of(points[n])), n);
    std::ranges::sort(sorted_);
  }

  /// Calls visit(index) for the points within `margin` of the box around some corners.
  template <class Visit>
  void for_each_near(std::span<const Point> corners, double margin, const Visit& visit) const {
    if (points_.empty()) return;
    const auto end_along = [&](int k, double side) {
      double most = -HUGE_VAL;
      for (const Point& corner : corners) most = max(most, side * corner[k]);
      return side * (most + margin);
    };
    const auto low = make_vec<3>([&](int k) { return end_along(k, -1); });
    const auto high = make_vec<3>([&](int k) { return end_along(k, 1); });
    const Cube first = cube_of(low);
    const Cube last = cube_of(high);
    const auto skip_to = [&](auto from, const Cube& cube) {
      return std::lower_bound(from, sorted_.end(), std::pair{key_of(cube), 0});
    };
    // Empty rows are skipped, so a box of any size costs little more than its points.
    for (auto entry = skip_to(sorted_.begin(), first);
         entry != sorted_.end() && entry->first <= key_of(last);) {
      const Cube at{entry->first % width, entry->first / width % width,
                    entry->first / width / width};
      if (at[1] < first[1] || at[1] > last[1]) {
        entry = skip_to(entry, {first[0], first[1], at[2] + (at[1] < first[1] ? 0 : 1)});
      } else if (at[0] < first[0] || at[0] > last[0]) {
        entry = skip_to(entry, {first[0], at[1] + (at[0] < first[0] ? 0 : 1), at[2]});
      } else {
        const Point& point = points_[entry->second];
        if (std::ranges::min((point - low).entry) >= 0 &&
            std::ranges::min((high - point).entry) >= 0)
          visit(entry->second);
        ++entry;
      }
    }
  }

 private:
  using Cube = Vec<std::int64_t, 3>;
  static constexpr std::int64_t width = std::int64_t{1} << 20;

  /// Points beyond the range of the grid share its outermost cubes.
  Cube cube_of(const Point& point) const {
    return make_vec<3>([&](int k) {
      return static_cast<std::int64_t>(
          min(max(1.0, (point[k] - points_[0][k]) / side_ + width / 2.0 + 0.37), width - 2.0));
    });
  }
  static std::int64_t key_of(const Cube& cube) {
    return (cube[2] * width + cube[1]) * width + cube[0];
  }

  std::span<const Point> points_;
  double side_;
  std::vector<std::pair<std::int64_t, int>> sorted_;
};

}  // namespace shardwave
