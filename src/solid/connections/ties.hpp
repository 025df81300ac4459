/// The connections between bodies: ties, and the bond of bars.
#pragma once

#include "solid/connections/connection.hpp"
#include "solid/nodes/patches.hpp"

namespace shardwave {

/// Collective. Makes a connection for each tie; the first rank finds the links. Throws InputError
/// for a tie between bodies that do not touch.
std::vector<Connection> connect_ties(const Nodes<3>& nodes, const Patches& patches,
                                     std::span<const Body> bodies, std::span<const Tie> ties);

}  // namespace shardwave
