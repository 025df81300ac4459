#include "loading/surface/wetted_nodes.hpp"

namespace shardwave {

template <int D>
void WettedNodes<D>::list_nodes(std::span<const int> seen) {
  grouping_ = nodes_.grouping;
  corners_ = IndexLists(nodes_.all_slots, [&](const auto& add) {
    for (int n = 0; n < std::ssize(seen); ++n) {
      const CellNodes own = surface_.nodes_of(seen[n]);
      if (nodes_.is_fixed[nodes_.body[own.nodes[0]]]) continue;
      for (int c = 0; c < own.count; ++c) add(nodes_.primary[own.nodes[c]], 4 * n + c);
    }
  });
  // A node may take all of its load from other ranks' cells.
  std::vector<bool> is_lent(nodes_.all_slots);
  for (const Halo::Link& link : nodes_.ghosts.links()) {
    for (const int i : link.owned) is_lent[i] = nodes_.primary[i] == i;
  }
  wetted_.clear();
  places_.assign(nodes_.all_slots, -1);
  for (int i = 0; i < nodes_.all_slots; ++i) {
    if (corners_[i].empty() && !is_lent[i]) continue;
    places_[i] = static_cast<int>(wetted_.size());
    wetted_.push_back({i});
  }
  own_count_ = std::ranges::lower_bound(wetted_, nodes_.slots, {}, &Wetted::node) - wetted_.begin();
}

template <int D>
void WettedNodes<D>::take_loads(std::span<const int> seen, std::span<const CellLoad> loads,
                                const NodeArray& velocity) {
  if (is_outdated()) list_nodes(seen);
  step_ = 0;
  parallel_for_each(std::ssize(wetted_), [&](int n) {
    Wetted& own = wetted_[n] = {wetted_[n].node};
    for (const int corner : corners_[own.node]) {
      const int cell = corner / 4;
      const CellLoad& load = loads[cell];
      if (load.is_none()) continue;
      const CellNodes carriers = surface_.nodes_of(seen[cell]);
      const double share = carriers.weights[corner % 4];
      const auto impedance =
          make_vec<D>([&](int k) { return share * resized<D>(load.impedance[k]); });
      own.load += {share * resized<D>(load.force) +
                       product(impedance, velocity.vec<D>(carriers.nodes[corner % 4])),
                   impedance, max(load.total_impedance(), 0), carriers.number};
      if (own.load.number == carriers.number) own.cell = cell;
    }
    own.number = own.cell < 0 ? -1 : own.load.number;
  });
  if (!nodes_.has_rotations()) return;
  nodes_.ghosts.fold([&](int i) { return places_[i] < 0 ? Load{} : wetted_[places_[i]].load; },
                     [&](int i, const Load& load) {
                       if (load.most >= 0) wetted_[places_[i]].load += load;
                     });
}

template <int D>
bool WettedNodes<D>::any_exceeds(double pressure) const {
  return on_any_rank(
      std::ranges::any_of(std::span(wetted_).first(own_count_), [&](const Wetted& own) {
        const double spacing = nodes_.spacing[own.node];
        return norm(own.load.push) >
               pressure * (D == 3 ? square(spacing) : nodes_.volume[own.node] / spacing);
      }));
}

template <int D>
void WettedNodes<D>::push(double dt) {
  const bool anew = dt != std::exchange(step_, dt);
  parallel_for_each(std::ssize(own()), [&](int n) {
    Wetted& own = wetted_[n];
    const Load& load = own.load;
    if (load.most < 0) return;
    if (anew) {
      const auto matrix = plus_identity(make_vec<D>([&](int k) {
        return make_vec<D>(
            [&](int j) { return dt * load.impedance[k][j] * nodes_.inverse_mass[j][own.node]; });
      }));
      const Mat<double, D> minors = cofactor(matrix);
      own.gain = dt * ((1 / dot(matrix[0], minors[0])) * transpose(minors));
    }
    const auto impulse = product(
        own.gain, load.push - product(load.impedance, nodes_.velocity.template vec<D>(own.node)));
    own.response = {own.response.impulse + impulse,
                    own.response.work + nodes_.add_impulse(own.node, impulse, dt), load.number};
  });
}

template <int D>
double WettedNodes<D>::hand_over(std::span<CellMotion> motions, std::span<Vector> on_nodes) {
  if (nodes_.has_rotations()) {
    nodes_.ghosts.refresh(
        [&](int i) { return places_[i] < 0 ? Response{} : wetted_[places_[i]].response; },
        [&](int i, const Response& response) {
          if (places_[i] >= 0) wetted_[places_[i]].response = response;
        });
  }
  double work = 0;
  for (Wetted& own : wetted_) {
    const Response response = std::exchange(own.response, {});
    if (response.number < 0) continue;
    if (!nodes_.is_ghost(own.node)) on_nodes[own.node] += response.impulse;
    if (response.number != own.number) continue;
    motions[own.cell].impulse += resized<3>(response.impulse);
    motions[own.cell].work += response.work;
    work += response.work;
  }
  return work;
}

template class WettedNodes<2>;
template class WettedNodes<3>;

}  // namespace shardwave
