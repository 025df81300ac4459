/// The pushes of fixed obstacles on points of shells and beams. Such points share nodes, so the
/// pushes are found together. Taken once each and in turn, they would feed energy to a sheet that
/// is gripped from both sides, and draw it along in the order of its elements.
#pragma once

#include <algorithm>
#include <vector>

#include "solid/contact/impulse.hpp"
#include "solid/nodes.hpp"

namespace shardwave {

template <int D>
struct Bearing {
  std::array<int, 4> nodes{};
  /// Zero for the nodes that are not used.
  Vec<double, 4> weights{};
  Vec<double, D> normal{};
  /// The speed at which the point may still close.
  double room = 0;
  double push = 0;

  Vec<double, D> velocity(const Nodes<D>& of) const {
    Vec<double, D> sum{};
    for (int c = 0; c < 4; ++c) sum += weights[c] * of.velocity.template vec<D>(nodes[c]);
    return sum;
  }

  Vec<double, D> inverse_mass(const Nodes<D>& of) const {
    Vec<double, D> sum{};
    for (int c = 0; c < 4; ++c)
      sum += square(weights[c]) * of.inverse_mass.template vec<D>(nodes[c]);
    return sum;
  }

  /// Returns the work that the impulse does.
  double prop(Nodes<D>& of, const Vec<double, D>& impulse, double dt) const {
    double work = 0;
    for (int c = 0; c < 4; ++c) {
      if (weights[c] != 0) work += of.prop(nodes[c], weights[c] * impulse, dt);
    }
    return work;
  }
};

struct Pushes {
  /// Done on the nodes.
  double work = 0;
  bool settled = false;
};

/// By projected Gauss–Seidel sweeps, there and back, until they change the pushes by a small share
/// of their largest change.
template <int D>
Pushes settle_bearings(Nodes<D>& nodes, std::vector<Bearing<D>> bearings, double friction,
                       double dt) {
  constexpr int max_sweeps = 100;
  constexpr double small_share = 1e-3;
  std::erase_if(bearings, [&](const Bearing<D>& bearing) {
    return !can_give_way(bearing.normal, bearing.inverse_mass(nodes));
  });
  Pushes pushes;
  double largest = 0;
  for (int sweep = 0; sweep < max_sweeps && !pushes.settled; ++sweep) {
    double change = 0;
    for (Bearing<D>& bearing : bearings) {
      const double excess = -dot(bearing.velocity(nodes), bearing.normal) - bearing.room;
      if (excess <= 0 && bearing.push == 0) continue;
      const double more =
          max(excess / give_along(bearing.normal, bearing.inverse_mass(nodes)), -bearing.push);
      bearing.push += more;
      pushes.work += bearing.prop(nodes, more * bearing.normal, dt);
      change = max(change, abs(more));
    }
    largest = max(largest, change);
    pushes.settled = change <= small_share * largest;
    std::ranges::reverse(bearings);
  }
  for (const Bearing<D>& bearing : bearings) {
    if (friction * bearing.push == 0) continue;
    const auto drag = friction_impulse(bearing.normal, bearing.velocity(nodes),
                                       bearing.inverse_mass(nodes), friction * bearing.push);
    pushes.work += bearing.prop(nodes, drag, dt);
  }
  return pushes;
}

}  // namespace shardwave
