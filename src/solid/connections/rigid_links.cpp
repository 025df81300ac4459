#include "solid/connections/rigid_links.hpp"

#include <map>

#include "materials/interface/contact_impulse.hpp"

namespace shardwave {

template <int D>
RigidLinks<D>::RigidLinks(Nodes<D>& nodes, std::span<const Connection> connections)
    : holds_(nodes.all_slots), skew_impulses_(connections.size()) {
  struct Prescribed {
    NodalValue velocity;
    int connection;
  };
  std::map<std::pair<int, int>, Prescribed> prescribed;
  std::multimap<int, std::pair<Point, int>> directions;
  for (int c = 0; c < std::ssize(connections); ++c) {
    add_one_way(nodes, connections[c]);
    for (const Link& link : connections[c].links) {
      if (!link.is_grounded()) continue;
      const int i = nodes.slot_of(link.ids[0]);
      holds_[i].on_edge |= connections[c].kind == ConnectionKind::edge;
      holds_[i].is_partly_held |=
          connections[c].kind == ConnectionKind::support && is_compliant(link.law);
      if (const auto* along = std::get_if<RigidAlong>(&link.law); along && !along->one_way)
        directions.insert({i, {along->direction, c}});
      const auto* law = std::get_if<Rigid>(&link.law);
      const int freedoms = nodes.has_rotations() && nodes.rotary_inertia[i] > 0 ? first_slip : D;
      for (int k = 0; k < freedoms && law != nullptr; ++k) {
        const std::optional<double>& velocity = law->velocity[k];
        if (!velocity) continue;
        prescribed.insert_or_assign({i, k}, Prescribed{{i, k, *velocity, law->ramp}, c});
        holds_[i].freedoms |= 1U << k;
      }
    }
  }
  for (const auto& [i, entry] : directions) {
    if (const std::optional<int> axis = hold_direction(i, entry.first, entry.second))
      prescribed.insert({{i, *axis}, {{i, *axis, 0, 0}, entry.second}});
  }
  for (const auto& [place, entry] : prescribed) {
    const auto [i, k] = place;
    nodes.constrained[i] |= holds_[i].freedoms;
    nodes.velocity[k][i] = entry.velocity.at(0);
    if (entry.velocity.value != 0) driven_.push_back({entry.velocity});
    if (k >= D) continue;
    components_.push_back({i, k, entry.connection});
    if (connections[entry.connection].kind != ConnectionKind::symmetry)
      holds_[i].supported_axes |= 1U << k;
  }
  skew_forces_.resize(skew_.size());
  for (const auto& [i, direction, c] : skew_) {
    if (connections[c].kind == ConnectionKind::edge) {
      holds_[i].supported_axes = 0b111;
    } else {
      holds_[i].is_partly_held = true;
    }
    nodes.velocity.at(i).add(
        0, resized<D>(-dot(nodes.velocity.template vec<D>(i), resized<D>(direction)) * direction));
  }
  nodes.sum_inertias();
  nodes.ghosts.refresh([&](int i) { return holds_[i]; },
                       [&](int ghost, const RigidHold& hold) { holds_[ghost] = hold; });
  drives_ = on_any_rank(!driven_.empty());
}

template <int D>
std::optional<int> RigidLinks<D>::hold_direction(int node, Point direction, int connection) {
  // A direction within 6° of those that are already held adds no constraint.
  constexpr double least = 0.1;
  for (auto other = skew_.rbegin(); other != skew_.rend() && other->node == node; ++other)
    direction -= dot(direction, other->direction) * other->direction;
  for (int k = 0; k < 3; ++k) {
    if (holds_[node].prescribes(k) || abs(direction[k]) < 1e-9) direction[k] = 0;
  }
  if (norm(direction) < least) return std::nullopt;
  if (std::ranges::count(direction.entry, 0) < 2) {
    skew_.push_back({node, (1 / norm(direction)) * direction, connection});
    return std::nullopt;
  }
  const int axis = direction[0] != 0 ? 0 : direction[1] != 0 ? 1 : 2;
  holds_[node].freedoms |= 1U << axis;
  return axis;
}

template <int D>
void RigidLinks<D>::add_one_way(const Nodes<D>& nodes, const Connection& connection) {
  for (const Link& link : connection.links) {
    if (const auto* law = std::get_if<RigidAlong>(&link.law); law && law->one_way)
      one_way_.push_back({nodes.slot_of(link.ids[0]), law->direction});
  }
}

template <int D>
void RigidLinks<D>::prescribe(Nodes<D>& nodes, double time) const {
  for (const Drive& drive : driven_) nodes.velocity[drive.freedom][drive.node] = drive.at(time);
}

template <int D>
void RigidLinks<D>::add_impulses(Nodes<D>& nodes, double dt) {
  for (const auto& [i, direction, c] : one_way_) {
    if (nodes.primary[i] != i) continue;
    const Vec<double, D> normal = resized<D>(direction);
    const double lift = max(dot(nodes.displacement.template vec<D>(i), normal), 0);
    const auto impulse = contact_impulse(normal, nodes.velocity.template vec<D>(i),
                                         nodes.inverse_mass.template vec<D>(i), lift / dt, 0);
    nodes.applied_work += nodes.add_support_impulse(i, impulse, dt);
  }
  for (const auto& [i, direction, c] : skew_) {
    if (nodes.primary[i] != i) continue;
    const Vec<double, D> normal = resized<D>(direction);
    const Vec<double, D> change = -dot(nodes.velocity.template vec<D>(i), normal) * normal;
    nodes.velocity.at(i).add(0, change);
    const double inverse_mass = std::ranges::max(nodes.inverse_mass.template vec<D>(i).entry);
    nodes.support_impulse.at(i).add(0, (1 / inverse_mass) * change);
    skew_impulses_[c] += resized<3>((1 / inverse_mass) * change);
  }
}

template <int D>
void RigidLinks<D>::take_up_forces(Nodes<D>& nodes, bool record) {
  for (std::size_t n = 0; n < skew_.size(); ++n) {
    const auto& [i, direction, c] = skew_[n];
    const Point reaction = -dot(resized<3>(nodes.force.template vec<D>(i)), direction) * direction;
    nodes.force.at(i).add(0, resized<D>(reaction));
    if (record) skew_forces_[n] = reaction;
  }
}

template <int D>
void RigidLinks<D>::accumulate_reactions(Nodes<D>& nodes, double duration) {
  for (std::size_t n = 0; n < skew_.size(); ++n) {
    nodes.support_impulse.at(skew_[n].node).add(0, resized<D>(duration * skew_forces_[n]));
    skew_impulses_[skew_[n].connection] += duration * skew_forces_[n];
  }
}

/// The reaction cancels the force on the node, and accelerates it. The energy of a prescribed spin
/// is left out, as is the work that makes it.
template <int D>
double RigidLinks<D>::work_until(const Nodes<D>& nodes, double time) {
  double work = 0;
  for (Drive& drive : driven_) {
    work += drive.work_until_now(nodes, -nodes.force[drive.freedom][drive.node]);
    if (drive.freedom >= D) continue;
    const double kinetic_energy = nodes.mass[drive.node] * square(drive.at(time)) / 2;
    work += kinetic_energy - std::exchange(drive.kinetic_energy, kinetic_energy);
  }
  return work;
}

template <int D>
double RigidLinks<D>::work_against(std::span<const Vec<double, D>> impulses, double time) const {
  double work = 0;
  for (const Drive& drive : driven_) {
    if (drive.freedom < D) work -= impulses[drive.node][drive.freedom] * drive.at(time);
  }
  return work;
}

template class RigidLinks<2>;
template class RigidLinks<3>;

}  // namespace shardwave
