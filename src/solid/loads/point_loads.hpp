/// Given forces and moments on chosen nodes, the paper's (10).
#pragma once

#include "solid/interfaces.hpp"
#include "solid/nodes/selection.hpp"

namespace shardwave {

template <int D>
class PointLoads final : public AppliedLoad<D> {
 public:
  /// Collective. Throws InputError for a load that has no node.
  PointLoads(const Nodes<D>& nodes, std::span<const Body> bodies);

  void add_forces(const Nodes<D>& nodes, double time, double share,
                  NodeArray& force) const override;
  void account_for_work(Nodes<D>& nodes, double time) override;
  bool drives() const override { return drives_; }
  void serialize(const Archive& solid_archive, Nodes<D>& nodes, double time) override;

 private:
  void count_work_from(const Nodes<D>& nodes, double time);

  std::vector<NodalValue> forces_;
  bool drives_ = false;
};

}  // namespace shardwave
