#include "solid/contact/contact.hpp"

#include "exec/loops.hpp"
#include "math/disjoint_sets.hpp"

namespace shardwave {

template <int D>
Contact<D>::Contact(const Nodes<D>& nodes, std::shared_ptr<const Surface<D>> surface,
                    const SolidSpec& spec)
    : candidates_(nodes, std::move(surface), spec.period),
      find_closing_(
          dispatch<ClosingKernel<D>>([](auto isa) { return make_closing_kernel<isa(), D>(); })),
      friction_(spec.friction) {}

template <int D>
void Contact<D>::find_touches(const Nodes<D>& nodes) {
  constexpr int grain = 256 * block_size;
  const ContactPairs& pairs = candidates_.pairs();
  const ClosingTest<D> test{candidates_.ahead().data(), pairs.first.data(), pairs.second.data(),
                            pairs.reach.data(), candidates_.period()};
  closing_.resize(pairs.reach.size());
  std::vector<int> counts((closing_.size() + grain - 1) / grain);
  parallel_ranges(std::ssize(closing_), grain, [&](int begin, int end) {
    counts[begin / grain] = find_closing_(test, begin, end, closing_.data() + begin);
  });
  touches_.clear();
  touch_ends_.clear();
  for (std::size_t piece = 0; piece < counts.size(); ++piece) {
    for (const int pair : std::span(closing_).subspan(piece * grain, counts[piece])) {
      const auto first = candidates_.node(nodes, pairs.first[pair]);
      const auto second = candidates_.node(nodes, pairs.second[pair]);
      const auto [apart, reach] = candidates_.approach(pairs.first[pair], pairs.second[pair],
                                                       second.position - first.position);
      if (norm(apart) == 0) continue;
      const Touch<D> touch{first, second, apart, reach,
                           candidates_.of_two_bodies(pairs.first[pair], pairs.second[pair])};
      touches_.push_back(touch);
      touch_ends_.emplace_back(pairs.first[pair], pairs.second[pair]);
    }
  }
}

template <int D>
std::vector<Touch<D>> Contact<D>::take_shared_touches() {
  if (rank_count() == 1) return {};
  // One more item stands for all other ranks.
  const int abroad = static_cast<int>(candidates_.ahead().size());
  DisjointSets islands(abroad + 1);
  for (const auto& [first, second] : touch_ends_) {
    islands.join(first, second);
    if (second >= candidates_.own_count()) islands.join(second, abroad);
  }
  candidates_.halo().fold([&](int visitor) -> char { return islands.root(visitor) != visitor; },
                          [&](int own, char touched) {
                            if (touched != 0) islands.join(own, abroad);
                          });
  std::vector<Touch<D>> shared;
  std::vector<Touch<D>> local;
  for (std::size_t n = 0; n < touches_.size(); ++n) {
    const bool joined = islands.root(touch_ends_[n].first) == islands.root(abroad);
    (joined ? shared : local).push_back(touches_[n]);
  }
  touches_ = std::move(local);
  return shared;
}

template <int D>
void Contact<D>::kick_nodes(Nodes<D>& nodes, const TouchSet<D>& settled, double dt) {
  for (const auto& member : settled.members()) {
    const int i = member.impulse == Vec<double, D>{} ? -1 : nodes.slot_of(member.id);
    if (i < 0) continue;
    energy_lost_ -= nodes.kick(i, member.impulse, dt);
    nodes.contact_impulse.at(i).add(0, member.from_other_bodies);
    for (int k = 0; k < D; ++k) {
      // A constraint takes what its node does not.
      if (member.inverse_mass[k] == 0) constraint_work_ -= member.impulse[k] * member.velocity[k];
    }
  }
}

template <int D>
void Contact<D>::add_impulses(Nodes<D>& nodes, double dt) {
  // Sweeps go on until the impulses are this share of the first ones.
  constexpr int max_sweeps = 10;
  constexpr double settled = 0.01;
  candidates_.update(nodes, dt);
  find_touches(nodes);
  if (!on_any_rank(!touches_.empty())) return;
  TouchSet<D> shared(concatenate_ranks(take_shared_touches()), dt);
  TouchSet<D> local(touches_, dt);
  double first_size = 0;
  int sweep = 0;
  for (; sweep < max_sweeps; ++sweep) {
    const double size = shared.sweep(friction_) + sum_over_ranks(local.sweep(friction_));
    first_size = max(first_size, size);
    if (size <= settled * first_size) break;
  }
  if (sweep == max_sweeps) {
    ++unsettled_steps_;
    for (const auto& [first, second] : touch_ends_)
      unsettled_places_.add(resized<3>(candidates_.node(nodes, first).position));
  }
  kick_nodes(nodes, shared, dt);
  kick_nodes(nodes, local, dt);
}

template <int D>
void Contact<D>::serialize(const Archive& solid_archive, Nodes<D>& nodes, double /*time*/) {
  const Archive archive = solid_archive.part("contact", 2);
  if (archive.version() > 1) unsettled_places_.serialize(archive, "unsettled_places");
  archive.value("unsettled_steps", unsettled_steps_);
  archive.sum("energy_lost", energy_lost_);
  archive.sum("constraint_work", constraint_work_);
  candidates_.serialize(archive, nodes);
}

template class Contact<2>;
template class Contact<3>;

}  // namespace shardwave
