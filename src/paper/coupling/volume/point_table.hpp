/// A sparse table of an integer for each control point, initially −1. Only the bricks of points
/// that are used take memory.
#pragma once

#include <vector>

#include "math/tensor.hpp"

namespace shardwave {

template <int D>
class PointTable {
 public:
  explicit PointTable(const Vec<int, D>& size) {
    std::size_t count = 1;
    for (int k = 0; k < D; ++k) {
      pitch_[k] = count;
      count *= (size[k] + side - 1) / side;
    }
    bricks_.assign(count, -1);
  }

  /// The reference is valid until the next call.
  int& operator[](const Vec<int, D>& point) {
    std::size_t brick = 0;
    std::size_t place = 0;
    for (int k = 0; k < D; ++k) {
      const auto index = static_cast<unsigned>(point[k]);
      brick += index / side * pitch_[k];
      place = place * side + index % side;
    }
    if (bricks_[brick] < 0) {
      bricks_[brick] = static_cast<int>(numbers_.size() / brick_size);
      numbers_.resize(numbers_.size() + brick_size, -1);
    }
    return numbers_[bricks_[brick] * brick_size + place];
  }

 private:
  static constexpr unsigned side = 16;
  static constexpr std::size_t brick_size = std::size_t{side} * side * (D == 3 ? side : 1);

  Vec<std::size_t, D> pitch_{};
  std::vector<int> bricks_;
  std::vector<int> numbers_;
};

}  // namespace shardwave
