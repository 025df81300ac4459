/// A node that can move, and that the gas acts on in this step.
#pragma once

#include <span>

#include "exec/loops.hpp"
#include "solid/nodes.hpp"

namespace shardwave {

template <int D>
struct WettedNode {
  using Vector = Vec<double, D>;

  int node;
  /// Among the cells that the gas has.
  int cell;
  /// The force at velocity v is push − impedance v.
  Vector push;
  Mat<double, D> impedance;
  /// It turns that force into the impulse of a step.
  Mat<double, D> response{};
  Vector impulse{};
  double work = 0;
};

/// Gives each its impulse of a step, implicitly. The responses are kept unless `anew`.
template <int D>
void push_wetted(std::span<WettedNode<D>> wetted, Nodes<D>& nodes, double dt, bool anew) {
  parallel_for_each(std::ssize(wetted), [&](int n) {
    WettedNode<D>& own = wetted[n];
    if (anew) {
      const auto matrix = plus_identity(make_vec<D>([&](int k) {
        return make_vec<D>(
            [&](int j) { return dt * own.impedance[k][j] * nodes.inverse_mass[j][own.node]; });
      }));
      const Mat<double, D> minors = cofactor(matrix);
      own.response = dt * ((1 / dot(matrix[0], minors[0])) * transpose(minors));
    }
    const auto impulse = product(
        own.response, own.push - product(own.impedance, nodes.velocity.template vec<D>(own.node)));
    own.work += nodes.kick(own.node, impulse, dt);
    own.impulse += impulse;
  });
}

}  // namespace shardwave
