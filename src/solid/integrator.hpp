/// Central differences, as two half steps of the velocity around a whole step of the displacement:
///
///     v += ½ Δt f / m,   u += Δt v,   f = f(u),   v += ½ Δt f / m
///
/// The same loops advance translations, rotations and slips.
#pragma once

#include "solid/nodes/nodes.hpp"

namespace shardwave {

/// Calls visit(run) for each run of nodes, in threads.
template <int D, class Visit>
void for_each_run(const Nodes<D>& nodes, const Visit& visit) {
  parallel_ranges(std::ssize(nodes.runs), 4, [&](int begin, int end) {
    for (int n = begin; n < end; ++n) visit(nodes.runs[n]);
  });
}

/// Advances the velocities by v += duration f / m.
template <int D>
void advance_velocities(Nodes<D>& nodes, double duration) {
  for_each_run(nodes, [&](const NodeRun run) {
    for (int k = 0; k < run.freedoms; ++k) {
      double* velocity = nodes.velocity[k];
      const double* inverse_mass = nodes.inverse_mass[k];
      const double* force = nodes.force[k];
#pragma omp simd
      for (int i = run.begin; i < run.end; ++i)
        velocity[i] += duration * inverse_mass[i] * force[i];
    }
  });
}

/// Collective: u += dt v. It also clears the forces, which belong to the old displacement.
template <int D>
void advance_displacements(Nodes<D>& nodes, double dt) {
  for_each_run(nodes, [&](const NodeRun run) {
    for (int k = 0; k < run.freedoms; ++k) {
      double* displacement = nodes.displacement[k];
      const double* velocity = nodes.velocity[k];
#pragma omp simd
      for (int i = run.begin; i < run.end; ++i) displacement[i] += dt * velocity[i];
      std::fill(nodes.force[k] + run.begin, nodes.force[k] + run.end, 0);
    }
    for (int i = run.begin; i < run.end && run.freedoms > D; ++i) {
      const auto increment = [&](int first) {
        return dt * nodes.velocity.template vec<3>(i, first);
      };
      nodes.steps[i] = {resized<3>(nodes.position(i)), increment(0), increment(first_rotation),
                        run.freedoms > first_slip ? increment(first_slip) : Point{}};
    }
  });
  nodes.copy_to_secondaries(nodes.displacement);
  nodes.refresh_ghosts();
}

}  // namespace shardwave
