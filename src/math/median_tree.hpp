/// Divides space into boxes that hold equal shares of a sample of points.
#pragma once

#include <span>
#include <vector>

#include "math/tensor.hpp"

namespace shardwave {

/// A binary tree in an array. The root is 1, and the halves of box n are 2n and 2n + 1.
class MedianTree {
 public:
  /// Halves each box at the median of its longest side. `leaves` is a power of two that divides the
  /// number of `samples`, which are reordered.
  MedianTree(std::span<Point> samples, int leaves);

  /// From `leaves` up to twice that.
  int leaf_at(const Point& at) const {
    int box = 1;
    while (box < std::ssize(cuts_))
      box = 2 * box + (at[cuts_[box].axis] < cuts_[box].place ? 0 : 1);
    return box;
  }

 private:
  struct Cut {
    int axis = 0;
    double place = 0;
  };

  std::vector<Cut> cuts_;
};

}  // namespace shardwave
