#include "solid/contact/node_contact.hpp"

#include "exec/loops.hpp"

namespace shardwave {

template <int D>
NodeContact<D>::NodeContact(const Nodes<D>& nodes, std::shared_ptr<const Surface<D>> surface,
                            const SolidSpec& spec)
    : candidates_(nodes, std::move(surface), spec.period),
      find_closing_(
          dispatch<ClosingKernel<D>>([](auto isa) { return make_closing_kernel<isa(), D>(); })),
      friction_(spec.friction) {}

template <int D>
std::vector<Touch<D, 2>> NodeContact<D>::find_touches(const Nodes<D>& nodes, double dt) {
  constexpr int grain = 256 * block_size;
  const ContactPairs& pairs = candidates_.pairs();
  const ClosingTest<D> test{candidates_.ahead().data(), pairs.first.data(), pairs.second.data(),
                            pairs.reach.data(), candidates_.period()};
  closing_.resize(pairs.reach.size());
  std::vector<std::vector<Touch<D, 2>>> found((closing_.size() + grain - 1) / grain);
  parallel_ranges(std::ssize(closing_), grain, [&](int begin, int end) {
    const int count = find_closing_(test, begin, end, closing_.data() + begin);
    for (const int pair : std::span(closing_).subspan(begin, count)) {
      const int a = pairs.first[pair];
      const int b = pairs.second[pair];
      const ContactNode<D> first = candidates_.node(nodes, a);
      const ContactNode<D> second = candidates_.node(nodes, b);
      const auto [apart, reach] = candidates_.approach(a, b, second.position - first.position);
      const double distance = norm(apart);
      if (distance == 0) continue;
      found[begin / grain].push_back(
          {{{candidates_.ref(a), candidates_.ref(b)}, {first.id, second.id}},
           {-1, 1},
           (1 / distance) * apart,
           max(distance - reach, 0) / dt,
           candidates_.of_two_bodies(a, b) ? ImpulseSource::other_body : ImpulseSource::own_body});
    }
  });
  return concatenated(std::move(found));
}

template <int D>
void NodeContact<D>::add_impulses(Nodes<D>& nodes, double dt) {
  // The iteration stops when the impulses have fallen to `share` of the first ones.
  constexpr int max_sweeps = 10;
  constexpr double share = 0.01;
  candidates_.update(nodes, dt);
  std::vector<Touch<D, 2>> touches = find_touches(nodes, dt);
  const auto [work, converged] = stop_touches(nodes, touches, friction_, dt, max_sweeps, share);
  energy_lost_ -= work.on_nodes;
  constraint_work_ += work.of_constraints;
  if (converged) return;
  ++unsettled_steps_;
  for (const Touch<D, 2>& touch : touches)
    unsettled_places_.add(resized<3>(nodes.position(static_cast<int>(touch.nodes[0]))));
}

template <int D>
void NodeContact<D>::serialize(const Archive& solid_archive, Nodes<D>& nodes, double /*time*/) {
  const Archive archive = solid_archive.part("contact", 2);
  if (archive.version() > 1) unsettled_places_.serialize(archive, "unsettled_places");
  archive.value("unsettled_steps", unsettled_steps_);
  archive.sum("energy_lost", energy_lost_);
  archive.sum("constraint_work", constraint_work_);
  candidates_.serialize(archive, nodes);
}

template class NodeContact<2>;
template class NodeContact<3>;

}  // namespace shardwave
