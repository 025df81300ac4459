/// The weight of the nodes.
#pragma once

#include <utility>

#include "exec/loops.hpp"
#include "solid/integrator.hpp"
#include "solid/interfaces.hpp"

namespace shardwave {

template <int D>
class Gravity final : public AppliedLoad<D> {
 public:
  explicit Gravity(const Point& gravity) : gravity_(resized<D>(gravity)) {}

  void add_forces(const Nodes<D>& nodes, double /*time*/, double share,
                  NodeArray& force) const override {
    const std::vector<double>& masses = primary_masses(nodes);
    for_each_run(nodes, [&](const NodeRun run) {
      for (int i = run.begin; i < run.end; ++i) force.at(i).add(0, (share * masses[i]) * gravity_);
    });
  }

  void account_for_work(Nodes<D>& nodes, double /*time*/) override {
    const double now = work_from_reference(nodes);
    nodes.applied_work += now - std::exchange(work_, now);
  }

  /// Bodies start in equilibrium under gravity, unless settling reports that they do not.
  bool drives() const override { return false; }

  void serialize(const Archive& /*solid_archive*/, Nodes<D>& nodes, double /*time*/) override {
    work_ = work_from_reference(nodes);
  }

 private:
  /// The mass of each primary node with its secondary nodes. Secondary nodes get 0.
  const std::vector<double>& primary_masses(const Nodes<D>& nodes) const {
    if (std::exchange(grouping_, nodes.grouping) == nodes.grouping) return masses_;
    masses_.assign(nodes.slots, 0);
    for (int i = 0; i < nodes.slots; ++i) masses_[nodes.primary[i]] += nodes.mass[i];
    return masses_;
  }

  double work_from_reference(const Nodes<D>& nodes) const {
    return ordered_sum<double>(nodes.slots, 1024, [&](int begin, int end) {
      double work = 0;
      for (int i = begin; i < end; ++i)
        work += nodes.mass[i] * dot(gravity_, nodes.displacement.template vec<D>(i));
      return work;
    });
  }

  Vec<double, D> gravity_;
  mutable std::vector<double> masses_;
  mutable int grouping_ = -1;
  double work_ = 0;
};

}  // namespace shardwave
