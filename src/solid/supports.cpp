#include "solid/supports.hpp"

#include <fmt/format.h>

#include <map>

namespace shardwave {

template <int D>
Supports<D>::Supports(Nodes<D>& nodes, std::span<const Body> bodies) {
  std::map<std::pair<int, int>, NodalValue> prescribed;  // a later constraint wins
  for (std::size_t b = 0; b < bodies.size(); ++b) {
    if (bodies[b].fixed) continue;
    int index = 0;
    for (const Constraint& constraint : bodies[b].constraints) {
      for (const int i :
           chosen_nodes(nodes, bodies, b, constraint, fmt::format("constraint.{}", index++))) {
        for (int k = 0; k < D; ++k) {
          if (const auto& velocity = constraint.velocity[k]) {
            prescribed.insert_or_assign({i, k}, NodalValue{i, k, *velocity, constraint.ramp});
          }
        }
      }
    }
  }
  for (const auto& [place, entry] : prescribed) {
    velocities_.push_back({entry});
    nodes.inverse_mass[entry.axis][entry.node] = 0;
    drives_ |= entry.value != 0;
  }
  drives_ = on_any_rank(drives_);
  prescribe(nodes, 0);
  count_work_from(nodes, 0);
}

template <int D>
void Supports<D>::prescribe(Nodes<D>& nodes, double time) const {
  for (const Velocity& entry : velocities_) nodes.velocity[entry.axis][entry.node] = entry.at(time);
}

template <int D>
void Supports<D>::add_work(const Nodes<D>& nodes, double time, double& work) {
  for (Velocity& entry : velocities_) {
    // The reaction cancels the force on the node, and accelerates it.
    work += entry.work_until_now(nodes, -nodes.force[entry.axis][entry.node]);
    const double kinetic_energy = nodes.mass[entry.node] * square(entry.at(time)) / 2;
    work += kinetic_energy - entry.kinetic_energy;
    entry.kinetic_energy = kinetic_energy;
  }
}

template <int D>
void Supports<D>::account_for_work(Nodes<D>& nodes, double time) {
  add_work(nodes, time, nodes.applied_work);
}

template <int D>
void Supports<D>::count_work_from(const Nodes<D>& nodes, double time) {
  double earlier = 0;
  add_work(nodes, time, earlier);
}

/// Impulses do not move a constrained node: its reaction takes them.
template <int D>
void Supports<D>::record_impulses(Nodes<D>& nodes, std::span<const Vec<double, D>> impulses,
                                  double time) const {
  for (const Velocity& entry : velocities_) {
    nodes.applied_work -= impulses[entry.node][entry.axis] * entry.at(time);
  }
}

template <int D>
void Supports<D>::serialize(const Archive& solid_archive, Nodes<D>& nodes, double time) {
  if (solid_archive.reading()) count_work_from(nodes, time);
}

template class Supports<2>;
template class Supports<3>;

}  // namespace shardwave
