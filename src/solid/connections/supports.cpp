#include "solid/connections/supports.hpp"

#include <fmt/format.h>

#include "solid/nodes/selection.hpp"

namespace shardwave {
namespace {

/// The law for a node that has `share` of the volume that the constraint holds.
InterfaceLaw law_of(const Constraint& constraint, double share) {
  if (constraint.stiffness)
    return LinearSpring{share * *constraint.stiffness, constraint.direction.value_or(Point{})};
  if (constraint.direction) return RigidAlong{*constraint.direction};
  Rigid law{.ramp = constraint.ramp};
  std::ranges::copy(constraint.velocity, law.velocity.begin());
  std::ranges::copy(constraint.angular_velocity, law.velocity.begin() + first_rotation);
  return law;
}

std::uint8_t axes_along(const Point& direction) {
  return (direction[0] != 0 ? 1 : 0) | (direction[1] != 0 ? 2 : 0) | (direction[2] != 0 ? 4 : 0);
}

}  // namespace

Connection connect_mirrors(const Nodes<3>& nodes, std::span<const Body> bodies,
                           std::span<const RigidWall> walls) {
  Connection connection{ConnectionKind::symmetry};
  for (std::size_t b = 0; b < bodies.size(); ++b) {
    if (!bodies[b].is_thin() || bodies[b].fixed) continue;
    for (const int i : nodes.nodes_in(nodes.bodies[b])) {
      unsigned freedoms = 0;
      for (const RigidWall& wall : walls) {
        for (int k = 0; k < 3 && lies_on(wall, nodes, i); ++k)
          freedoms |= 1U << (wall.normal[k] != 0 ? k : first_rotation + k);
      }
      if (freedoms != 0)
        connection.links.push_back(Link::to_ground(nodes, i, Rigid::at_rest(freedoms)));
    }
  }
  return connection;
}

template <int D>
std::vector<Connection> connect_supports(const Nodes<D>& nodes, std::span<const Body> bodies) {
  std::vector<Connection> list;
  for (int b = 0; b < std::ssize(bodies); ++b) {
    for (const Constraint& constraint : bodies[b].constraints) {
      Connection& connection =
          list.emplace_back(Connection{ConnectionKind::support,
                                       {b, -1},
                                       fmt::format("{} of '{}'", constraint.key, bodies[b].name),
                                       !constraint.name.empty()});
      if (bodies[b].fixed) continue;
      const std::vector<int> chosen = chosen_nodes(nodes, bodies, b, constraint, constraint.key);
      double volume = 0;
      for (const int i : chosen) volume += nodes.volume[i];
      volume = sum_over_ranks(volume);
      for (const int i : chosen) {
        Link& link = connection.links.emplace_back(
            Link::to_ground(nodes, i, law_of(constraint, nodes.volume[i] / volume)));
        if (constraint.direction) link.held_axes = axes_along(*constraint.direction);
      }
    }
  }
  return list;
}

template std::vector<Connection> connect_supports(const Nodes<2>&, std::span<const Body>);
template std::vector<Connection> connect_supports(const Nodes<3>&, std::span<const Body>);

}  // namespace shardwave
