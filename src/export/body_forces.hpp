/// Checks the exported loads against the force on each body in history.csv.
#pragma once

#include "export/surface_histories.hpp"

namespace shardwave {

/// Adds a remainder force, with a warning, to each body whose exported loads miss the peak or the
/// impulse of that force. A body whose loads were not recorded gets only the warning. Throws
/// OutputError.
void match_body_forces(const SavedRun& run, SurfaceHistories& loads);

}  // namespace shardwave
