#include "math/median_tree.hpp"

#include <algorithm>
#include <bit>

namespace shardwave {

MedianTree::MedianTree(std::span<Point> samples, int leaves) : cuts_(leaves) {
  for (int box = 1; box < leaves; ++box) {
    const std::size_t first = std::bit_floor<std::size_t>(box);
    const std::size_t size = samples.size() / first;
    const std::span<Point> own = samples.subspan((box - first) * size, size);
    const auto extents = make_vec<3>([&](int k) {
      const auto [low, high] = std::ranges::minmax(own, {}, [k](const Point& at) { return at[k]; });
      return high[k] - low[k];
    });
    const int axis = largest_axis(extents);
    std::ranges::nth_element(own, std::next(own.begin(), std::ssize(own) / 2), {},
                             [&](const Point& at) { return at[axis]; });
    cuts_[box] = {axis, own[size / 2][axis]};
  }
}

}  // namespace shardwave
