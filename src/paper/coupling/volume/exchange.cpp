#include "paper/coupling/volume/exchange.hpp"

#include <numeric>

namespace shardwave {

template <int D>
void Exchange<D>::begin(Transfer<D>& transfer, const Nodes<D>& nodes,
                        std::span<const double> strength) {
  const std::size_t points = transfer.points().size();
  strength_ = strength;
  dt_ = 0;
  own_points_ = transfer.own_points();
  gas.assign(points, {});
  node_impulse.assign(nodes.slots, {});
  gas_work_.resize(points);
  for (auto* values :
       {&velocity, &totals_, &inverse_mass_, &damping_gain_, &projected_gain_, &projected_}) {
    values->assign(points, {});
  }
  transfer.template spread<Parity::even>(
      [&](int place) {
        Vector value{};
        value[0] = strength[transfer.node(place)];
        value[1] = nodes.volume[transfer.node(place)];
        return value;
      },
      [&](int point, const Vector& sum) { totals_[point] = sum; });
  transfer.template spread<Parity::even>(
      [&](int place) {
        const int node = transfer.node(place);
        return square(strength[node]) * nodes.inverse_mass.template vec<D>(node);
      },
      [&](int point, const Vector& sum) {
        const double total = totals_[point][0];
        if (total > 0) inverse_mass_[point] = (1 / total) * ((1 / total) * sum);
      });
}

template <int D>
Vec<double, D> Exchange<D>::resistance(int point, double dt) const {
  return make_vec<D>([&](int k) {
    return law.gain(law.damping + law.projected, totals_[point][0], inverse_mass_[point][k], dt);
  });
}

template <int D>
double Exchange<D>::closing_rate(int point) const {
  return (law.damping + law.projected) * totals_[point][0] *
         (1 / gas[point].mass + std::ranges::max(inverse_mass_[point].entry));
}

template <int D>
void Exchange<D>::set_step(Transfer<D>& transfer, const Nodes<D>& nodes, double dt) {
  dt_ = dt;
  node_gain_.resize(transfer.places());
  gas_at_node_.resize(transfer.places());
  if (law.projected > 0) {
    parallel_for_each(std::ssize(gas), [&](int point) {
      projected_gain_[point] =
          law.projected / (law.damping + law.projected) * resistance(point, dt);
    });
  }
  transfer.template spread<Parity::even>(
      [&](int place) {
        const int node = transfer.node(place);
        return node_gain_[place] = make_vec<D>([&](int k) {
                 return law.gain(damping_share[node] * law.damping, strength_[node],
                                 nodes.inverse_mass[k][node], dt);
               });
      },
      [&](int point, const Vector& sum) { damping_gain_[point] = sum; });
  transfer.template gather<Parity::odd>(
      [&](int place, const ControlPatch<D>& patch) {
        gas_at_node_[place] = interpolate(transfer.stencil(place), patch);
        return 0.0;
      },
      velocity);
}

template <int D>
void Exchange<D>::solve_point(int point, const Vector& damping, double dt) {
  GasPoint& own = gas[point];
  Vector& w = velocity[point];
  const Vector gain = damping_gain_[point] + projected_gain_[point];
  Vector impulse = damping - smoothing_ * scaled(damping_gain_[point], w) +
                   scaled(projected_gain_[point], projected_[point] - w);
  if (!law.solid_steps_first) {
    const Vector change =
        make_vec<D>([&](int k) { return (dt * own.force[k] + impulse[k]) / (own.mass + gain[k]); });
    impulse -= scaled(gain, change);
    own.travel += dt * (w + 0.5 * change);
    w += change;
  }
  own.impulse += impulse;
  gas_work_[point] = dot(impulse, w);
  if (law.projected > 0 && totals_[point][0] > 0) {
    projected_[point] =
        (1 / totals_[point][0]) * scaled(projected_gain_[point], w - projected_[point]);
  }
}

template <int D>
double Exchange<D>::lumped_energy() const {
  if (dt_ == 0 || law.solid_steps_first) return 0;
  constexpr int grain = 4096;
  const auto sum = [](const auto& gains, const auto& velocities, std::int64_t count) {
    return ordered_sum<double>(count, grain, [&](int first, int last) {
      double part = 0;
      for (int n = first; n < last; ++n)
        part += dot(scaled(gains[n], velocities[n]), velocities[n]);
      return part;
    });
  };
  return sum_over_ranks(sum(damping_gain_, velocity, own_points_) -
                        sum(node_gain_, gas_at_node_, std::ssize(node_gain_))) /
         2;
}

template <int D>
void Exchange<D>::account_for_energy() {
  dissipation = max(dissipation, sum_over_ranks(energy_taken) - lumped_energy());
}

template <int D>
void Exchange<D>::apply(Transfer<D>& transfer, Nodes<D>& nodes, double dt) {
  // Energy is created when the gains change, and one step may be too few to take it back.
  const bool unsettled = dt != dt_ || smoothing_ == 1;
  if (dt != dt_) set_step(transfer, nodes, dt);
  smoothing_ = 0;
  if (const double held = unsettled ? lumped_energy() : 0; held > 0) {
    // The force takes about 2 α times the lumped energy.
    // The margin keeps rounding from setting it.
    const double excess = (1 - 1e-6) * dissipation - (sum_over_ranks(energy_taken) - held);
    smoothing_ = std::clamp(excess / (2 * held), 0.0, 1.0);
  }
  const auto node_velocity = [&](int place) {
    return nodes.velocity.template vec<D>(transfer.node(place));
  };
  if (law.projected > 0) {
    transfer.template spread<Parity::odd>(
        [&](int place) { return strength_[transfer.node(place)] * node_velocity(place); },
        [&](int point, const Vector& sum) {
          const double total = totals_[point][0];
          projected_[point] = (total > 0 ? 1 / total : 0) * sum;
        });
  }
  transfer.template spread<Parity::odd>(
      [&](int place) {
        return scaled(node_gain_[place],
                      node_velocity(place) - (1 - smoothing_) * gas_at_node_[place]);
      },
      [&](int point, const Vector& sum) { solve_point(point, sum, dt); });

  const auto add_impulse = [&](int place, const ControlPatch<D>& gas_velocity,
                               const auto&... projection) {
    const int node = transfer.node(place);
    gas_at_node_[place] = interpolate(transfer.stencil(place), gas_velocity);
    Vector impulse = scaled(node_gain_[place], gas_at_node_[place] - node_velocity(place));
    ((impulse += strength_[node] * interpolate(transfer.stencil(place), projection)), ...);
    node_impulse[node] += impulse;
    return nodes.add_impulse(node, impulse, dt);
  };
  const double solid_work =
      law.projected > 0 ? transfer.template gather<Parity::odd>(add_impulse, velocity, projected_)
                        : transfer.template gather<Parity::odd>(add_impulse, velocity);
  energy_taken -= solid_work + std::reduce(gas_work_.begin(), gas_work_.begin() + own_points_);
}

template class Exchange<2>;
template class Exchange<3>;

}  // namespace shardwave
