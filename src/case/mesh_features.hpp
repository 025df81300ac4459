/// Decides whether a body can do without the unsupported features of its mesh file.
#pragma once

#include <vector>

#include "case/entry.hpp"
#include "model/mesh.hpp"

namespace shardwave {

/// What the case gives a shell or a beam in place of the values in the mesh file.
enum class Replacement { nothing, thickness, section, offset_section };

/// Refuses the first feature that concerns one of the mesh's elements and that the case does not
/// replace. Those that it replaces become warnings. `replaced` has an entry for each shell or beam.
void check_mesh_features(const Entry& body_table, const std::vector<Replacement>& replaced,
                         Mesh& mesh);

}  // namespace shardwave
