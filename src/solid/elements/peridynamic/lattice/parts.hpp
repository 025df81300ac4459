/// The nodes of a peridynamic body, by material.
#pragma once

#include <vector>

#include "solid/nodes/nodes.hpp"

namespace shardwave {

/// Collective, for the case's body number `index`. Throws InputError for a body with no nodes.
std::vector<PlacedPart> place_nodes(const Body& body, std::size_t index, int dimension);

}  // namespace shardwave
