/// Checks of mesh quality. A node's family is as wide as it is high, so flat elements leave it too
/// few neighbours along their length.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "model/case.hpp"
#include "model/results.hpp"

namespace shardwave {

/// Throws InputError for a moving body that is mostly of elements too flat to bend accurately.
void refuse_flat_elements(const Case& spec);

/// Warns of each body whose nodes' volume, in `volumes`, differs from what its surface encloses.
std::vector<std::string> filling_warnings(const Case& spec, std::span<const double> volumes);

/// What the meshes' readers noted, and which bodies have many stretched elements.
std::vector<std::string> mesh_warnings(const Case& spec);

/// Warns if the hourglass modes of shells take much of the work.
std::vector<std::string> hourglass_warnings(const Measurements& now);

}  // namespace shardwave
