#include "paper/scheme/exposure.hpp"

#include "exec/loops.hpp"
#include "gas/common/ambient.hpp"
#include "paper/grid/division.hpp"
#include "paper/grid/grid_archive.hpp"

namespace shardwave {

template <int D>
Exposure<D>::Exposure(const GasSpec& spec, const IdealGas& gas, const GasGrid<D>& grid)
    : gas_(gas), grid_(grid), values_(grid.own, fields) {
  const auto pressure_at = [&](const Point& point) {
    return gas.pressure(internal_energy(gas.conserved(ambient_state<D>(spec, point))));
  };
  const bool varies = has_formula(spec.ambient);
  const double uniform = pressure_at(grid.position({}));
  grid.own.for_each([&](const GridIndex<D>& point) {
    *values_.at(point, ambient) = varies ? pressure_at(grid.position(point)) : uniform;
  });
}

template <int D>
void Exposure<D>::record(const GridView<D>& level, std::span<const IndexBox<D>> layers, double dt) {
  for (const IndexBox<D>& layer : layers) exposed_.include(layer);
  const auto record_row = [&](const GridIndex<D>& row, int length) {
    const double* state = level.at(row);
    const double* still = values_.at(row, ambient);
    double* peaks = values_.at(row, peak);
    double* impulses = values_.at(row, impulse);
    const std::ptrdiff_t pitch = level.field_pitch;
    const double ratio = gas_.pressure(1.0);
    const double step = dt;
#pragma omp simd
    for (int x = 0; x < length; ++x) {
      double twice_kinetic = square(state[x + pitch]) + square(state[x + 2 * pitch]);
      if constexpr (D == 3) twice_kinetic += square(state[x + 3 * pitch]);
      const double over =
          ratio * (state[x + (D + 1) * pitch] - 0.5 * twice_kinetic / state[x]) - still[x];
      peaks[x] = max(peaks[x], over);
      impulses[x] += step * (0.5 * (over + abs(over)));
    }
  };
  const int grain = 1 + 8192 / (grid_.size[0] * (D == 3 ? grid_.size[1] : 1));
  parallel_ranges(layers.size(), grain, [&](int from, int to) {
    for (const IndexBox<D>& layer : layers.subspan(from, to - from)) {
      layer.for_each_row([&](const GridIndex<D>& row) { record_row(row, layer.extent(0)); });
    }
  });
}

template <int D>
void Exposure<D>::add(const GridIndex<D>& point, double peak_overpressure,
                      double positive_impulse) {
  exposed_.include(IndexBox<D>::around(point));
  *values_.at(point, peak) = max(*values_.at(point, peak), peak_overpressure);
  *values_.at(point, impulse) += positive_impulse;
}

/// A corner takes the spline's value, from the control points around it.
template <int D>
void Exposure<D>::complete(GasFrame& frame) const {
  frame.peak_overpressure.assign(frame.pressure.size(), 0);
  frame.positive_impulse.assign(frame.pressure.size(), 0);
  const IndexBox<D> exposed = join_over_ranks(exposed_);
  if (exposed.empty()) return;
  exchange_fields(grid_, exposed, values_, 0, 2);
  std::array<std::vector<Vec<int, 2>>, D> points;
  std::array<std::vector<Vec<double, 2>>, D> weights;
  for (int k = 0; k < D; ++k) {
    const SplineAxis& axis = grid_.axes[k];
    for (int edge = 0; edge <= grid_.size[k]; ++edge) {
      points[k].push_back({axis.image(edge - 1), axis.image(edge)});
      weights[k].push_back(resized<2>(axis.values(edge, axis.edge(edge))));
    }
  }
  IndexBox<D> corners = grid_.grown(exposed, 0);
  corners.end += filled<GridIndex<D>>(1);
  const IndexBox<D> own = own_corners(grid_);
  overlap(corners, own).for_each([&](const GridIndex<D>& corner) {
    Vec<double, 2> sum{};
    for (int around = 0; around < 1 << D; ++around) {
      double weight = 1;
      for (int k = 0; k < D; ++k) weight *= weights[k][corner[k]][around >> k & 1];
      const auto point = make_vec<D>([&](int k) { return points[k][corner[k]][around >> k & 1]; });
      sum += weight * values_.template get<double, 2>(point);
    }
    const std::ptrdiff_t place = own.place(corner);
    frame.peak_overpressure[place] = sum[peak];
    frame.positive_impulse[place] = sum[impulse];
  });
}

template <int D>
void Exposure<D>::serialize(const Archive& archive) {
  const auto get = [&](const GridIndex<D>& point) {
    return values_.template get<double, 2>(point);
  };
  const auto points = [&](const auto& visit) {
    exposed_.for_each([&](const GridIndex<D>& point) {
      if (get(point) != Vec<double, 2>{}) visit(point);
    });
  };
  serialize_points(archive, "exposure", {{"peak_overpressure"}, {"positive_impulse"}}, grid_,
                   points, get, [&](const GridIndex<D>& point, const Vec<double, 2>& values) {
                     exposed_.include(IndexBox<D>::around(grid_.nearest_point(point)));
                     values_.set(point, 0, values);
                   });
}

template class Exposure<2>;
template class Exposure<3>;

}  // namespace shardwave
