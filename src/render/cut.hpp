/// A cutting plane through a case, and the sampling of the gas on it.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "math/shape.hpp"
#include "render/frame_arrays.hpp"

namespace shardwave {

/// A plane perpendicular to an axis.
struct CutPlane {
  int normal = 2;
  double offset = 0;

  /// The axes that run to the right and upward in the picture.
  int across() const { return normal == 0 ? 1 : 0; }
  int up() const { return normal == 2 ? 1 : 2; }
};

void grow_to_hold(Box& box, const Point& point, double margin);

/// A place between two grid lines: `share` of the way from `line` to `next`.
struct GridPlace {
  int line = 0;
  int next = 0;
  float share = 0;
};

GridPlace place_on_grid(std::span<const double> lines, double x);

/// Where the lines of the gas's grid cross a plane.
class CutGrid {
 public:
  /// Takes every `stride`th line, and the last.
  CutGrid(const std::array<std::span<const double>, 3>& coordinates, const CutPlane& cut,
          int stride = 1);

  /// Returns the field at each crossing, with `across` running fastest. A vector field gives its
  /// length.
  std::vector<float> sample(std::span<const float> field) const;
  std::vector<float> sample(std::span<const FloatVector> field) const;

  /// The coordinates of the lines taken.
  std::vector<double> across;
  std::vector<double> up;

 private:
  template <class Value>
  std::vector<float> sample_with(const Value& value_at) const;

  /// What each line adds to the index of a grid point.
  std::vector<std::size_t> columns_;
  std::vector<std::size_t> rows_;
  std::size_t near_ = 0;
  std::size_t far_ = 0;
  float share_ = 0;
};

}  // namespace shardwave
