/// Thins the families down to the nearest neighbours that still give quadratic gradients.
///
/// In a box of 2.5 spacings, the outer 98 of a node's 124 bonds carry 6% of its weight. A node that
/// has a line of three along each axis needs no more than those lines, since each pair takes its
/// own stretch. Material that can break keeps its diagonals too, so that a crack may run at any
/// angle.
#pragma once

#include "solid/elements/peridynamic/bonds.hpp"

namespace shardwave {

bool keeps_diagonals(const Body& body);

/// Whether a body keeps all its bonds where its nodes do not form a regular lattice. Scattered
/// nodes need whole families for a smooth stress, and on a polar lattice thinned families give
/// fragments that are too large.
bool may_keep_all_bonds(const Body& body);

/// Collective, between Bonds::search and Bonds::adopt. A bond stays if either of its nodes needs
/// it.
template <int D>
void keep_nearest_bonds(const Bonds<D>& bonds, std::span<const Body> bodies, FamilyLists& families);

}  // namespace shardwave
