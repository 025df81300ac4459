#include "solid/connections/reactions.hpp"

namespace shardwave {

template <int D>
Reactions<D>::Reactions(const Nodes<D>& nodes, std::span<const Connection> connections,
                        std::span<const HeldComponent> held)
    : impulses_(nodes.bodies.size()) {
  for (const Connection& connection : connections) {
    rows_.push_back(connection.reports_reaction ? static_cast<int>(impulses_.size()) : -1);
    if (connection.reports_reaction) impulses_.emplace_back();
  }
  for (const HeldComponent& own : held) {
    if (connections[own.connection].kind == ConnectionKind::symmetry) {
      on_mirrors_.push_back(own);
    } else {
      supported_.push_back({own});
    }
  }
}

template <int D>
void Reactions<D>::accumulate_reactions(Nodes<D>& nodes, double duration) {
  elapsed_ += duration;
  parallel_ranges(std::ssize(supported_), 4096, [&](int begin, int end) {
    for (const Component& own : std::span(supported_).subspan(begin, end - begin))
      nodes.support_impulse[own.axis][own.node] -= duration * nodes.force[own.axis][own.node];
  });
}

template <int D>
std::vector<Point> Reactions<D>::take(Nodes<D>& nodes) {
  for (const HeldComponent& own : on_mirrors_) nodes.support_impulse[own.axis][own.node] = 0;
  std::vector<Point> forces = impulses_;
  for (const Component& own : supported_) {
    const double gain = nodes.mass[own.node] * nodes.velocity[own.axis][own.node] - own.momentum;
    forces[nodes.body[own.node]][own.axis] += gain;
    if (const int row = rows_[own.connection]; row >= 0)
      forces[row][own.axis] += gain + nodes.support_impulse[own.axis][own.node];
  }
  std::vector<Point> of_runs(nodes.runs.size());
  parallel_ranges(std::ssize(of_runs), 8, [&](int begin, int end) {
    for (int n = begin; n < end; ++n) {
      for (int k = 0; k < D; ++k) {
        const double* impulse = nodes.support_impulse[k];
        of_runs[n][k] = std::reduce(impulse + nodes.runs[n].begin, impulse + nodes.runs[n].end);
      }
    }
  });
  for (std::size_t n = 0; n < of_runs.size(); ++n) {
    const int body = nodes.body[nodes.runs[n].begin];
    if (!nodes.is_fixed[body]) forces[body] += of_runs[n];
  }
  for (Point& force : forces) force = (1 / elapsed_) * force;
  restart(nodes);
  return sum_each_over_ranks(std::move(forces));
}

template <int D>
void Reactions<D>::restart(Nodes<D>& nodes) {
  elapsed_ = 0;
  std::ranges::fill(impulses_, Point{});
  parallel_ranges(std::ssize(nodes.runs), 8, [&](int begin, int end) {
    for (const NodeRun& run : std::span(nodes.runs).subspan(begin, end - begin)) {
      for (int k = 0; k < D; ++k)
        std::fill(nodes.support_impulse[k] + run.begin, nodes.support_impulse[k] + run.end, 0);
    }
  });
  for (Component& own : supported_)
    own.momentum = nodes.mass[own.node] * nodes.velocity[own.axis][own.node];
}

template class Reactions<2>;
template class Reactions<3>;

}  // namespace shardwave
