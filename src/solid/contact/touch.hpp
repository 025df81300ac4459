/// A point that may close on another only so fast, and the sweeps that hold it to that.
#pragma once

#include "materials/interface/contact_impulse.hpp"
#include "solid/nodes/impulse_rows.hpp"

namespace shardwave {

/// The weighted sum of the nodes' velocities is that of one side, relative to the other.
template <int D, int N>
struct Touch : ImpulseRow<N> {
  template <class Motion>
  SHARDWAVE_INLINE Vec<double, D> velocity(const Motion& motion) const {
    Vec<double, D> sum{};
    for (int k = 0; k < N; ++k) {
      if (weights[k] != 0) sum += weights[k] * motion.velocity(this->nodes[k]);
    }
    return sum;
  }

  template <class Motion>
  Vec<double, D> inverse_mass(const Motion& motion) const {
    Vec<double, D> sum{};
    for (int k = 0; k < N; ++k) {
      if (weights[k] != 0) sum += square(weights[k]) * motion.inverse_mass(this->nodes[k]);
    }
    return sum;
  }

  template <class Motion>
  void push(Motion& motion, const Vec<double, D>& impulse) const {
    for (int k = 0; k < N; ++k) {
      if (weights[k] != 0) motion.push(this->nodes[k], weights[k] * impulse, source);
    }
  }

  Vec<double, N> weights{};
  /// It points to the side whose weights are positive.
  Vec<double, D> normal{};
  /// The speed at which they may still close.
  double room = 0;
  ImpulseSource source = ImpulseSource::own_body;
  /// Along the normal, in all sweeps so far.
  double impulse = 0;
};

struct Settled {
  ImpulseWork work;
  /// Whether the sweeps came to an end before their limit.
  bool converged = true;
};

/// Collective. Gives each touch in turn the impulse that stops it, with friction, until a sweep
/// gives no more than `share` of the most that one has.
template <int D, int N>
Settled stop_touches(Nodes<D>& nodes, std::vector<Touch<D, N>>& touches, double friction, double dt,
                     int max_sweeps, double share) {
  ImpulseRows<D, Touch<D, N>> rows(nodes, touches, dt);
  bool converged = rows.empty();
  double most = 0;
  for (int sweep = 0; sweep < max_sweeps && !converged; ++sweep) {
    const SweepSizes sizes = rows.sweep([&](const Touch<D, N>& touch, auto& motion) {
      const Vec<double, D> velocity = touch.velocity(motion);
      if (dot(velocity, touch.normal) + touch.room >= 0) return 0.0;
      const Vec<double, D> impulse =
          contact_impulse(touch.normal, velocity, touch.inverse_mass(motion), touch.room, friction);
      touch.push(motion, impulse);
      return dot(impulse, touch.normal);
    });
    most = max(most, sizes.sum);
    converged = sizes.sum <= share * most;
  }
  return {rows.work(), converged};
}

/// Collective. The same by projected sweeps, there and back, in which a touch may take back what it
/// has given. Friction follows them. It is for a sheet that may be gripped from both sides:
/// impulses that only grew would feed it energy, and draw it along in the order of its elements.
template <int D, int N>
Settled balance_touches(Nodes<D>& nodes, std::vector<Touch<D, N>>& touches, double friction,
                        double dt) {
  constexpr int max_sweeps = 100;
  constexpr double share = 1e-3;
  ImpulseRows<D, Touch<D, N>> rows(nodes, touches, dt);
  if (rows.empty()) return {};
  const auto adjust = [](Touch<D, N>& touch, auto& motion) {
    const double excess = -dot(touch.velocity(motion), touch.normal) - touch.room;
    if (excess <= 0 && touch.impulse == 0) return 0.0;
    const Vec<double, D> inverse_mass = touch.inverse_mass(motion);
    if (!can_give_way(touch.normal, inverse_mass)) return 0.0;
    const double more =
        max(excess / inverse_mass_along(touch.normal, inverse_mass), -touch.impulse);
    touch.impulse += more;
    touch.push(motion, more * touch.normal);
    return abs(more);
  };
  const auto rub = [&](const Touch<D, N>& touch, auto& motion) {
    if (touch.impulse == 0) return 0.0;
    touch.push(motion, friction_impulse(touch.normal, touch.velocity(motion),
                                        touch.inverse_mass(motion), friction * touch.impulse));
    return 0.0;
  };
  bool converged = false;
  double most = 0;
  int sweep = 0;
  for (; sweep < max_sweeps && !converged; ++sweep) {
    const double change = rows.sweep(adjust, sweep % 2 == 1).largest;
    most = max(most, change);
    converged = change <= share * most;
  }
  if (friction > 0) rows.sweep(rub, sweep % 2 == 1);
  return {rows.work(), converged};
}

}  // namespace shardwave
