/// Follows the shear in each concrete shell element that has a side on a support or a fold. It is
/// used for shells that are not flat, for which there is no better measure.
#pragma once

#include "simulation/records/watched_solid.hpp"

namespace shardwave {

template <int D>
class SupportShears {
 public:
  /// `solid` must outlive it.
  explicit SupportShears(const WatchedSolid<D>& solid);

  void measure(double elapsed);
  /// The peak shear per unit length in a body, in N/m. This and `serialize` are collective.
  double peak_of(int body) const;
  /// `run` is the archive of the whole run.
  void serialize(const Archive& run);

 private:
  struct Watched {
    int patch;
    /// The unit vector across its supported side, in its plane at time 0. Zero if it has none.
    Point across;
    /// The time constant of the smoothing, in s.
    double time_constant;
    /// The smoothed shear, and its peak.
    std::array<double, 2> shear{};
  };

  Point across_support(const Patch& patch) const;

  const WatchedSolid<D>& solid_;
  /// For each group of shells with one layup, this rank's elements. Unset if it has no concrete.
  std::vector<std::optional<std::vector<Watched>>> groups_;
};

}  // namespace shardwave
