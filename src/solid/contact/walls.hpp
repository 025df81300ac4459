/// Planes that nodes cannot cross. A node stops where its material meets the plane.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "solid/interfaces.hpp"
#include "solid/surface.hpp"

namespace shardwave {

/// Throws InputError for a body that can move and starts beyond a wall.
template <int D>
void refuse_bodies_beyond_walls(const Nodes<D>& nodes, std::span<const Body> bodies,
                                std::span<const RigidWall> walls);

template <int D>
class Walls final : public Contact<D> {
 public:
  Walls(const Nodes<D>& nodes, std::shared_ptr<const Surface<D>> surface,
        std::vector<RigidWall> planes);

  /// Slows the nodes whose mid-step velocity would take them through a wall in `dt`.
  void add_impulses(Nodes<D>& nodes, double dt) override;

  /// The work is never positive: it is the energy that this rank's nodes lose on impact.
  SolidEnergies energies() const override { return {.external_work = work_}; }
  void serialize(const Archive& solid_archive, Nodes<D>& /*nodes*/, double /*time*/) override {
    solid_archive.part("walls", 1).sum("work", work_);
  }

 private:
  static constexpr int grain = 512;

  double stop_range(Nodes<D>& nodes, double dt, int begin, int end);
  /// How near a node may come to a wall.
  double least_height(const Nodes<D>& nodes, int node, const RigidWall& wall) const;

  std::shared_ptr<const Surface<D>> surface_;
  std::vector<RigidWall> planes_;
  /// For each range of `grain` nodes, how far they can move before they must be checked again.
  std::vector<double> clearance_;
  /// The nodes' grouping count when the clearances were found. Tearing makes them out of date.
  int grouping_ = -1;
  double work_ = 0;
};

}  // namespace shardwave
