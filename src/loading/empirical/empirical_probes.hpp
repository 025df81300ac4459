/// Reads gauges and load panels off the Kingery-Bulmash curves.
///
/// Each probe's history has its own sample times, which resolve its shock fronts. The rows of the
/// output tables are shared and limited in number, so the cost is proportional to the probe count.
#pragma once

#include <span>
#include <vector>

#include "loading/empirical/blast_wave.hpp"
#include "model/results.hpp"

namespace shardwave {

class EmpiricalProbes {
 public:
  /// A gauge is one point with a normal of zero. A panel reads the mean over its points.
  struct Site {
    std::vector<Point> points;
    Point normal{};
  };

  struct Sample {
    double time;
    double overpressure;
  };

  EmpiricalProbes(std::span<const Charge> charges, std::span<const Site> sites);

  double overpressure(std::size_t probe, double time) const;
  /// The state of the air behind a shock with the probe's overpressure.
  GasSample air(std::size_t probe, double time) const;

  /// The samples from time 0 to `end`. They include every front, and give the impulse of each
  /// positive phase to about 0.1%.
  std::vector<Sample> history(std::size_t probe, double end) const;

  /// The times between two steps at which the tables need a row.
  std::span<const double> rows_between(double from, double to) const;

 private:
  struct Wave {
    BlastWave pulse;
    /// The unit vector from the charge to the point.
    Point direction;
  };

  struct Reader {
    /// There is a wave for each point and each charge.
    std::vector<Wave> waves;
    double points = 0;
    /// The times at which the first wave arrives and the last one ends.
    double start = HUGE_VAL;
    double end = 0;
    std::vector<Sample> samples;
  };

  void choose_rows();

  std::vector<Reader> readers_;
  std::vector<double> rows_;
};

}  // namespace shardwave
