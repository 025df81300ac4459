#include "solid/ties/ties.hpp"

#include <fmt/format.h>

#include "model/errors.hpp"
#include "solid/ties/bar_bond.hpp"

namespace shardwave {

namespace {

/// The shares of its elastic pull and torque that a link carries once their sum is past its
/// strength. They are the nearest such pair in energy, so that they derive from a potential. Were
/// both cut alike, a link that was pulled and twisted in turn would make energy.
std::array<double, 2> shares_at_yield(const TieLink& link, const Point& gap) {
  const double lever = 6 / link.depth;
  const double pull = link.stiffness * norm(gap);
  const double bending = lever * link.twist_stiffness * norm(link.twist);
  const double excess = pull + bending - link.strength;
  const double relief =
      excess * link.stiffness / (link.stiffness + square(lever) * link.twist_stiffness);
  const double carried = std::clamp(pull - relief, 0.0, link.strength);
  return {pull > 0 ? carried / pull : 1, bending > 0 ? (link.strength - carried) / bending : 1};
}

}  // namespace

Ties::Ties(const Nodes<3>& nodes, std::span<const Body> bodies, std::span<const Tie> ties,
           std::span<const EdgeAnchor> anchors, std::shared_ptr<Joints> joints, double frequency)
    : joints_(std::move(joints)), frequency_squared_(square(frequency) / 2) {
  invite(nodes, bodies, ties);
  for (std::size_t t = 0; t < ties.size(); ++t) {
    const std::vector<TieLink> found = find_links(ties[t], nodes_, *joints_->patches);
    const std::string both = fmt::format("'{}' and '{}'", bodies[ties[t].bodies[0]].name,
                                         bodies[ties[t].bodies[1]].name);
    if (!on_any_rank(!found.empty())) {
      throw InputError(
          fmt::format("tie.{}.{}", t, ties[t].shape ? "shape" : "bodies"),
          fmt::format("bodies {} do not touch{}. A shell reaches half its thickness from its nodes",
                      both, ties[t].shape ? " inside this shape" : ""));
    }
    const bool is_bond = !ties[t].bond_strengths.empty();
    groups_.push_back({(is_bond ? "the bond between " : "the tie between ") + both, links_.size(),
                       links_.size() + found.size(), ties[t].bodies, std::nullopt, is_bond});
    links_.insert(links_.end(), found.begin(), found.end());
  }
  std::map<int, int> places;
  for (int n = 0; n < std::ssize(nodes_); ++n) places[nodes_[n].joint] = n;
  for (int b = 0; b < std::ssize(bodies); ++b) {
    if (!bodies[b].edge_strength || bodies[b].fixed) continue;
    const std::size_t first = links_.size();
    for (const auto& [slot, length, strength, clamped] : anchors) {
      const int n = places.at(slot);
      if (nodes_[n].body != b) continue;
      links_.push_back({{n, n, n, n, n}, {1}, nodes_[n].start, {}, strength * length});
      links_.back().twist_stiffness = clamped ? 1 : 0;
    }
    groups_.push_back({fmt::format("the edge of '{}'", bodies[b].name),
                       first,
                       links_.size(),
                       {b, -1},
                       bodies[b].edge_strength});
  }
  const std::vector<TiedNode> all = nodes_;
  guests_.keep(nodes, all.size(), [&](const auto& visit) {
    for (TieLink& link : links_) {
      for (int& place : link.nodes) {
        const TiedNode& node = all[place];
        visit(place);
        nodes_[place] = node;
      }
    }
  });
  forces_.resize(guests_.gather([](int) { return 0; }).size());
  set_stiffnesses();
}

/// All joints of the bodies that are tied, and the nodes of solids that lie near the other body.
void Ties::invite(const Nodes<3>& nodes, std::span<const Body> bodies, std::span<const Tie> ties) {
  std::vector<int> own;
  std::vector<int> body_of(nodes.slots);
  for (int b = 0; b < std::ssize(bodies); ++b) {
    std::vector<Box> near;
    for (const Tie& tie : ties) {
      if (tie.bodies[0] != b && tie.bodies[1] != b) continue;
      const NodeRange other = nodes.bodies[tie.bodies[0] + tie.bodies[1] - b];
      Extent extent;
      for (const int i : nodes.nodes_in(other)) {
        const auto reach = filled<Point>(1.5 * nodes.radius[i]);
        extent.add(Box{nodes.position(i) - reach, nodes.position(i) + reach});
      }
      near.push_back(extent.on_all_ranks().value_or(Box{}));
    }
    for (const int i : nodes.nodes_in(nodes.bodies[b])) {
      body_of[i] = b;
      if (bodies[b].edge_strength || std::ranges::any_of(near, [&](const Box& box) {
            return nodes.thin[i] != 0 ||
                   signed_distance(box, nodes.position(i), 3) < nodes.spacing[i];
          }))
        own.push_back(i);
    }
  }
  guests_ = Guests(nodes, std::move(own));
  nodes_ = guests_.gather([&](int i) {
    return TiedNode{nodes.position(i), bodies[body_of[i]].fixed ? 0 : 1 / nodes.mass[i],
                    nodes.spacing[i],  nodes.radius[i],
                    body_of[i],        nodes.thin[i] != 0 ? i : -1};
  });
}

template <class Visit>
void Ties::for_carriers(const TieLink& link, const Visit& visit) const {
  if (link.to_ground()) return;
  if (nodes_[link.nodes[0]].joint >= 0) return visit(link.nodes[0], 1.0);
  for (int k = 1; k < 5; ++k) {
    if (nodes_[link.nodes[k]].joint >= 0) visit(link.nodes[k], -link.weights[k]);
  }
}

/// By Cauchy and Schwarz, links whose stiffness times their nodes' loaded inverse mass is ω² add no
/// more than that to the square of any frequency.
void Ties::set_stiffnesses() {
  std::vector<double> loads(nodes_.size());
  for (const TieLink& link : links_) {
    for (int k = 0; k < 5; ++k) loads[link.nodes[k]] += link.share * abs(link.weights[k]);
    // A joint that carries a long arm needs the inertia to go with it.
    for_carriers(link, [&](int n, double /*weight*/) {
      double& inertia = joints_->shares[nodes_[n].joint].rotary_inertia;
      if (nodes_[n].inverse_mass > 0)
        inertia = max(inertia, dot(link.arm, link.arm) / nodes_[n].inverse_mass);
    });
  }
  // The arms and the twists each get half of the rotary inertia.
  const auto turning = [&](int n) {
    return nodes_[n].inverse_mass > 0
               ? 2 * loads[n] / joints_->shares[nodes_[n].joint].rotary_inertia
               : 0;
  };
  for (TieLink& link : links_) {
    const bool twists = link.to_ground() ? link.twist_stiffness > 0
                                         : nodes_[link.nodes[0]].joint >= 0 && !link.from_bar();
    double give = 0;
    double twist_give = 0;
    for (int k = 0; k < 5; ++k) {
      give += abs(link.weights[k]) * loads[link.nodes[k]] * nodes_[link.nodes[k]].inverse_mass;
      if (twists) twist_give += abs(link.weights[k]) * turning(link.nodes[k]);
    }
    for_carriers(
        link, [&](int n, double weight) { give += weight * turning(n) * dot(link.arm, link.arm); });
    link.stiffness = give > 0 ? link.share * frequency_squared_ / give : 0;
    link.twist_stiffness = twist_give > 0 ? frequency_squared_ / twist_give : 0;
  }
}

bool Ties::is_support(const TieLink& link) const {
  return link.to_ground() || nodes_[link.nodes[0]].inverse_mass == 0 ||
         nodes_[link.nodes[1]].inverse_mass == 0;
}

void Ties::stretch(TieLink& link, std::span<const Point> positions, std::span<Pulls> forces) {
  const auto primary = [&](int n) { return joints_->heads[nodes_[n].joint]; };
  Point apart{};
  for (int k = 0; k < 5; ++k) {
    apart += link.weights[k] * positions[link.nodes[k]];
    if (link.twist_stiffness > 0)
      link.twist += link.weights[k] * joints_->steps[primary(link.nodes[k])].turn;
  }
  Point turn{};
  bool carried = link.to_ground();
  for_carriers(link, [&](int n, double weight) {
    turn += weight * joints_->steps[primary(n)].turn;
    carried = true;
  });
  // Cayley's rotation, which keeps lengths.
  const auto turned = [&](const Point& vector) {
    const Point swing = cross(turn, vector);
    return vector + (1 / (1 + dot(turn, turn) / 4)) * (swing + 0.5 * cross(turn, swing));
  };
  link.arm = carried ? turned(link.arm) : link.arm;
  link.twist = turned(link.twist);
  Point gap = carried ? apart - link.arm : (1 - norm(link.arm) / norm(apart)) * apart;
  double load = 0;
  if (link.from_bar()) {
    link.axis = turned(link.axis);
    link.slip = turned(link.slip);
    released_ += slide(link, gap);
  } else {
    load = (link.stiffness * norm(gap) + 6 * link.twist_stiffness * norm(link.twist) / link.depth) /
           link.strength;
  }
  link.peak_stretch = max(link.peak_stretch, load);
  const auto [pull_share, torque_share] =
      load > 1 ? shares_at_yield(link, gap) : std::array{1.0, 1.0};
  const Point pull = (pull_share * link.stiffness) * gap;
  const Point torque = (torque_share * link.twist_stiffness) * link.twist;
  const double energy =
      (1 - pull_share / 2) * dot(pull, gap) + (1 - torque_share / 2) * dot(torque, link.twist);
  if (load > ConnectionRecord::ductility) link.holds = 0;
  (link.holds > 0 ? stored_ : released_) += energy;
  if (link.holds == 0) return;
  for (int k = 0; k < 5; ++k) {
    forces[link.nodes[k]].all -= link.weights[k] * pull;
    if (is_support(link)) forces[link.nodes[k]].of_supports -= link.weights[k] * pull;
    if (link.twist_stiffness > 0)
      joints_->states[primary(link.nodes[k])].moment -= resized<6>(link.weights[k] * torque);
  }
  for_carriers(link, [&](int n, double weight) {
    joints_->states[primary(n)].moment += resized<6>(weight * cross(link.arm, pull));
  });
}

void Ties::add_internal_forces(Nodes<3>& nodes, const NodeArray& /*displacement*/, double dt,
                               bool /*commit*/, NodeArray& force) {
  const std::vector<Point> positions = guests_.gather([&](int i) { return nodes.position(i); });
  forces_.assign(positions.size(), {});
  stored_ = 0;
  for (TieLink& link : links_) {
    if (link.holds > 0) stretch(link, positions, forces_);
  }
  guests_.scatter(forces_, [&](int i, const Pulls& pulls) {
    force.at(i).add(0, pulls.all);
    nodes.support_impulse.at(i).add(0, dt * pulls.of_supports);
  });
}

void Ties::add_holds(std::span<std::uint8_t> holds) const {
  std::vector<std::uint8_t> tied(guests_.gather([](int) { return 0; }).size());
  for (const TieLink& link : links_) {
    if (link.holds == 0 || link.from_bar()) continue;
    for (const int node : link.nodes) tied[node] = 0b111;
  }
  guests_.scatter(std::move(tied), [&](int i, std::uint8_t axes) { holds[i] |= axes; });
}

void Ties::add_warnings(std::vector<std::string>& warnings) const {
  for (const Group& group : groups_) {
    const auto own = links_of(group);
    const auto gone = sum_over_ranks(std::ranges::count(own, 0.0, &TieLink::holds));
    const auto all = sum_over_ranks(std::ssize(own));
    if (gone > 0)
      warnings.push_back(fmt::format("{:.3g}% of {} has let go",
                                     100.0 * static_cast<double>(gone) / static_cast<double>(all),
                                     group.name));
  }
}

std::vector<ConnectionRecord> Ties::connections() const {
  std::vector<ConnectionRecord> own;
  for (const Group& group : groups_) {
    if (group.is_bond || rank_index() > 0) continue;
    ConnectionRecord record{group.bodies, 0};
    for (const TieLink& link : links_of(group)) {
      record.capacity += link.strength;
      record.peak_stretch = max(record.peak_stretch,
                                link.holds > 0 ? link.peak_stretch : ConnectionRecord::ductility);
      record.share_lost += (1 - link.holds) / static_cast<double>(group.end - group.begin);
      record.offset = max(record.offset, norm(link.arm));
    }
    record.capacity = group.edge_strength.value_or(record.capacity);
    own.push_back(record);
  }
  return concatenate_ranks(own);
}

std::vector<ConnectedNode> Ties::connected_nodes() const {
  // A link ends between the corners of an element, of which the nearest stand for its end.
  constexpr double near = 0.249;
  std::vector<ConnectedNode> found;
  int connection = 0;
  for (const Group& group : groups_) {
    if (group.is_bond) continue;
    std::vector<std::uint8_t> held(guests_.gather([](int) { return 0; }).size());
    for (const TieLink& link : links_of(group)) {
      for (int k = 0; k < 5; ++k) held[link.nodes[k]] |= abs(link.weights[k]) > near ? 1 : 0;
    }
    guests_.scatter(std::move(held), [&](int i, std::uint8_t is_held) {
      if (is_held != 0) found.push_back({connection, i});
    });
    ++connection;
  }
  return found;
}

void Ties::add_last_forces(double share, NodeArray& force) const {
  guests_.scatter(forces_,
                  [&](int i, const Pulls& pulls) { force.at(i).add(0, share * pulls.all); });
}

void Ties::serialize(const Archive& solid_archive, Nodes<3>& /*nodes*/, double /*time*/) {
  const Archive archive = solid_archive.part("ties", 2);
  if (archive.version() > 1) {
    serialize_first_ranks(archive, "peaks", {{"stretch"}}, std::ssize(links_),
                          [&](int n, int /*column*/) -> double& { return links_[n].peak_stretch; });
  }
  archive.sum("stored", stored_);
  archive.sum("released", released_);
  serialize_first_ranks(
      archive, "links",
      {{"arm", 3}, {"twist", 3}, {"axis", 3}, {"slip", 3}, {"holds"}, {"most_slip"}},
      std::ssize(links_), [&](int n, int k) -> double& {
        TieLink& link = links_[n];
        if (k >= 12) return k == 12 ? link.holds : link.most_slip;
        return (*std::array{&link.arm, &link.twist, &link.axis, &link.slip}[k / 3])[k % 3];
      });
}

}  // namespace shardwave
