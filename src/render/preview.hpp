/// A picture of a case as it starts, to check before any time is spent on it.
#pragma once

#include <string>

#include "model/case.hpp"
#include "model/results.hpp"

namespace shardwave {

/// Returns the bytes of a PNG file. From the frame at time 0, it reads the gas's coordinates and
/// pressure, and each node's position, spacing, damage and body.
std::string draw_preview(const Case& spec, const Frame& start);

}  // namespace shardwave
