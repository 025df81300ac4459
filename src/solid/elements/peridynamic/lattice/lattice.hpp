/// Fills a body's shape or mesh with nodes.
#pragma once

#include <vector>

#include "solid/nodes/nodes.hpp"

namespace shardwave {

/// Nodes come in rows along the body's longest side, or around its rings: neighbours of
/// consecutive nodes are then consecutive too, which the kernels turn into plain vector loads.
/// Only the cells of a mesh keep the order of their file; see node_order.hpp.
///
/// Each rank gets a contiguous share of a lattice, but all the cells of a mesh.
std::vector<PlacedNode> make_lattice(const Body& body, int dimension);

/// Estimates the number of nodes, in a time that does not grow with that number.
double estimate_node_count(const Body& body, int dimension);

/// The volume that a body's surface encloses, less what it subtracts, to about 0.5%. The closed
/// surfaces may overlap.
double enclosed_volume(const Body& body);

}  // namespace shardwave
