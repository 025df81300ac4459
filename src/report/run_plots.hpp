/// The plots of a run's tables, and the peaks in them.
#pragma once

#include <cmath>
#include <vector>

#include "report/plot.hpp"
#include "report/saved_run.hpp"

namespace shardwave {

/// The value of largest magnitude that a quantity has reached, and the time at which it did.
struct Peak {
  double value = 0;
  double time = 0;

  void add(double when, double now) {
    if (std::abs(now) > std::abs(value)) *this = {now, when};
  }
};

/// The centre of a symmetric body moves by rounding alone, far below these values in m, m/s and N.
namespace rounding_noise {
inline constexpr double displacement = 1e-12;
inline constexpr double velocity = 1e-8;
inline constexpr double force = 1e-5;
}  // namespace rounding_noise

inline constexpr int most_plotted_lines = 8;

struct RunPlots {
  /// The plots of the gauges, and then of the lines.
  std::vector<Plot> gas;
  std::vector<Plot> panels;
  std::vector<Plot> bodies;
  std::vector<Plot> energy;

  Peak energy_error;
  /// The peak net force of the gas on each body, in N.
  std::vector<Peak> forces;
  std::vector<Peak> tracker_displacements;
};

/// Reads the run's tables into plots. It takes bounded memory, however long the tables are.
RunPlots read_run_plots(const SavedRun& run);

}  // namespace shardwave
