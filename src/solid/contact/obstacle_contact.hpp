/// Obstacles stop nodes where their material meets them, and stop shells and beams between their
/// nodes too. A node or a patch whose middle starts in or on an obstacle passes through it, unless
/// it is a node that stands on it under gravity.
#pragma once

#include <map>
#include <memory>

#include "solid/contact/obstacle_gaps.hpp"
#include "solid/contact/touch.hpp"
#include "solid/interfaces.hpp"
#include "solid/surface.hpp"

namespace shardwave {

template <int D>
class ObstacleContact final : public Contact<D> {
 public:
  ObstacleContact(const Nodes<D>& nodes, std::shared_ptr<const Surface<D>> surface,
                  const SolidSpec& spec);

  void add_impulses(Nodes<D>& nodes, double dt) override;

  /// The work is never positive: it is the energy that this rank's nodes lose on impact.
  SolidEnergies energies() const override { return {.external_work = work_}; }
  void diagnose(Diagnostics& diagnostics) const override {
    diagnostics.fallbacks["unsettled_contact_steps"] += sum_over_ranks(unsettled_steps_);
  }
  void serialize(const Archive& solid_archive, Nodes<D>& /*nodes*/, double /*time*/) override {
    const Archive archive = solid_archive.part("obstacles", 2);
    archive.sum("work", work_);
    if (archive.version() > 1) archive.sum("unsettled_steps", unsettled_steps_);
  }

 private:
  /// A patch that can meet an obstacle.
  struct Watched {
    const Patch* patch;
    /// The patch need not be checked until `travelled_` reaches this distance.
    double next_check = 0;
    /// The initial gaps to the obstacles that it has been near, by the obstacle's index.
    std::map<std::size_t, ObstacleGaps::Start> starts{};
  };

  using Bearings = std::vector<Touch<D, 4>>;

  /// Stops a solid's node, and returns the work. A corner of a patch is added to `bearings`
  /// instead, because its impulse must be solved together with those of other contact points.
  double stop_node(Nodes<D>& nodes, int node, double dt, Bearings& bearings);
  /// Collective. Adds the contact points of the patches that are near an obstacle.
  void watch_patches(const Nodes<D>& nodes, double dt, std::vector<Bearings>& bearings);
  /// Checks one patch. `travel` bounds how far any of its points moves in the step.
  void look_at(const Nodes<D>& nodes, Watched& watched, double travel, double dt,
               Bearings& bearings) const;

  Obstacles obstacles_;
  std::shared_ptr<const Surface<D>> surface_;
  double friction_;
  /// The direction of gravity as a unit vector, or zero without gravity.
  Point down_;
  /// How far each node can move before it must be checked again.
  std::vector<double> clearance_;
  std::vector<Watched> watched_;
  /// An upper bound on the distance that any node of a patch has travelled.
  double travelled_ = 0;
  double work_ = 0;
  std::int64_t unsettled_steps_ = 0;
};

}  // namespace shardwave
