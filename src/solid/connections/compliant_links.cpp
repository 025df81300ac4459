#include "solid/connections/compliant_links.hpp"

#include "parallel/row_order.hpp"

namespace shardwave {
namespace {

/// Calls use(law) if the law is compliant.
template <class Use>
void with_compliant(const InterfaceLaw& law, const Use& use) {
  std::visit(
      [&]<class Law>(const Law& own) {
        if constexpr (CompliantLaw<Law>) use(own);
      },
      law);
}

std::optional<double> stiffness_of(const InterfaceLaw& law) {
  std::optional<double> stiffness;
  with_compliant(law, [&](const auto& own) {
    if constexpr (requires { own.stiffness; }) stiffness = own.stiffness;
  });
  return stiffness;
}

/// Rotates by the Cayley transform of the vector `rotation`, which preserves lengths.
Point rotated(const Point& vector, const Point& rotation) {
  const Point swing = cross(rotation, vector);
  return vector + (1 / (1 + dot(rotation, rotation) / 4)) * (swing + 0.5 * cross(rotation, swing));
}

}  // namespace

template <int D>
CompliantLinks<D>::CompliantLinks(Nodes<D>& nodes, std::span<const Connection> connections) {
  std::vector<std::int64_t> first_ids;
  for (int c = 0; c < std::ssize(connections); ++c) {
    for (const Link& link : connections[c].links) {
      if (!is_compliant(link.law)) continue;
      springs_.push_back({link, c});
      first_ids.push_back(link.ids[0]);
    }
  }
  on_any_rank_ = on_any_rank(!springs_.empty());
  if (!on_any_rank_) return;
  const std::vector<int> owners = nodes.owners_of(first_ids);
  springs_ = route(springs_, [&](const Spring& own) { return owners[&own - springs_.data()]; });
  std::ranges::sort(springs_, {},
                    [](const Spring& own) { return std::pair(own.connection, own.link.number); });

  std::vector<std::int64_t> foreign;
  for (Spring& spring : springs_) {
    for (int k = 0; k < 5; ++k) {
      spring.nodes[k] = nodes.slot_of(spring.link.ids[k]);
      if (spring.nodes[k] >= 0) continue;
      spring.nodes[k] = nodes.slots + static_cast<int>(foreign.size());
      foreign.push_back(spring.link.ids[k]);
    }
  }
  copies_ = NodeCopies<D>(nodes, foreign, [&](const auto& visit) {
    for (Spring& spring : springs_) std::ranges::for_each(spring.nodes, visit);
  });
  ends_ = IndexLists(copies_.size(), [&](const auto& add) {
    for (int n = 0; n < std::ssize(springs_); ++n) {
      for (int k = 0; k < 5; ++k) {
        if (springs_[n].link.weights[k] != 0) add(springs_[n].nodes[k], 5 * n + k);
      }
    }
  });

  const std::vector<NodeInertia> given = inertias(nodes);
  std::vector<double> needed(copies_.size());
  for (Spring& spring : springs_) {
    const auto node = [&](int k) { return given[spring.nodes[k]]; };
    spring.is_support =
        spring.link.is_grounded() || node(0).inverse_mass == 0 || node(1).inverse_mass == 0;
    const bool turns = node(0).rotary_inertia > 0;
    for (int k = turns ? 0 : 1; k < (turns ? 1 : 5) && !spring.link.is_grounded(); ++k) {
      if (node(k).rotary_inertia == 0) continue;
      spring.carriers[k] = abs(spring.link.weights[k]);
      if (node(k).inverse_mass == 0) continue;
      double& inertia = needed[spring.nodes[k]];
      inertia = max(inertia, dot(spring.link.arm, spring.link.arm) / node(k).inverse_mass);
    }
  }
  copies_.scatter(
      nodes, [&](int n) { return needed[n]; },
      [&](int i, double inertia) {
        if (inertia > 0) nodes.rotary_inertia[i] = max(nodes.rotary_inertia[i], inertia);
      });
  nodes.sum_inertias();
}

template <int D>
auto CompliantLinks<D>::inertias(const Nodes<D>& nodes) const -> std::vector<NodeInertia> {
  std::vector<NodeInertia> found;
  copies_.gather(found, [&](int i) {
    return NodeInertia{nodes.is_fixed[nodes.body[i]] ? 0 : 1 / nodes.mass[i],
                       nodes.has_rotations() ? nodes.rotary_inertia[i] : 0};
  });
  return found;
}

/// By the Cauchy-Schwarz inequality, if each link's stiffness times the weighted inverse mass of
/// its nodes is at most ω², all links together add at most ω² to the square of any frequency.
template <int D>
void CompliantLinks<D>::set_stiffnesses(const Nodes<D>& nodes, double frequency) {
  if (!on_any_rank_) return;
  std::vector<double> loads(copies_.size());
  for (const Spring& spring : springs_) {
    for (int k = 0; k < 5; ++k)
      loads[spring.nodes[k]] += spring.link.share * abs(spring.link.weights[k]);
  }
  std::vector<double> totals(nodes.slots);
  copies_.scatter(
      nodes, [&](int n) { return loads[n]; }, [&](int i, double load) { totals[i] += load; });
  copies_.gather(loads, [&](int i) { return totals[i]; });
  const std::vector<NodeInertia> given = inertias(nodes);
  // Half of the rotary inertia is allotted to the lever arms, and half to the rotational springs.
  const auto turning = [&](int n) {
    return given[n].inverse_mass * given[n].rotary_inertia > 0
               ? 2 * loads[n] / given[n].rotary_inertia
               : 0;
  };
  const double chosen = square(frequency) / 2;
  double added = 0;
  for (Spring& spring : springs_) {
    const Link& link = spring.link;
    double inverse_mass = 0;
    double inverse_inertia = 0;
    for (int k = 0; k < 5; ++k) {
      const int n = spring.nodes[k];
      inverse_mass += abs(link.weights[k]) * loads[n] * given[n].inverse_mass +
                      spring.carriers[k] * turning(n) * dot(link.arm, link.arm);
      if (link.takes_moment) inverse_inertia += abs(link.weights[k]) * turning(n);
    }
    const double most = inverse_mass > 0 ? link.share * chosen / inverse_mass : 0;
    const std::optional<double> own = stiffness_of(link.law);
    spring.stiffness = {min(own.value_or(most), most),
                        inverse_inertia > 0 ? chosen / inverse_inertia : 0};
    added = max(added, own && *own < most ? chosen * *own / most : chosen);
  }
  added_frequency_squared_ = max_over_ranks(added);
}

template <int D>
double CompliantLinks<D>::share_of_stiffness(int connection) const {
  Vec<double, 2> own{};
  for (const Spring& spring : springs_of(connection))
    own += {spring.stiffness.force, stiffness_of(spring.link.law).value_or(spring.stiffness.force)};
  const auto [used, given] = sum_over_ranks(own).entry;
  return used < given ? used / given : 1;
}

template <int D>
Vec<double, 2> CompliantLinks<D>::stretch(Spring& spring) const {
  Link& link = spring.link;
  InterfaceState& state = link.state;
  Point apart{};
  Point rotation{};
  for (int k = 0; k < 5; ++k) {
    const NodeMotion& motion = motions_[spring.nodes[k]];
    apart += link.weights[k] * motion.position;
    rotation += spring.carriers[k] * motion.rotation;
    if (spring.stiffness.moment > 0) state.twist += link.weights[k] * motion.rotation;
  }
  link.arm = rotated(link.arm, rotation);
  state.twist = rotated(state.twist, rotation);
  if (state.axis != Point{}) {
    state.axis = rotated(state.axis, rotation);
    state.slip = rotated(state.slip, rotation);
  }
  // Between nodes that have no rotations, the link is a central spring along the line between them.
  const bool is_central = !link.is_grounded() && spring.carriers == Vec<double, 5>{};
  const Point gap = is_central ? (1 - norm(link.arm) / norm(apart)) * apart : apart - link.arm;
  InterfaceResponse response;
  with_compliant(link.law,
                 [&](const auto& law) { response = law.respond(gap, spring.stiffness, state); });
  spring.force = state.holds * response.force;
  spring.moment = state.holds * response.moment;
  return {state.holds * response.stored, response.dissipated + (1 - state.holds) * response.stored};
}

template <int D>
auto CompliantLinks<D>::forces_on(int copy) const -> NodeForces {
  NodeForces sum;
  for (const int end : ends_[copy]) {
    const Spring& spring = springs_[end / 5];
    const double weight = spring.link.weights[end % 5];
    sum.force -= weight * spring.force;
    if (spring.is_support) sum.of_supports -= weight * spring.force;
    sum.moment +=
        spring.carriers[end % 5] * cross(spring.link.arm, spring.force) - weight * spring.moment;
  }
  return sum;
}

template <int D>
void CompliantLinks<D>::add_forces(Nodes<D>& nodes, double dt) {
  if (!on_any_rank_) return;
  copies_.gather(motions_, [&](int i) {
    return NodeMotion{resized<3>(nodes.position(i)),
                      nodes.has_rotations() ? nodes.steps[nodes.primary[i]].rotation : Point{}};
  });
  const auto energies =
      ordered_sum<Vec<double, 2>>(std::ssize(springs_), 128, [&](int begin, int end) {
        Vec<double, 2> sum{};
        for (Spring& spring : std::span(springs_).subspan(begin, end - begin)) {
          if (spring.link.state.holds > 0) sum += stretch(spring);
        }
        return sum;
      });
  stored_ = energies[0];
  dissipated_ += energies[1];
  copies_.scatter(
      nodes, [&](int n) { return forces_on(n); },
      [&](int node, const NodeForces& forces) {
        const int i = nodes.primary[node];
        nodes.force.at(i).add(0, resized<D>(forces.force));
        nodes.support_impulse.at(i).add(0, resized<D>(dt * forces.of_supports));
        if (forces.moment != Point{}) nodes.force.at(i).add(first_rotation, forces.moment);
      });
}

template <int D>
void CompliantLinks<D>::add_last_forces(const Nodes<D>& nodes, double share,
                                        NodeArray& force) const {
  if (!on_any_rank_) return;
  copies_.scatter(
      nodes, [&](int n) { return forces_on(n).force; },
      [&](int i, const Point& own) { force.at(nodes.primary[i]).add(0, resized<D>(share * own)); });
}

template <int D>
void CompliantLinks<D>::accumulate_reactions(Nodes<D>& nodes, double duration) const {
  if (!on_any_rank_) return;
  copies_.scatter(
      nodes, [&](int n) { return forces_on(n).of_supports; },
      [&](int i, const Point& own) {
        nodes.support_impulse.at(nodes.primary[i]).add(0, resized<D>(duration * own));
      });
}

template <int D>
auto CompliantLinks<D>::springs_of(int connection) const -> std::span<const Spring> {
  return {std::ranges::lower_bound(springs_, connection, {}, &Spring::connection),
          std::ranges::upper_bound(springs_, connection, {}, &Spring::connection)};
}

template <int D>
Point CompliantLinks<D>::last_force(int connection) const {
  Point sum{};
  for (const Spring& spring : springs_of(connection)) sum -= spring.force;
  return sum;
}

template <int D>
void CompliantLinks<D>::add_held_axes(const Nodes<D>& nodes, std::span<std::uint8_t> axes) const {
  if (!on_any_rank_) return;
  std::vector<std::uint8_t> held(copies_.size());
  for (const Spring& spring : springs_) {
    for (const int n : spring.nodes)
      held[n] |= spring.link.state.holds > 0 ? spring.link.held_axes : 0;
  }
  copies_.scatter(
      nodes, [&](int n) { return held[n]; }, [&](int i, std::uint8_t own) { axes[i] |= own; });
}

template <int D>
std::vector<ConnectedNode> CompliantLinks<D>::connected_nodes(
    const Nodes<D>& nodes, int connection, const std::array<int, 2>& bodies) const {
  // A link ends inside an element. The corners whose weight is above this count as connected.
  constexpr double near = 0.249;
  if (!on_any_rank(!springs_of(connection).empty())) return {};
  const bool is_stiff =
      !on_any_rank(std::ranges::any_of(springs_of(connection), [](const Spring& own) {
        return stiffness_of(own.link.law).has_value();
      }));
  std::vector<std::uint8_t> held(copies_.size());
  for (const Spring& spring : springs_of(connection)) {
    for (int k = 0; k < 5; ++k)
      held[spring.nodes[k]] |= abs(spring.link.weights[k]) > near ? spring.link.held_axes : 0;
  }
  std::vector<std::uint8_t> axes(nodes.slots);
  copies_.scatter(
      nodes, [&](int n) { return held[n]; }, [&](int i, std::uint8_t own) { axes[i] |= own; });
  std::vector<ConnectedNode> found;
  for (int i = 0; i < nodes.slots; ++i) {
    if (axes[i] != 0)
      found.push_back({i, bodies[nodes.body[i] == bodies[0] ? 1 : 0], axes[i], is_stiff});
  }
  return found;
}

template <int D>
std::vector<PartialSupport> CompliantLinks<D>::partial_supports(const Nodes<D>& nodes,
                                                                int connection) const {
  std::vector<PartialSupport> found;
  double stiffness = 0;
  for (const Spring& spring : springs_of(connection)) {
    const auto* law = std::get_if<LinearSpring>(&spring.link.law);
    if (law == nullptr || !spring.link.is_grounded()) continue;
    found.push_back({nodes.slot_of(spring.link.ids[0]), law->direction, 0});
    stiffness += law->stiffness;
  }
  stiffness = sum_over_ranks(stiffness);
  for (PartialSupport& support : found) support.stiffness = stiffness;
  return found;
}

template <int D>
std::optional<ConnectionRecord> CompliantLinks<D>::record(int connection) const {
  const std::span<const Spring> springs = springs_of(connection);
  const auto count = static_cast<double>(sum_over_ranks(std::ssize(springs)));
  if (count == 0) return std::nullopt;
  ConnectionRecord own{{}, 0};
  for (const Spring& spring : springs) {
    const InterfaceState& state = spring.link.state;
    with_compliant(spring.link.law, [&](const auto& law) { own.capacity += law.strength; });
    own.peak_stretch =
        max(own.peak_stretch, state.holds > 0 ? state.peak_stretch : ConnectionRecord::ductility);
    own.share_lost += 1 - state.holds;
    own.offset = max(own.offset, norm(spring.link.arm));
  }
  return ConnectionRecord{{},
                          sum_over_ranks(own.capacity),
                          max_over_ranks(own.peak_stretch),
                          sum_over_ranks(own.share_lost) / count,
                          max_over_ranks(own.offset)};
}

template <int D>
void CompliantLinks<D>::serialize(const Archive& solid_archive) {
  if (!on_any_rank_) return;
  std::int64_t numbers = 1;
  for (const Spring& spring : springs_) numbers = std::max(numbers, spring.link.number + 1);
  numbers = static_cast<std::int64_t>(max_over_ranks(static_cast<double>(numbers)));
  std::vector<RowOrder::Item> items;
  items.reserve(springs_.size());
  for (const Spring& own : springs_) items.push_back({own.connection * numbers + own.link.number});
  const RowOrder order(std::move(items));

  const Archive archive = solid_archive.part("ties", 2);
  if (archive.version() > 1) {
    order.serialize(archive, "peaks", {{"stretch"}}, [&](int n, int, int) -> double& {
      return springs_[n].link.state.peak_stretch;
    });
  }
  archive.sum("stored", stored_);
  archive.sum("released", dissipated_);
  order.serialize(archive, "links",
                  {{"arm", 3}, {"twist", 3}, {"axis", 3}, {"slip", 3}, {"holds"}, {"most_slip"}},
                  [&](int n, int /*row*/, int k) -> double& {
                    InterfaceState& state = springs_[n].link.state;
                    if (k >= 12) return k == 12 ? state.holds : state.most_slip;
                    return (*std::array{&springs_[n].link.arm, &state.twist, &state.axis,
                                        &state.slip}[k / 3])[k % 3];
                  });
}

template class CompliantLinks<2>;
template class CompliantLinks<3>;

}  // namespace shardwave
