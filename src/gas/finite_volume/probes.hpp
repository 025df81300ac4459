/// Reads the gas at points, by linear interpolation between the centres of the finest cells there.
/// Cells behind a wall are left out.
#pragma once

#include <map>

#include "gas/finite_volume/hierarchy.hpp"
#include "gas/finite_volume/obstacle_walls.hpp"

namespace shardwave {

class Probes {
 public:
  /// Both must outlive it.
  Probes(const Hierarchy& grid, const ObstacleWalls& walls) : grid_(grid), walls_(walls) {}

  /// Collective. Levels whose step ends after `moment` are read part of the way through it.
  std::vector<GasSample> sample(std::span<const Point> points, double moment) const;

  /// From now on, bodies may hide cells.
  void mind_bodies() { minds_bodies_ = true; }

  /// Whether all that a point reads lies within an obstacle that no blast starts in.
  bool is_shut_in(const Point& point) const;

 private:
  struct Corner {
    Index3 cell;
    double weight;
    /// The signs of the components of velocity, which a wall of the box reverses.
    Point signs;
  };
  using Corners = std::array<Corner, 8>;

  Corners corners_of(int level, const Point& point) const;
  const Corners& visible_corners(const Point& point) const;
  /// Collective: keeps the corners on each point's side of the bodies. `levels` are the corners'.
  void leave_out_hidden(std::span<const Point> points, std::span<const int> levels,
                        std::span<Corners> corners) const;

  const Hierarchy& grid_;
  const ObstacleWalls& walls_;
  bool minds_bodies_ = false;
  mutable std::map<std::array<double, 3>, Corners> visible_;
};

}  // namespace shardwave
