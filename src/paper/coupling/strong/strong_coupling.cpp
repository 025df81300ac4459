#include "paper/coupling/strong/strong_coupling.hpp"

#include <algorithm>

#include "gas/common/ambient.hpp"
#include "paper/coupling/strong/displaced_gas.hpp"

namespace shardwave {
namespace {

/// The factor by which the solid's step may grow when the coarser gas grid carries its motion. The
/// margin allows for nodes that lie unevenly in the elements.
template <int D>
double step_gain_of_grid(const GasGrid<D>& grid, const Nodes<D>& nodes) {
  constexpr double margin = 0.8;
  double finest = grid.axes[0].width(0);
  for (int k = 0; k < D; ++k) {
    for (int e = 0; e < grid.axes[k].elements(); ++e) finest = min(finest, grid.axes[k].width(e));
  }
  return max(margin * finest / max_over_ranks(std::ranges::max(nodes.spacing)), 1);
}

/// The limit of an infinite penalty, with the mass for the strength.
double rigid_gain(double /*beta*/, double mass, double inverse_mass, double /*dt*/) {
  // A node whose velocity is prescribed counts as this much heavier.
  constexpr double immovable = 1e6;
  return mass / max(mass * inverse_mass, 1 / immovable);
}

/// Taking the displaced gas out is explicit, and unstable once that gas is not light beside the
/// body (the added-mass effect: Causin, Gerbeau and Nobile, 2005). So it stays in, and moves with
/// the body, where the body is under 10 times as dense; from 100 times on it is all taken out.
double share_taken_out(double density_ratio) {
  return std::clamp((density_ratio - 10) / 90, 0.0, 1.0);
}

}  // namespace

/// The control points' acceleration is left at zero: with the displaced gas taken out, looking
/// ahead is unstable for a light body.
template <int D>
StrongCoupling<D>::StrongCoupling(const CouplingSpec& /*spec*/, GridGas<D>& gas,
                                  SolidSolver<D>& solid)
    : Base(gas, solid, {1, 0, rigid_gain}),
      ambient_pressure_(ambient_state<D>(gas.spec)[0]),
      grid_step_gain_(step_gain_of_grid(gas.grid, solid.nodes())) {
  strength_ = solid.nodes().mass;
}

template <int D>
void StrongCoupling<D>::begin_step(double dt) {
  Base::begin_step(dt);
  const auto all = std::ranges::count_if(strength_, [](double mass) { return mass > 0; });
  solid_.ride_on_grid(on_any_rank(transfer_.places() != all) ? 1 : grid_step_gain_);
  start_pressure_.resize(penalties_.size());
  parallel_for_each(std::ssize(penalties_), [&](int point) {
    start_pressure_[point] = gas_.point_pressure(penalties_[point].point);
  });
}

template <int D>
double StrongCoupling<D>::solid_fraction(int point) const {
  return min(exchange_.solid_volume(point) / point_volume(point), 1);
}

template <int D>
void StrongCoupling<D>::block_fluxes() {
  parallel_for_each(std::ssize(penalties_),
                    [&](int point) { penalties_[point].blocking = solid_fraction(point); });
}

template <int D>
void StrongCoupling<D>::correct_gas() {
  // Inside a body as deep as the gas, nothing would be left to carry the velocity.
  constexpr double least_gas_fraction = 0.01;
  std::vector<Vector> state(transfer_.points().size());
  parallel_for_each(std::ssize(penalties_), [&](int point) {
    const double pressure =
        (start_pressure_[point] + gas_.point_pressure(penalties_[point].point)) / 2;
    state[point][0] = pressure - ambient_pressure_;
    state[point][1] = exchange_.gas[point].mass / point_volume(point);
  });
  transfer_.share([&](int point) -> Vector& { return state[point]; });
  const std::vector<Vector> displaced = force_of_displaced_gas<D>(
      transfer_, solid_.nodes(), state, exchange_.velocity, gas_.spec.viscosity);
  parallel_for_each(std::ssize(penalties_), [&](int point) {
    auto& own = exchange_.gas[point];
    const double fraction = solid_fraction(point);
    const double share =
        fraction > 0 ? share_taken_out(exchange_.strength(point) / (fraction * own.mass)) : 1;
    own.force -= share * displaced[point];
    own.mass *= max(1 - share * fraction, least_gas_fraction);
  });
}

template class StrongCoupling<2>;
template class StrongCoupling<3>;

}  // namespace shardwave
