/// Gives each rank the shells and beams that it needs, and ghosts of their nodes.
#pragma once

#include <map>

#include "solid/assembly/thin_layout.hpp"

namespace shardwave {

/// Collective. `layouts` maps a body's index to its layout, which every rank has in full.
Patches divide_patches(Nodes<3>& nodes, const std::map<int, ThinLayout>& layouts);

}  // namespace shardwave
