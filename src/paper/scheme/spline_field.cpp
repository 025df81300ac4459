#include "paper/scheme/spline_field.hpp"

#include <algorithm>

#include "exec/loops.hpp"
#include "paper/grid/division.hpp"
#include "parallel/redistribution.hpp"

namespace shardwave {
namespace {

template <int D>
GasSample sample_of(const IdealGas& gas, const GasState<double, D>& y) {
  return {y[0], gas.density(y[0], y[D + 1]), y[D + 1], resized<3>(vector_part(y))};
}

/// The spline at an element's lower edge, from the control points on either side of that.
template <class State>
State at_edge(const SplineAxis& axis, int edge, const State& below, const State& above) {
  const double share = axis.width(edge) / (axis.width(edge - 1) + axis.width(edge));
  return share * below + (1 - share) * above;
}

/// Y at this rank's corners within one layer of control points, x fastest.
template <int D>
std::vector<GasState<double, D>> corners_in_layer(const SplineField<D>& field, int layer) {
  const int length = field.grid.size[0] + 1;
  const IndexBox<D> own = own_corners(field.grid);
  const int rows = D == 3 ? own.extent(1) + 1 : 1;
  std::vector<GasState<double, D>> corners(length * rows);
  for (int row = 0; row < rows; ++row) {
    GridIndex<D> point{{-1, own.begin[1] + row - 1}};
    point[D - 1] = layer;
    auto below = field.boundaries.primitive_at(field.level, point);
    for (point[0] = 0; point[0] < length; ++point[0]) {
      const auto above = field.boundaries.primitive_at(field.level, point);
      auto& corner = corners[row * length + point[0]];
      corner = at_edge(field.grid.axes[0], point[0], below, above);
      below = above;
      if (row == 0) continue;
      auto& previous = corners[(row - 1) * length + point[0]];
      previous = at_edge(field.grid.axes[1], point[1], previous, corner);
    }
  }
  corners.resize(length * std::max(rows - 1, 1));
  return corners;
}

/// What this rank's control points add to Y at a place.
template <int D>
GasState<double, D> own_part(const SplineField<D>& field, const Point& point) {
  const GasGrid<D>& grid = field.grid;
  GridIndex<D> first{};
  Mat<double, D, 3> values{};
  for (int k = 0; k < D; ++k) {
    const SplineAxis& axis = grid.axes[k];
    const double x = std::clamp(point[k], axis.lower(), axis.upper());
    first[k] = axis.locate(x) - 1;
    values[k] = axis.values(first[k] + 1, x);
  }
  GasState<double, D> y{};
  IndexBox<D>{first, first + filled<GridIndex<D>>(3)}.for_each([&](const GridIndex<D>& control) {
    double weight = 1;
    for (int k = 0; k < D; ++k) weight *= values[k][control[k] - first[k]];
    if (grid.owns(control)) y += weight * field.boundaries.primitive_at(field.level, control);
  });
  return y;
}

}  // namespace

template <int D>
std::vector<GasSample> SplineField<D>::sample(std::span<const Point> points) const {
  std::vector<GasState<double, D>> parts;
  for (const Point& point : points) parts.push_back(own_part(*this, point));
  std::vector<GasSample> samples;
  for (const auto& y : sum_each_over_ranks(parts)) samples.push_back(sample_of<D>(gas, y));
  return samples;
}

template <int D>
GasFrame SplineField<D>::frame() const {
  GasFrame result;
  result.coordinates[2] = {0};
  const IndexBox<D> own = own_corners(grid);
  const std::size_t count = own.count();
  for (int k = 0; k < D; ++k) {
    result.coordinates[k].resize(grid.size[k] + 1);
    for (int e = 0; e <= grid.size[k]; ++e) result.coordinates[k][e] = grid.axes[k].edge(e);
  }
  for (auto* values : {&result.pressure, &result.density, &result.temperature})
    values->resize(count);
  result.velocity.resize(count);
  parallel_ranges(own.extent(D - 1), 16, [&](int from, int to) {
    const int first = own.begin[D - 1];
    auto below = corners_in_layer(*this, first + from - 1);
    for (int layer = first + from; layer < first + to; ++layer) {
      auto above = corners_in_layer(*this, layer);
      for (std::size_t k = 0, place = (layer - first) * above.size(); k < above.size();
           ++k, ++place) {
        set_corner(result, place,
                   sample_of<D>(gas, at_edge(grid.axes[D - 1], layer, below[k], above[k])));
      }
      below.swap(above);
    }
  });
  return result;
}

template <int D>
void redistribute(GasFrame& frame, const GasGrid<D>& grid) {
  if (rank_count() == 1) return;
  const IndexBox<D> all{{}, grid.size + filled<GridIndex<D>>(1)};
  const int length = all.extent(0);
  const std::int64_t total = all.count() / length;
  std::vector<std::int64_t> rows;
  own_corners(grid).for_each_row(
      [&](const GridIndex<D>& row) { rows.push_back(all.place(row) / length); });
  const Redistribution redistribution(rows, total, length);
  for (auto* values : {&frame.pressure, &frame.density, &frame.temperature})
    redistribution.apply(*values);
  redistribution.apply(frame.velocity);
  if (!on_any_rank(!frame.peak_overpressure.empty())) return;
  for (auto* values : {&frame.peak_overpressure, &frame.positive_impulse})
    redistribution.apply(*values);
}

template void redistribute(GasFrame&, const GasGrid<2>&);
template void redistribute(GasFrame&, const GasGrid<3>&);
template struct SplineField<2>;
template struct SplineField<3>;

}  // namespace shardwave
