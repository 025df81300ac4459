#include "paper/coupling/strong/displaced_gas.hpp"

namespace shardwave {

template <int D>
std::vector<Vec<double, D>> force_of_displaced_gas(Transfer<D>& transfer, const Nodes<D>& nodes,
                                                   std::span<const Vec<double, D>> state,
                                                   std::span<const Vec<double, D>> velocity,
                                                   double viscosity) {
  using Vector = Vec<double, D>;
  std::vector<Vector> local(transfer.places());
  transfer.template gather<Parity::even>(
      [&](int place, const ControlPatch<D>& patch) {
        local[place] = interpolate(transfer.stencil(place), patch);
        return 0.0;
      },
      state);

  std::vector<Mat<double, D>> stress(transfer.places());
  std::vector<Vector> advection(transfer.places());
  transfer.template gather<Parity::odd>(
      [&](int place, const ControlPatch<D>& patch) {
        const Mat<double, D> slopes =  // slopes[k] = ∂v/∂x_k
            make_vec<D>(
                [&](int k) { return interpolate(transfer.slope_stencil(place, k), patch); });
        double divergence = 0;
        for (int k = 0; k < D; ++k) divergence += slopes[k][k];
        const double volume = nodes.volume[transfer.node(place)];
        stress[place] = volume * plus_identity(-viscosity * (slopes + transpose(slopes)),
                                               local[place][0] + 2 * viscosity * divergence / 3);
        advection[place] =
            volume * local[place][1] * dot(interpolate(transfer.stencil(place), patch), slopes);
        return 0.0;
      },
      velocity);

  std::vector<Vector> force(transfer.points().size());
  transfer.template spread_patches<Parity::odd>(
      [&](int place, ControlPatch<D>& sums) {
        distribute(transfer.stencil(place), -advection[place], sums);
        for (int k = 0; k < D; ++k)
          distribute(transfer.slope_stencil(place, k), stress[place][k], sums);
      },
      [&](int point, const Vector& sum) { force[point] = sum; });
  return force;
}

template std::vector<Vec<double, 2>> force_of_displaced_gas(Transfer<2>&, const Nodes<2>&,
                                                            std::span<const Vec<double, 2>>,
                                                            std::span<const Vec<double, 2>>,
                                                            double);
template std::vector<Vec<double, 3>> force_of_displaced_gas(Transfer<3>&, const Nodes<3>&,
                                                            std::span<const Vec<double, 3>>,
                                                            std::span<const Vec<double, 3>>,
                                                            double);

}  // namespace shardwave
