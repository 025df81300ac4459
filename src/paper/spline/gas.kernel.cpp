#include "math/target.hpp"
// The kernels below need SHARDWAVE_KERNEL.
#include "paper/spline/tile_sweep.hpp"

namespace shardwave {
namespace {

template <int D>
SHARDWAVE_KERNEL void predict_tile(const Pass<D>& pass, const IndexBox<D>& tile,
                                   PassReport<D>& report) {
  constexpr double lane_numbers[max_lanes] = {0, 1, 2, 3, 4, 5, 6, 7};
  const Wide last(tile.end[0] - 1);
  tile.for_each_row([&](GridIndex<D> point) {
    RowUpdate<Wide, D> update(pass, report);
    for (; point[0] < tile.end[0]; point[0] += lanes<Wide>) {
      update.predict(point, min(load<Wide>(lane_numbers) + Wide(point[0]), last));
    }
    update.finish(point);
  });
}

template <int D>
SHARDWAVE_KERNEL void correct_tile(const Pass<D>& pass, const IndexBox<D>& tile, double* scratch,
                                   PassReport<D>& report) {
  constexpr int widest = ElementRow<Wide, D>::max_points;
  const int strips = (tile.extent(0) + widest - 1) / widest;
  const int width = round_up((tile.extent(0) + strips - 1) / strips, max_lanes);
  auto* sweep = reinterpret_cast<TileSweep<Wide, D>*>(scratch);
  for (int x = tile.begin[0]; x < tile.end[0]; x += width) {
    sweep->run(pass, tile.slice(0, x, x + width < tile.end[0] ? x + width : tile.end[0]), report);
  }
}

template <int D>
constexpr GasKernels<D> kernels_for{predict_tile<D>, correct_tile<D>,
                                    sizeof(TileSweep<Wide, D>) / sizeof(double)};

}  // namespace

template <>
GasKernels<2> make_gas_kernels<this_isa, 2>() {
  return kernels_for<2>;
}

template <>
GasKernels<3> make_gas_kernels<this_isa, 3>() {
  return kernels_for<3>;
}

}  // namespace shardwave
