#include "solid/reactions.hpp"

#include <map>

#include "solid/selection.hpp"

namespace shardwave {
namespace {

template <int D>
bool mirror_holds(const Nodes<D>& nodes, int node, int axis, std::span<const RigidWall> walls) {
  return nodes.thin[node] != 0 && std::ranges::any_of(walls, [&](const RigidWall& wall) {
           return wall.mirror && wall.normal[axis] != 0 &&
                  abs(nodes.reference[axis][node] - wall.point[axis]) < 1e-3 * nodes.spacing[node];
         });
}

}  // namespace

template <int D>
Reactions<D>::Reactions(const Nodes<D>& nodes, std::span<const Body> bodies,
                        std::span<const RigidWall> walls, bool anywhere)
    : forces_(bodies.size()) {
  std::vector<Component> free;
  for (int b = 0; b < std::ssize(bodies); ++b) {
    // A later constraint wins.
    std::map<std::pair<int, int>, int> named;
    for (const Constraint& constraint : bodies[b].constraints) {
      const int place = constraint.name.empty() ? -1 : static_cast<int>(forces_++);
      if (bodies[b].fixed) continue;
      for (const int i : chosen_nodes(nodes, bodies, b, constraint, "constraint")) {
        for (int k = 0; k < D; ++k) {
          if (constraint.velocity[k]) named[{i, k}] = place;
        }
      }
    }
    if (bodies[b].fixed) continue;
    for (const int i : nodes.nodes_in(nodes.bodies[b])) {
      for (int k = 0; k < D; ++k) {
        const auto found = named.find({i, k});
        if (found == named.end() && mirror_holds(nodes, i, k, walls)) continue;
        const bool held = nodes.inverse_mass[k][nodes.primary[i]] == 0;
        if (held || anywhere)
          (held ? components_ : free)
              .push_back({i, k, b, found == named.end() ? -1 : found->second});
      }
    }
  }
  held_ = components_.size();
  components_.insert(components_.end(), free.begin(), free.end());
  any_ = on_any_rank(!components_.empty());
}

template <int D>
void Reactions<D>::bear(Nodes<D>& nodes, double duration) {
  elapsed_ += duration;
  for_held([&](int node, int axis) {
    nodes.support_impulse[axis][node] -= duration * nodes.force[axis][node];
  });
}

template <int D>
std::vector<Point> Reactions<D>::take(Nodes<D>& nodes) {
  std::vector<Point> forces(forces_);
  for (std::size_t n = 0; n < components_.size(); ++n) {
    const Component& own = components_[n];
    double impulse = nodes.support_impulse[own.axis][own.node];
    if (n < held_)
      impulse += nodes.mass[own.node] * nodes.velocity[own.axis][own.node] - own.momentum;
    const double force = elapsed_ > 0 ? impulse / elapsed_
                         : n < held_  ? -nodes.force[own.axis][own.node]
                                      : 0;
    forces[own.body][own.axis] += force;
    if (own.constraint >= 0) forces[own.constraint][own.axis] += force;
  }
  restart(nodes);
  return any_ ? sum_each_over_ranks(std::move(forces)) : forces;
}

template <int D>
void Reactions<D>::restart(Nodes<D>& nodes) {
  elapsed_ = 0;
  for (Component& own : components_) {
    nodes.support_impulse[own.axis][own.node] = 0;
    own.momentum = nodes.mass[own.node] * nodes.velocity[own.axis][own.node];
  }
}

template class Reactions<2>;
template class Reactions<3>;

}  // namespace shardwave
