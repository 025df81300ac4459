/// Reads gauges and load panels off the Kingery-Bulmash curves.
///
/// Each probe has a history at times of its own, which resolve its fronts. The rows of the tables
/// are shared, and their number has a bound, so the cost is in proportion to the number of probes.
#pragma once

#include <span>
#include <vector>

#include "loading/empirical/blast_wave.hpp"
#include "model/results.hpp"

namespace shardwave {

class CurveProbes {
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

  CurveProbes(std::span<const Charge> charges, std::span<const Site> sites);

  double overpressure(std::size_t probe, double time) const;
  /// The air behind a shock of that overpressure.
  GasSample air(std::size_t probe, double time) const;

  /// From time 0 to `end`, with every front, and each positive phase to about 0.1% of its impulse.
  std::vector<Sample> history(std::size_t probe, double end) const;

  /// The times between two steps at which the tables need a row.
  std::span<const double> rows_between(double from, double to) const;

 private:
  struct Wave {
    BlastWave pulse;
    /// From the charge.
    Point direction;
  };

  struct Reader {
    /// For each point and each charge.
    std::vector<Wave> waves;
    double points = 0;
    /// When the first wave comes, and the last has gone.
    double start = HUGE_VAL;
    double end = 0;
    std::vector<Sample> samples;
  };

  void choose_rows();

  std::vector<Reader> readers_;
  std::vector<double> rows_;
};

}  // namespace shardwave
