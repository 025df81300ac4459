/// Draws the widths of the cracks on both faces of a concrete body.
#pragma once

#include <string>

#include "render/frame_arrays.hpp"

namespace shardwave {

/// Returns a PNG picture of a body in its initial shape, seen along its thinnest axis. It is empty
/// if the body has no crack.
std::string draw_crack_map(const SolidArrays& frame, int body, const std::string& name);

}  // namespace shardwave
