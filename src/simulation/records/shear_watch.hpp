/// Follows the shear in the concrete shells near the supports of a flat member. It is filtered, and
/// read only when the member is at a peak of its deflection. The spike at the front of a shock has
/// passed by then, and what is left does not depend on any assumed mechanism.
#pragma once

#include "simulation/records/butterworth.hpp"
#include "simulation/records/watched_solid.hpp"

namespace shardwave {

/// Its members are collective. A member is a list of bodies, and is known by its first.
template <int D>
class ShearWatch {
 public:
  /// `solid` must outlive it.
  explicit ShearWatch(const WatchedSolid<D>& solid);

  /// `distances` has each node's distance from the nearest support.
  void revise(std::span<const int> member, std::span<const double> distances);

  /// `force` has the forces of the elements alone.
  void measure(std::span<const int> member, const NodeArray& force, double elapsed);

  /// Returns the values of ResistanceRecord::sustained_shears.
  std::vector<Vec<double, 2>> peaks_of(int body) const;

  void serialize(const Archive& archive);

 private:
  struct Watched {
    int patch;
    /// The patch's first corner, which no other patch shares, since concrete can tear.
    int node;
    /// The unit vector away from the support.
    Point across;
  };

  struct Motion {
    /// The filtered value of Σ m u².
    Butterworth size;
    /// The largest Σ m u² and Σ f u. Their ratio is the square of the member's frequency.
    double most_size = 0;
    double most_work = 0;
  };

  /// The rows of `state_`: the filtered shear, its rate, and its peaks both ways.
  enum Row : std::uint8_t { shear, rate, along, against, rows };

  const WatchedSolid<D>& solid_;
  /// Whether the case has any concrete shell. If not, the arrays are empty.
  bool is_used_;

  NodeArray state_;
  /// These are indexed by the first body of each member.
  std::vector<std::vector<Watched>> watched_;
  std::vector<Motion> motions_;
};

}  // namespace shardwave
