/// Load balance of the solid's nodes among the ranks. All these functions are collective.
#pragma once

#include "model/case.hpp"
#include "solid/solid_solver.hpp"

namespace shardwave {

/// The cost of the busiest rank's nodes, over the mean.
template <int D>
double find_imbalance(const SolidSolver<D>& solid, std::span<const Body> bodies);

/// Saves each node's rank and cost.
template <int D>
void save_division(const Archive& parent, const SolidSolver<D>& solid,
                   std::span<const Body> bodies);
/// Returns the saved ranks if `parent.same_division()`, and otherwise the saved costs.
NodeDivision read_division(const Archive& parent);

/// Sets Body::format_1_layout and Body::holds_openings as the saved run had them.
void read_layout(const Archive& parent, std::span<Body> bodies);

}  // namespace shardwave
