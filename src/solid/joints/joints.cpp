#include "solid/joints/joints.hpp"

namespace shardwave {

Joints::Joints(const Nodes<3>& nodes, std::span<const Body> bodies,
               std::shared_ptr<const Patches> all)
    : patches(std::move(all)) {
  const int slots = patches->list.empty() ? 0 : nodes.slots;
  states.resize(slots);
  steps.resize(slots);
  shares.resize(slots);
  for (const Patch& patch : patches->list) {
    for (const int node : patch.own_nodes()) {
      shares[node].rotary_inertia += patch.rotary_inertia / patch.corners;
      shares[node].slip_inertia += patch.slip_inertia / patch.corners;
      shares[node].slip_stiffness += patch.slip_stiffness / patch.corners;
      states[node].spin = resized<6>(bodies[patch.body].angular_velocity);
      steps[node].position = nodes.position(node);
    }
  }
  for (std::size_t b = 0; b < bodies.size(); ++b) {
    if (bodies[b].is_thin() && !bodies[b].fixed)
      std::ranges::copy(nodes.nodes_in(nodes.bodies[b]), std::back_inserter(members));
  }
}

void Joints::join(Nodes<3>& nodes) {
  for (const int i : members) {
    for (int k = 0; k < 3; ++k) {
      if (nodes.inverse_mass[k][i] == 0) shares[i].held |= 1U << k;
      if ((shares[i].held >> (3 + k) & 1) != 0) states[i].spin[k] = 0;
    }
    nodes.primary[i] = patches->homes[i];
  }
  regroup(nodes);
}

void Joints::part(Nodes<3>& nodes, std::span<const int> group, std::span<const int> chosen) {
  for (const int i : group) {
    states[i] = states[nodes.primary[i]];
    steps[i] = steps[nodes.primary[i]];
  }
  for (std::size_t n = 0; n < group.size(); ++n) nodes.primary[group[n]] = chosen[n];
}

void Joints::regroup(Nodes<3>& nodes) {
  ++version;
  heads = nodes.primary;
  primaries.clear();
  secondaries.clear();
  std::vector<Vec<double, 4>> sums(shares.size());
  for (const int i : members) {
    (nodes.primary[i] == i ? primaries : secondaries).push_back(i);
    sums[nodes.primary[i]] +=
        {nodes.mass[i], shares[i].rotary_inertia, shares[i].slip_inertia, shares[i].slip_stiffness};
  }
  for (const int i : members) {
    const auto inverse_mass = [&](int sum, int bit) {
      return sums[i][sum] > 0 && (shares[i].held >> bit & 1) == 0 ? 1 / sums[i][sum] : 0;
    };
    for (int k = 0; k < 3; ++k) {
      nodes.inverse_mass[k][i] = inverse_mass(0, k);
      states[i].inverse_mass[k] = inverse_mass(1, 3 + k);
      states[i].inverse_mass[3 + k] = inverse_mass(2, 3 + k);
    }
    states[i].slip_stiffness = sums[i][3];
  }
}

}  // namespace shardwave
