/// Measures the displacement and the plastic strain of each body, from the solid's frames.
#pragma once

#include <vector>

#include "report/run_plots.hpp"
#include "report/saved_run.hpp"

namespace shardwave {

struct BodyDeformation {
  /// The largest displacement of any node that is not dust, in any frame, in metres.
  Peak displacement;
  /// The largest plastic strain of any node, in the last frame.
  double plastic_strain = 0;
};

/// Returns an entry for each body, in the case's order, or none if the run has no frames.
std::vector<BodyDeformation> measure_deformation(const SavedRun& run);

}  // namespace shardwave
