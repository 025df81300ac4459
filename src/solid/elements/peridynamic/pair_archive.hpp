/// Saves and restores the pairs, as rows of one node's id, the other's key, and the pair's state.
#pragma once

#include <span>

#include "solid/elements/peridynamic/bonds.hpp"

namespace shardwave {

/// The pairs of the nodes in `ranges` are saved. Restoring needs a table that has them.
template <int D>
void serialize_pairs(const Archive& archive, const Nodes<D>& nodes, Bonds<D>& bonds,
                     std::span<const NodeRange> ranges);

/// Drops the pairs that the archive does not have from the families.
template <int D>
void drop_unsaved_pairs(const Archive& archive, const Nodes<D>& nodes, const Bonds<D>& bonds,
                        FamilyLists& families);

}  // namespace shardwave
