/// Where the ground and fixed bodies hold the solid. Rigid supports along the axes always hold a
/// member. Partial supports, which are springs and oblique ones, may hold it or only follow it.
#pragma once

#include "simulation/records/load_paths.hpp"
#include "simulation/records/watched_solid.hpp"

namespace shardwave {

/// The members that take a direction or peaks, and no vertex, are collective. `peaks` has the
/// square of each node's largest deflection.
template <int D>
class FixedSupports {
 public:
  /// `solid` must outlive it.
  explicit FixedSupports(const WatchedSolid<D>& solid);

  /// A bit for each axis that a rigid support, an edge or a fixed body holds.
  std::uint8_t axes_at(int vertex) const { return holds_[vertex]; }
  /// The same for all of this rank's nodes of a body.
  std::uint8_t axes_of(int body) const { return body_holds_[body]; }
  /// The sum of the projections onto the oblique directions in which a vertex is held rigidly.
  Mat<double, 3> oblique_at(int vertex) const;
  bool has_any_at(int vertex) const {
    return holds_[vertex] != 0 || partial_supports_.contains(vertex);
  }
  bool is_held(int vertex, const Point& direction) const;

  /// For each body, whether supports of its own can take a force along a unit vector.
  std::vector<bool> find_held_bodies(const Point& direction) const;
  /// The furthest that a node of the body has moved on a partial support, in m.
  double travel(int body, const NodeArray& peaks) const;

  /// A member, as it deflects.
  struct Deflected {
    std::span<const int> bodies;
    Point direction;
    /// The number of its supports, of all kinds.
    std::size_t supports;
    /// Whether it is tied to a body that it leans on.
    bool leans;
  };
  /// Whether partial supports have acted as supports, so that the member's spans are known.
  bool has_clear_spans(const Deflected& member, const LoadPaths& paths,
                       const NodeArray& peaks) const;

 private:
  /// Whether springs hold a whole element of a concrete shell.
  bool has_sprung_element(std::span<const int> member) const;

  const WatchedSolid<D>& solid_;
  std::vector<std::uint8_t> holds_;
  std::vector<std::uint8_t> body_holds_;
  std::multimap<int, PartialSupport> partial_supports_;
};

}  // namespace shardwave
