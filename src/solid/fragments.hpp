/// The pieces that unbroken elements hold together. A fixed body is one piece.
#pragma once

#include <span>
#include <vector>

#include "model/results.hpp"
#include "solid/solid_solver.hpp"

namespace shardwave {

/// What a node adds to the size of its piece: its volume, or in a shell or a beam its area.
inline double tumbling_measure(const Body& body, double volume, double radius) {
  return body.is_thin() ? volume / (2 * radius) : volume;
}

/// The mean projected area of a tumbling piece whose tumbling_measure is `measure`.
double tumbling_shadow(const Body& body, double measure, int dimension);

/// Collective. For each node, the lowest id in its fragment.
template <int D>
std::vector<std::int64_t> label_nodes(const SolidSolver<D>& solid);

/// Collective. The fragments are sorted heaviest first, and each rank gets a part of the list.
template <int D>
std::vector<Fragment> find_fragments(const SolidSolver<D>& solid, std::span<const Body> bodies);

}  // namespace shardwave
