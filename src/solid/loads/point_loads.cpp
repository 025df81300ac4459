#include "solid/loads/point_loads.hpp"

#include <fmt/format.h>

namespace shardwave {

template <int D>
PointLoads<D>::PointLoads(const Nodes<D>& nodes, std::span<const Body> bodies) {
  for (std::size_t b = 0; b < bodies.size(); ++b) {
    if (bodies[b].fixed) continue;
    for (const Load& load : bodies[b].loads) {
      const auto inside = chosen_nodes(nodes, bodies, b, load, fmt::format("load.{}", load.index));
      double volume = 0;
      for (const int i : inside) volume += nodes.volume[i];
      volume = sum_over_ranks(volume);
      for (const int i : inside) {
        for (int k = 0; k < (bodies[b].is_thin() ? first_slip : D); ++k) {
          const double total = k < first_rotation ? load.force[k] : load.moment[k - first_rotation];
          if (total != 0) forces_.push_back({i, k, total * nodes.volume[i] / volume, load.ramp});
        }
      }
    }
  }
  drives_ = on_any_rank(!forces_.empty());

  count_work_from(nodes, 0);
}

template <int D>
void PointLoads<D>::add_forces(const Nodes<D>& nodes, double time, double share,
                               NodeArray& force) const {
  for (const NodalValue& load : forces_)
    force[load.freedom][nodes.primary[load.node]] += share * load.at(time);
}

template <int D>
void PointLoads<D>::account_for_work(Nodes<D>& nodes, double time) {
  for (NodalValue& load : forces_) nodes.applied_work += load.work_until_now(nodes, load.at(time));
}

template <int D>
void PointLoads<D>::count_work_from(const Nodes<D>& nodes, double time) {
  for (NodalValue& load : forces_) load.work_until_now(nodes, load.at(time));
}

template <int D>
void PointLoads<D>::serialize(const Archive& solid_archive, Nodes<D>& nodes, double time) {
  if (solid_archive.reading()) count_work_from(nodes, time);
}

template class PointLoads<2>;
template class PointLoads<3>;

}  // namespace shardwave
