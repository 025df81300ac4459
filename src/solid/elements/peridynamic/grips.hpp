/// Makes a body pass the patch test at its grips: a uniform stress along an axis is in equilibrium
/// right up to the nodes that are held, or loaded, along that axis.
///
/// As they are fitted, the pairs hand such a stress to the outer three layers of a face with
/// alternating signs, and those that reach into a thick grip are strained less than the rest.
/// Either way one interval in front of the grip would take up to 1.9 times the strain, and break
/// first.
///
/// A pair that lies along the axis pulls on its own two nodes alone. So the volumes of those pairs
/// can cancel the unbalanced forces exactly, from the inside of the body out to the grip.
#pragma once

#include "solid/elements/peridynamic/bonds.hpp"

namespace shardwave {

/// Collective. Acts where nodes lie in lines along the axis, as on lattices and in meshes of
/// bricks.
template <int D>
void balance_at_grips(Bonds<D>& bonds, const Nodes<D>& nodes, std::span<const Body> bodies,
                      int order);

}  // namespace shardwave
