/// How many steps a run will take, and how long, from two brief trials on this machine.
#pragma once

#include <string>
#include <vector>

#include "model/case.hpp"
#include "model/results.hpp"

namespace shardwave {

struct Forecast {
  /// The number of steps of the gas or of the solid, whichever takes more.
  double steps = 0;
  double seconds = 0;
  /// What limits the step, in words such as "the vibration of body 'wall'".
  std::string step_set_by;
  std::vector<std::string> warnings;
};

/// Collective, for a case that has been set up and has that size. It takes a few seconds at most,
/// beside setting the bodies up again.
Forecast forecast_run(const Case& spec, const RunSize& size);

}  // namespace shardwave
