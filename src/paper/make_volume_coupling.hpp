/// Makes one of the couplings that act through the volume of the bodies.
#pragma once

#include <memory>

#include "loading/loading.hpp"
#include "model/case.hpp"
#include "paper/scheme/grid_gas.hpp"
#include "solid/solid_solver.hpp"

namespace shardwave {

/// Collective. The gas and the solid must outlive the result.
template <int D>
std::unique_ptr<Loading> make_volume_coupling(const CouplingSpec& spec, GridGas<D>& gas,
                                              SolidSolver<D>& solid);

/// The memory that a volume coupling adds to a run with this many nodes and gas elements.
template <int D>
double coupling_bytes(double nodes, double elements);

}  // namespace shardwave
