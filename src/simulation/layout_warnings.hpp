/// Warnings that follow from the positions of the nodes at time 0.
#pragma once

#include <string>
#include <vector>

#include "simulation/system.hpp"

namespace shardwave {

/// Collective. Warns of bodies that overlap, of parts too thin to bend accurately, and of gaps,
/// neighbours and gauges that lie within the coupling's reach.
template <int D>
std::vector<std::string> layout_warnings(const Case& spec, const System<D>& system);

}  // namespace shardwave
