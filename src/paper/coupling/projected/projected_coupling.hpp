/// A penalty on the slip as the gas's grid sees it, so that finer motion of the solid feels
/// nothing.
#pragma once

#include <algorithm>

#include "materials/continuum/material_law.hpp"
#include "paper/coupling/penalty/penalty_coupling.hpp"

namespace shardwave {

template <int D>
class ProjectedCoupling : public PenaltyCoupling<D> {
 public:
  ProjectedCoupling(const CouplingSpec& spec, GridGas<D>& gas, SolidSolver<D>& solid)
      : PenaltyCoupling<D>(spec, gas, solid, spec.fine_scale_damping.value_or(0)) {
    // Yielding damps fine motion by itself, and more damping would only smear its cracks.
    const auto shares = this->exchange_.damping_share.begin();
    for (const NodePart& part : solid.nodes().parts) {
      if (!MaterialLaw(part.material).yields()) continue;
      std::fill(shares + part.range.begin, shares + part.range.end, 0);
    }
  }
};

}  // namespace shardwave
