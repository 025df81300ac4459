/// Cracks that a body has from the start.
#pragma once

#include "solid/elements/peridynamic/bonds.hpp"

namespace shardwave {

/// Breaks the bonds that pass through the cracks of the case's body number `index`, whose nodes are
/// `range`. Throws InputError for a crack that no bond passes through.
template <int D>
void cut_cracks(Bonds<D>& bonds, NodeRange range, const Body& body, std::size_t index);

}  // namespace shardwave
