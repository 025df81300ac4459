/// A value for each control point in a box, and a loop over such a box on several threads.
#pragma once

#include <vector>

#include "exec/loops.hpp"
#include "paper/grid/grid_array.hpp"

namespace shardwave {

template <class Value>
class BoxArray {
 public:
  /// Resizes the array for another box. The values that it held are no longer valid.
  void cover(const IndexBox<3>& box, int margin = 0) {
    if (box.empty()) return;
    first_ = box.begin - filled<GridIndex<3>>(margin);
    row_ = box.extent(0) + 2 * margin;
    layer_ = row_ * (box.extent(1) + 2 * margin);
    values_.resize(layer_ * (box.extent(2) + 2 * margin));
  }
  void fill(const Value& value) { std::ranges::fill(values_, value); }

  Value& operator[](const GridIndex<3>& point) { return values_[place(point)]; }
  const Value& operator[](const GridIndex<3>& point) const { return values_[place(point)]; }
  std::ptrdiff_t pitch(int axis) const { return axis == 0 ? 1 : axis == 1 ? row_ : layer_; }

 private:
  std::ptrdiff_t place(const GridIndex<3>& point) const {
    return point[0] - first_[0] + row_ * (point[1] - first_[1]) + layer_ * (point[2] - first_[2]);
  }

  GridIndex<3> first_{};
  std::ptrdiff_t row_ = 0;
  std::ptrdiff_t layer_ = 0;
  std::vector<Value> values_;
};

/// Calls visit(point) for each point. Each layer along z is one thread's.
template <class Visit>
void for_each_in_parallel(const IndexBox<3>& box, const Visit& visit) {
  parallel_for_uneven(box.extent(2), [&](int layer) {
    box.slice(2, box.begin[2] + layer, box.begin[2] + layer + 1).for_each(visit);
  });
}

}  // namespace shardwave
