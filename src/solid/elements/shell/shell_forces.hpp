/// The shells as a term of the solid.
#pragma once

#include "solid/elements/shell/shell_group.hpp"

namespace shardwave {

class ShellForces final : public ElementTerm<3> {
 public:
  /// `tears` must outlive it.
  ShellForces(const Nodes<3>& nodes, std::span<const Body> bodies, std::shared_ptr<Joints> joints,
              Tears& tears);

  void add_impulses(Nodes<3>& nodes, double dt) override;
  void add_internal_forces(Nodes<3>& nodes, const NodeArray& displacement, double dt, bool commit,
                           NodeArray& force) override;
  double internal_energy() const override { return sum_over_ranks(work_ + hourglass_work_); }
  double hourglass_energy() const override { return hourglass_work_; }
  Vibration fastest_vibration() const override { return fastest_; }
  bool has_concrete() const override {
    return std::ranges::any_of(groups_,
                               [](const ShellGroup& group) { return group.layup().has_concrete; });
  }
  std::optional<NodeMaterial> material_at(int node) const override;
  void put_shears(NodeArray& shears) const override {
    for (const ShellGroup& group : groups_) group.put_shears(shears);
  }
  void add_fallbacks(Fallbacks& fallbacks) const override;
  void add_fallback_places(FallbackPlaces& places) const override {
    places["stopped_folds"] = fold_places_;
  }
  void add_warnings(std::vector<std::string>& warnings) const override;
  void serialize(const Archive& solid_archive, Nodes<3>& nodes, double time) override;

 private:
  /// What a thread takes at a time.
  struct Piece {
    int group;
    int first_block;
    int blocks;
  };

  void follow_primaries(const Nodes<3>& nodes);
  template <int values>
  void collect_forces(NodeArray& force);

  std::shared_ptr<Joints> joints_;
  const Tears& tears_;
  ShellKernel kernel_;
  /// Every rank has all of them, and the first their elements.
  std::vector<ShellGroup> groups_;
  /// Of each in `forces_`.
  std::vector<std::size_t> starts_;
  std::vector<Piece> pieces_;
  std::vector<ShellTally> tallies_;
  AlignedVector<double> forces_;
  CornerLists corners_;
  int joints_version_ = -1;
  bool supported_ = false;
  bool slips_ = false;
  Vibration fastest_;
  double work_ = 0;
  double hourglass_work_ = 0;
  /// The times that an element which had not torn was stopped from folding, the energy that this
  /// took, and where.
  std::int64_t stopped_folds_ = 0;
  double fold_energy_ = 0;
  Extent fold_places_;
};

}  // namespace shardwave
