#include "paper/scheme/grid_gas.hpp"

#include "exec/loops.hpp"
#include "gas/common/ambient.hpp"
#include "paper/fluxes/cfl.hpp"
#include "paper/grid/division.hpp"
#include "paper/grid/grid_archive.hpp"
#include "paper/grid/initial_points.hpp"

namespace shardwave {

template <int D>
GridGas<D>::GridGas(const GasSpec& gas_spec, int fields)
    : spec(gas_spec),
      air(ambient_gas(spec)),
      grid(spec),
      boundaries(spec, air, grid),
      active(grid),
      level(grid.own, fields),
      sum_excess_(
          dispatch<ExcessKernel<D>>([](auto isa) { return make_excess_kernel<isa(), D>(); })),
      x_masses_(round_up(grid.size[0], max_lanes)) {
  for (int x = 0; x < grid.size[0]; ++x) x_masses_[x] = grid.weights(0, x).mass;
  set_initial_state(spec, air, grid, level);
  find_still_gas();
  find_disturbed_gas();
}

template <int D>
void GridGas<D>::find_still_gas() {
  if (has_formula(spec.ambient)) {
    if (rank_index() == 0) still.conserved = conserved({});
    still.conserved = gather_from_ranks(still.conserved)[0];
    still.primitive = air.primitive(still.conserved);
    return;
  }
  still.primitive = primitive_of<D>(spec.ambient, "gas", air, spec.box.min);
  still.conserved = air.conserved(still.primitive);
  still.exists = vector_part(still.primitive) == Vec<double, D>{};
}

template <int D>
void GridGas<D>::find_disturbed_gas() {
  Vec<double, D> finest{};
  padded_points().for_each([&](const GridIndex<D>& point) {
    if (point[0] >= grid.size[0]) return level.set(point, 0, still.conserved);
    const auto inverse_size = grid.inverse_size(point);
    finest = make_vec<D>([&](int k) { return max(finest[k], inverse_size[k]); });
    if (still.exists && conserved(point) == still.conserved) return;
    active.wake(IndexBox<D>::around(point));
    fastest = max(fastest, signal_rate(air, conserved(point), inverse_size));
  });
  for (int k = 0; k < D; ++k) finest[k] = max_over_ranks(finest[k]);
  background_rate = max(max_over_ranks(boundaries.start_inflow(active)),
                        still.exists ? signal_rate(air, still.conserved, finest) : 0);
  fastest = max_over_ranks(max(fastest, background_rate));
  active.agree();
}

template <int D>
void GridGas<D>::push(const GridIndex<D>& point, const Vec<double, D>& impulse, double heat) {
  auto state = conserved(point);
  state[D + 1] += max(heat / grid.volume(point), -internal_energy(state) / 2);
  const auto gain = (1 / grid.volume(point)) * impulse;
  state += gas_state(0.0, gain, dot(gain, vector_part(state) + 0.5 * gain) / state[0]);
  level.set(point, 0, state);
  raise_atomically(fastest, signal_rate(air, state, grid.inverse_size(point)));
}

template <int D>
GasTotals GridGas<D>::totals() const {
  using State = GasState<double, D>;
  const State base = still.exists ? still.conserved : State{};
  const auto weights = make_vec<D>([&](int k) { return &grid.weights(k, 0); });
  const std::vector<IndexBox<D>>& layers = active.layers();
  const int grain = 1 + 8192 / (grid.size[0] * (D == 3 ? grid.size[1] : 1));
  const auto excess = ordered_sum<State>(layers.size(), grain, [&](int from, int to) {
    State part{};
    for (int k = from; k < to; ++k) {
      if (!layers[k].empty())
        part += sum_excess_(level, weights, layers[k], x_masses_.data(), base);
    }
    return part;
  });
  double volume = 1;
  for (const SplineAxis& axis : grid.axes) volume *= axis.upper() - axis.lower();
  const State sum = grid.depth * (volume * base + sum_over_ranks(excess));
  return {sum[0], sum[D + 1], resized<3>(vector_part(sum)), sum_over_ranks(energy_inflow)};
}

template <int D>
void GridGas<D>::serialize(const Archive& archive) {
  archive.value("signal_rate", fastest);
  archive.sum("energy_inflow", energy_inflow);
  active.serialize(archive);
  boundaries.serialize(archive.part("boundaries", 1));
  serialize_points(
      archive, "points", {{"density"}, {"momentum", D}, {"energy"}}, grid,
      [&](const auto& visit) {
        for (const IndexBox<D>& layer : active.layers()) layer.for_each(visit);
      },
      [&](const GridIndex<D>& point) { return conserved(point); },
      [&](const GridIndex<D>& point, const auto& state) { level.set(point, 0, state); });
  if (archive.reading()) exchange_fields(grid, grid.all(), level, 0, D + 2);
  bool exposed = exposure.has_value();
  archive.value("exposed", exposed);
  if (exposed && exposure) exposure->serialize(archive);
}

template class GridGas<2>;
template class GridGas<3>;

}  // namespace shardwave
