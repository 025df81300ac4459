/// The cells of the nodes that make_lattice lays out.
#pragma once

#include <memory>

#include "model/solid_spec.hpp"
#include "solid/nodes/cell_shapes.hpp"

namespace shardwave {

std::unique_ptr<CellShapes> make_cell_shapes(const Body& body, int dimension);

}  // namespace shardwave
