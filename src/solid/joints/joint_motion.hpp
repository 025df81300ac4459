/// Turns the joints by central differences, and keeps secondaries with their primaries. It must be
/// the last term.
#pragma once

#include "solid/joints/edge_supports.hpp"
#include "solid/term.hpp"

namespace shardwave {

class JointMotion final : public SolidTerm<3> {
 public:
  /// Collective, after the loads and supports. It joins the nodes.
  JointMotion(Nodes<3>& nodes, std::shared_ptr<Joints> joints, std::span<const Body> bodies,
              std::vector<SkewSupport> skew);

  void prescribe(Nodes<3>& nodes, double time) const override;
  void add_impulses(Nodes<3>& nodes, double dt) override;
  void add_internal_forces(Nodes<3>& nodes, const NodeArray& displacement, double dt, bool commit,
                           NodeArray& force) override;
  void add_loads(double time, double share, NodeArray& force) const override;
  void account_for_work(Nodes<3>& nodes, double time) override;
  bool drives() const override { return drives_; }
  double internal_energy() const override { return sum_over_ranks(energies_[1] + damped_energy_); }
  double spin_energy() const override { return energies_[0]; }
  void add_holds(std::span<std::uint8_t> holds) const override {
    for (const SkewSupport& support : skew_) holds[support.node] = 0b111;
  }
  void slow(double share) override;
  void serialize(const Archive& solid_archive, Nodes<3>& nodes, double time) override;

 private:
  /// A prescribed spin or a moment, which rises over `ramp`.
  struct Drive {
    double at(double time) const { return time < ramp ? value * time / ramp : value; }

    int node;
    int axis;
    double value;
    double ramp;
    /// The moment that works, when that was last accounted for.
    double moment = 0;
  };

  /// Calls change(joint) on each primary, and sums the energies.
  template <class Change>
  void measure(const Change& change);
  void read_drives(const Nodes<3>& nodes, std::span<const Body> bodies);
  void fold_forces(Nodes<3>& nodes, NodeArray& force, double dt) const;
  /// `weight(node)` turns one of the vectors into an impulse.
  template <class Weight>
  void hold_skew(Nodes<3>& nodes, NodeArray& vectors, const Weight& weight) const;
  void hold_skew_velocities(Nodes<3>& nodes) const;
  void damp_slip(double dt);
  void lead_followers(Nodes<3>& nodes) const;

  std::shared_ptr<Joints> joints_;
  std::vector<SkewSupport> skew_;
  std::vector<Drive> spins_;
  std::vector<Drive> moments_;
  /// Of spin, and in interlayers.
  Vec<double, 2> energies_{};
  /// What the damping of slip has taken.
  double damped_energy_ = 0;
  bool slips_ = false;
  bool drives_ = false;
  /// That of the loads which the step's forces are to have; unset while the bodies settle.
  mutable std::optional<double> load_time_;
};

}  // namespace shardwave
