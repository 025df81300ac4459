/// Gives each rank the shells and beams that it needs, and ghosts of their nodes.
#pragma once

#include <map>

#include "solid/assembly/thin_layout.hpp"

namespace shardwave {

/// Collective. `layouts` is by body, and whole on every rank.
Patches divide_patches(Nodes<3>& nodes, const std::map<int, ThinLayout>& layouts);

}  // namespace shardwave
