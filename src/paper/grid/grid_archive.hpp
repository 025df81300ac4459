/// Saves and restores values at control points, as rows that name their point.
#pragma once

#include "paper/grid/gas_grid.hpp"
#include "parallel/archive.hpp"

namespace shardwave {

template <int D>
void serialize_boxes(const Archive& archive, const std::string& name,
                     std::span<IndexBox<D>> boxes) {
  std::vector<int> bounds;
  for (const IndexBox<D>& box : boxes) {
    for (int k = 0; k < D; ++k) bounds.insert(bounds.end(), {box.begin[k], box.end[k]});
  }
  archive.list(name, bounds);
  archive.require(bounds.size() == 2 * D * boxes.size(), name);
  const int* next = bounds.data();
  for (IndexBox<D>& box : boxes) {
    for (int k = 0; k < D; ++k, next += 2) box = box.slice(k, next[0], next[1]);
  }
}

/// `points(visit)` visits this rank's points to save, which may include ghosts just below a
/// boundary. Restoring calls set(point, value) on the owning rank. `columns` name the parts of
/// get(point).
template <int D, class Points, class Get, class Set>
void serialize_points(const Archive& archive, const std::string& name, Columns columns,
                      const GasGrid<D>& grid, const Points& points, const Get& get,
                      const Set& set) {
  struct Row {
    Vec<double, D> point;
    std::decay_t<decltype(get(GridIndex<D>{}))> value;
  };
  columns.insert(columns.begin(), {"point", D});
  if (!archive.reading()) {
    return archive.put<Row>(name, columns, [&](const auto& add) {
      points([&](const GridIndex<D>& point) {
        add({make_vec<D>([&](int k) { return 1.0 * point[k]; }), get(point)});
      });
    });
  }
  const auto point_of = [&](const Row& row) {
    return make_vec<D>([&](int k) {
      if (!(row.point[k] >= -1 && row.point[k] < grid.size[k])) archive.require(false, name);
      return static_cast<int>(row.point[k]);
    });
  };
  archive.take<Row>(name, columns, [&](const std::vector<Row>& rows) {
    for (const Row& row : route(rows, [&](const Row& any) { return grid.owner(point_of(any)); })) {
      set(point_of(row), row.value);
    }
  });
}

}  // namespace shardwave
