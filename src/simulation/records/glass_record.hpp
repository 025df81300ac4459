/// The pieces that leave a pane. Each is noted early in its flight, so that its hazard does not
/// depend on how long the run goes on, or on what it meets later.
#pragma once

#include "simulation/records/watched_solid.hpp"

namespace shardwave {

/// Its members are collective.
template <int D>
class GlassRecord {
 public:
  /// `solid` must outlive it.
  explicit GlassRecord(const WatchedSolid<D>& solid);

  /// Records the loose pieces of a body that have reached their final speed: all of them once the
  /// load is over, and until then those that have flown a metre.
  void note_pieces(int body, std::span<const std::int64_t> labels, bool load_is_over);

  /// Each piece that no support holds, as it left the pane's plane. With `keeps_largest`, the
  /// largest piece counts as held.
  std::vector<Fragment> loose_pieces(int body, std::span<const std::int64_t> labels,
                                     bool keeps_largest) const;

  void serialize(const Archive& archive);

 private:
  /// The state of a piece in flight, and the time at which it was recorded.
  struct Sighting {
    double time;
    Point center;
    Point velocity;
    Point displacement;
  };
  static constexpr int row_count = sizeof(Sighting) / sizeof(double);

  struct Piece {
    Fragment sums;
    Sighting sighting;
  };
  /// Returns the pieces of a body by their labels.
  std::map<std::int64_t, Piece> find_pieces(int body, std::span<const std::int64_t> labels) const;

  const WatchedSolid<D>& solid_;
  /// The Sighting of each node's piece. It is all zero until one is recorded.
  NodeArray sightings_;
};

}  // namespace shardwave
