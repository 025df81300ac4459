/// Contact with shells and beams: of their own nodes, and of the exposed nodes of solids.
///
/// A point that would come within reach of a patch in a step trades the impulse that lets it just
/// touch, as in NodeContact. Beams have further points along them. Beams, and the free edges, folds
/// and tears of shells, also meet each other between their nodes.
#pragma once

#include "solid/contact/patch_search.hpp"
#include "solid/contact/touch.hpp"
#include "solid/interfaces.hpp"
#include "solid/nodes/node_copies.hpp"

namespace shardwave {

class PatchContact final : public Contact<3> {
 public:
  /// Collective.
  PatchContact(const Nodes<3>& nodes, std::span<const Body> bodies,
               std::shared_ptr<const Surface<3>> surface, const SolidSpec& spec);

  void add_impulses(Nodes<3>& nodes, double dt) override;

  SolidEnergies energies() const override { return {energy_lost_, 0, constraint_work_}; }
  void serialize(const Archive& solid_archive, Nodes<3>& nodes, double time) override;

 private:
  /// The primary node of one of the pairs' nodes.
  struct Mover {
    std::int64_t id;
    /// On its own rank.
    int slot;
    Point position;
    Point velocity;
  };

  /// Returns whether the nodes that count as points have changed on this rank.
  bool refresh_points(const Nodes<3>& nodes);
  bool has_strayed(const Nodes<3>& nodes, double dt) const;
  void search(const Nodes<3>& nodes);
  /// Unset if the pair stays apart in a step of `dt`.
  std::optional<Touch<3, 6>> touch_of(const PatchPair& pair, double dt) const;

  std::shared_ptr<const Surface<3>> surface_;
  PatchSearch search_;
  double friction_;
  /// For each body. The bars of a solid touch nothing.
  std::vector<bool> embedded_;
  /// 1 for the nodes that count as points.
  NodeArray active_;
  std::vector<int> watched_;
  std::vector<Point> searched_at_;
  bool searched_ = false;
  bool any_pairs_ = false;
  std::vector<PatchPair> pairs_;
  NodeCopies<3> copies_;
  std::vector<Mover> movers_;
  /// Of a step: as each piece of the pairs gave them, and all together.
  std::vector<std::vector<Touch<3, 6>>> found_;
  std::vector<Touch<3, 6>> touches_;
  std::int64_t steps_ = 0;
  double energy_lost_ = 0;
  double constraint_work_ = 0;
};

}  // namespace shardwave
