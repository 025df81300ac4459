/// Prescribed velocities of chosen nodes, and the work of their reactions.
#pragma once

#include <vector>

#include "solid/selection.hpp"
#include "solid/term.hpp"

namespace shardwave {

template <int D>
class Supports final : public SolidTerm<D> {
 public:
  /// After the loads. Gives constrained components their first velocity and no inverse mass. Throws
  /// InputError for a constraint that has no node.
  Supports(Nodes<D>& nodes, std::span<const Body> bodies);

  void prescribe(Nodes<D>& nodes, double time) const override;
  void account_for_work(Nodes<D>& nodes, double time) override;
  void record_impulses(Nodes<D>& nodes, std::span<const Vec<double, D>> impulses,
                       double time) const override;
  bool drives() const override { return drives_; }
  void serialize(const Archive& solid_archive, Nodes<D>& nodes, double time) override;

 private:
  struct Velocity : NodalValue {
    /// When the work was last accounted for.
    double kinetic_energy = 0;
  };

  void add_work(const Nodes<D>& nodes, double time, double& work);
  void count_work_from(const Nodes<D>& nodes, double time);

  std::vector<Velocity> velocities_;
  bool drives_ = false;
};

}  // namespace shardwave
