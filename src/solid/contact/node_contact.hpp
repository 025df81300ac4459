/// Contact of the nodes of solids: between bodies, between fragments, and across cracks that shut.
///
/// Nodes are spheres as wide as their spacing. Two that would overlap after a step exchange the
/// impulse that lets them just touch. That conserves momentum, adds no energy, and does not shorten
/// the step. To a much finer body, a node is a cube with rounded edges, so that its surface has no
/// holes.
#pragma once

#include "solid/contact/candidates.hpp"
#include "solid/contact/closing.hpp"
#include "solid/contact/touch.hpp"
#include "solid/interfaces.hpp"

namespace shardwave {

template <int D>
class NodeContact final : public Contact<D> {
 public:
  NodeContact(const Nodes<D>& nodes, std::shared_ptr<const Surface<D>> surface,
              const SolidSpec& spec);

  void add_impulses(Nodes<D>& nodes, double dt) override;

  /// The energy lost to friction and impact, and the work of constraints against contact.
  SolidEnergies energies() const override { return {energy_lost_, 0, constraint_work_}; }
  /// Counts the steps that ended with some nodes still closing.
  void diagnose(Diagnostics& diagnostics) const override {
    diagnostics.fallbacks["unsettled_contact_steps"] += unsettled_steps_;
    diagnostics.places["unsettled_contact_steps"] = unsettled_places_;
  }
  void serialize(const Archive& solid_archive, Nodes<D>& nodes, double time) override;

 private:
  std::vector<Touch<D, 2>> find_touches(const Nodes<D>& nodes, double dt);

  ContactCandidates<D> candidates_;
  ClosingKernel<D> find_closing_;
  double friction_;
  std::vector<int> closing_;
  double energy_lost_ = 0;
  double constraint_work_ = 0;
  std::int64_t unsettled_steps_ = 0;
  Extent unsettled_places_;
};

}  // namespace shardwave
