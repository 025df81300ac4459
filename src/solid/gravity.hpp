/// The weight of the nodes.
#pragma once

#include <utility>

#include "exec/loops.hpp"
#include "solid/term.hpp"

namespace shardwave {

template <int D>
class Gravity final : public SolidTerm<D> {
 public:
  /// Gives the nodes their first force.
  Gravity(Nodes<D>& nodes, const Point& gravity)
      : gravity_(resized<D>(gravity)), mass_(nodes.mass) {
    add_loads(0, 1, nodes.force);
  }

  void add_loads(double /*time*/, double share, NodeArray& force) const override {
    parallel_for_each(std::ssize(mass_),
                      [&](int i) { force.at(i).add(0, (share * mass_[i]) * gravity_); });
  }

  void account_for_work(Nodes<D>& nodes, double /*time*/) override {
    const double now = work_from_reference(nodes);
    nodes.applied_work += now - std::exchange(work_, now);
  }

  void serialize(const Archive& /*solid_archive*/, Nodes<D>& nodes, double /*time*/) override {
    work_ = work_from_reference(nodes);
  }

 private:
  double work_from_reference(const Nodes<D>& nodes) const {
    return ordered_sum<double>(nodes.slots, 1024, [&](int begin, int end) {
      double work = 0;
      for (int i = begin; i < end; ++i)
        work += mass_[i] * dot(gravity_, nodes.displacement.template vec<D>(i));
      return work;
    });
  }

  Vec<double, D> gravity_;
  std::vector<double> mass_;
  double work_ = 0;
};

}  // namespace shardwave
