#include "solid/elements/shell/interlayers.hpp"

namespace shardwave {

Interlayers::Interlayers(const Nodes<3>& nodes, const Patches& patches) {
  for (int i = 0; i < nodes.slots && nodes.freedoms > first_slip; ++i) {
    double stiffness = 0;
    for (const int p : patches.around(i)) {
      if (std::ranges::count(patches[p].nodes, i) > 0)
        stiffness += patches[p].slip_stiffness / patches[p].corners;
    }
    if (stiffness > 0 && !nodes.is_fixed[nodes.body[i]]) shares_.push_back({i, stiffness});
  }
}

template <class Change>
double Interlayers::sum_over_springs(const Nodes<3>& nodes, const Change& change) {
  if (shares_.empty()) return 0;
  if (std::exchange(grouping_, nodes.grouping) != nodes.grouping) {
    std::vector<double> sums(nodes.slots);
    for (const auto& [i, stiffness] : shares_) sums[nodes.primary[i]] += stiffness;
    springs_.clear();
    for (int i = 0; i < nodes.slots; ++i) {
      if (sums[i] > 0) springs_.push_back({i, sums[i]});
    }
  }
  return ordered_sum<double>(std::ssize(springs_), 512, [&](int begin, int end) {
    double sum = 0;
    for (int n = begin; n < end; ++n) sum += change(springs_[n]);
    return sum;
  });
}

/// The inertia of slip is chosen to suit the time step, so its ringing is not physical. Cracking
/// plies excite it, and it would then persist at the stability limit. The damping acts as a
/// viscosity of the interlayer with a time constant of a few microseconds, which does not affect a
/// pane's own vibration.
void Interlayers::add_impulses(Nodes<3>& nodes, double dt) {
  // The ratio to critical damping. It leaves a tenth of the amplitude after four cycles.
  constexpr double ratio = 0.1;
  damped_ += sum_over_springs(nodes, [&](const Spring& spring) {
    const int i = spring.node;
    // The components of slip share one inverse inertia, except that held ones have 0.
    const Point inverse = nodes.inverse_mass.vec<3>(i, first_slip);
    const double most = std::ranges::max(inverse.entry);
    if (most == 0) return 0.0;
    const double share = 1 / (1 + 2 * ratio * sqrt(spring.stiffness * most) * dt);
    // This is the velocity at the start of the step, from which the kinetic energy is measured.
    Point velocity = nodes.velocity.vec<3>(i, first_slip);
    for (int k = 0; k < 3; ++k) velocity[k] -= dt / 2 * inverse[k] * nodes.force[first_slip + k][i];
    nodes.velocity.at(i).add(first_slip, (share - 1) * velocity);
    return (1 - square(share)) * dot(velocity, velocity) / (2 * most);
  });
}

/// A slip is rotated by the implicit midpoint rule. An explicit rule would add energy to the
/// interlayer's vibration in proportion to the rotation, which is large once the plies have
/// cracked.
void Interlayers::add_forces(Nodes<3>& nodes, NodeArray& force) {
  stored_ = sum_over_springs(nodes, [&](const Spring& spring) {
    const NodeStep& step = nodes.steps[spring.node];
    const Point half = 0.5 * step.rotation;
    const Point unturned = nodes.displacement.vec<3>(spring.node, first_slip);
    const Point early = unturned + cross(half, unturned - step.slip);
    const Point slip =
        (1 / (1 + dot(half, half))) * (early + cross(half, early) + dot(half, early) * half);
    nodes.displacement.at(spring.node).set(first_slip, slip);
    force.at(spring.node).add(first_slip, -spring.stiffness * slip);
    return spring.stiffness * dot(slip, slip) / 2;
  });
}

void Interlayers::serialize(const Archive& archive, const Nodes<3>& nodes) {
  if (archive.version() > 1) archive.sum("damped_energy", damped_);
  if (!archive.reading()) return;
  stored_ = sum_over_springs(nodes, [&](const Spring& spring) {
    const Point slip = nodes.displacement.vec<3>(spring.node, first_slip);
    return spring.stiffness * dot(slip, slip) / 2;
  });
}

}  // namespace shardwave
