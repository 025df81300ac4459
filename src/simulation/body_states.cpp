#include "simulation/body_states.hpp"

#include <algorithm>
#include <atomic>

#include "model/mesh.hpp"
#include "solid/fragments.hpp"
#include "solid/survey.hpp"

namespace shardwave {

template <int D>
BodyStates<D>::BodyStates(const SolidSolver<D>& solid, std::span<const Body> bodies)
    : solid_(solid),
      bodies_(bodies),
      first_damage_(solid.nodes().damage),
      first_shares_apart_(bodies.size()) {
  const auto may_be_in_pieces = [](const Body& body) {
    return body.mesh || !body.cracks.empty() || !body.subtract.empty();
  };
  if (std::ranges::any_of(bodies, may_be_in_pieces)) first_shares_apart_ = shares_apart();
}

template <int D>
std::vector<double> BodyStates<D>::shares_apart() const {
  std::vector<double> largest(bodies_.size());
  std::vector<double> mass(bodies_.size());
  for (const Fragment& piece : find_fragments(solid_, bodies_)) {
    largest[piece.body] = max(largest[piece.body], piece.mass);
    mass[piece.body] += piece.mass;
  }
  mass = sum_each_over_ranks(std::move(mass));
  for (std::size_t b = 0; b < mass.size(); ++b)
    largest[b] = 1 - max_over_ranks(largest[b]) / mass[b];
  return largest;
}

template <int D>
std::vector<double> BodyStates<D>::shares_come_away() const {
  std::vector<double> shares = shares_apart();
  for (std::size_t b = 0; b < shares.size(); ++b) shares[b] -= first_shares_apart_[b];
  return shares;
}

template <int D>
std::vector<BodyState> BodyStates<D>::now() const {
  // The threshold is far above rounding, and 1/200 of the 0.2% offset that defines a proof stress.
  constexpr double least_change = 1e-5;
  const Nodes<D>& nodes = solid_.nodes();
  const NodeMaterials materials(solid_);
  std::vector<int> worst(bodies_.size());
  for (std::size_t b = 0; b < bodies_.size() && !solid_.at_rest(); ++b) {
    if (bodies_[b].fixed) continue;
    std::atomic<bool> cracked = false;
    std::atomic<bool> yielded = false;
    const NodeRange own = nodes.bodies[b];
    parallel_ranges(own.end - own.begin, 1024, [&](int first, int last) {
      for (const int i : nodes.nodes_in({own.begin + first, own.begin + last})) {
        if (cracked) return;
        if (nodes.damage[i] > first_damage_[i] + least_change) cracked = true;
        if (!yielded && materials.at(i).plastic_strain > least_change) yielded = true;
      }
    });
    if (yielded) worst[b] = static_cast<int>(BodyState::yielded);
    if (cracked) worst[b] = static_cast<int>(BodyState::cracked);
  }
  raise_over_ranks(worst);
  std::vector<BodyState> states(worst.size());
  std::ranges::transform(worst, states.begin(), [](int state) { return BodyState{state}; });
  if (std::ranges::count(states, BodyState::cracked) == 0) return states;
  const std::vector<double> apart = shares_come_away();
  for (std::size_t b = 0; b < states.size(); ++b) {
    if (states[b] == BodyState::cracked && apart[b] >= broken_share) states[b] = BodyState::broken;
  }
  return states;
}

template class BodyStates<2>;
template class BodyStates<3>;

}  // namespace shardwave
