#include "paper/scheme/excess.hpp"
#include "math/target.hpp"

namespace shardwave {
namespace {

template <int D>
SHARDWAVE_KERNEL GasState<double, D> sum_tile_excess(
    const GridView<D>& level, const Vec<const AxisWeights<double>*, D>& weights,
    const IndexBox<D>& tile, const double* masses, const GasState<double, D>& base) {
  using State = GasState<Wide, D>;
  auto total = filled<State>(0);
  tile.for_each_row([&](GridIndex<D> point) {
    auto row = filled<State>(0);
    for (; point[0] < tile.end[0]; point[0] += lanes<Wide>) {
      row += load<Wide>(masses + point[0]) *
             (level.template get<Wide, D + 2>(point) - broadcast<Wide>(base));
    }
    double area = 1;
    for (int k = 1; k < D; ++k) area *= weights[k][point[k]].mass;
    total += area * row;
  });
  return make_vec<D + 2>([&](int f) { return sum_of_lanes(total[f]); });
}

}  // namespace

template <Isa isa, int D>
ExcessKernel<D> make_excess_kernel() {
  return sum_tile_excess<D>;
}

template ExcessKernel<2> make_excess_kernel<this_isa, 2>();
template ExcessKernel<3> make_excess_kernel<this_isa, 3>();

}  // namespace shardwave
