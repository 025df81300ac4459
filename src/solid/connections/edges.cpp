#include "solid/connections/edges.hpp"

#include <fmt/format.h>

#include "model/errors.hpp"
#include "solid/connections/supports.hpp"

namespace shardwave {

ShellEdges::ShellEdges(const Nodes<3>& nodes, const Patches& patches, const Body& body, int index,
                       std::span<const RigidWall> walls)
    : nodes_(nodes), body_(body), index_(index), members_(nodes.nodes_in(nodes.bodies[index])) {
  // A side is an edge if it belongs to one shell only and does not lie on a symmetry plane.
  const auto is_edge = [&](int vertex, int other) {
    const auto has_side = [&](int p) {
      return !patches[p].is_beam() && std::ranges::any_of(patches[p].own_nodes(), [&](int node) {
        return nodes.first_at_vertex[node] == other;
      });
    };
    return std::ranges::count_if(patches.around(vertex), has_side) == 1 &&
           std::ranges::none_of(walls, [&](const RigidWall& wall) {
             return lies_on(wall, nodes, vertex) && lies_on(wall, nodes, other);
           });
  };
  for (const int vertex : members_) {
    if (nodes.first_at_vertex[vertex] != vertex) continue;
    for (const int p : patches.around(vertex)) {
      const Patch& patch = patches[p];
      for (int side = 0; side < patch.corners && !patch.is_beam(); ++side) {
        const int from = nodes.first_at_vertex[patch.nodes[side]];
        const int to = nodes.first_at_vertex[patch.nodes[(side + 1) % patch.corners]];
        const bool is_open = (patch.open_sides >> side & 1U) != 0 && !body.holds_openings;
        if (is_open || (from != vertex && to != vertex) || !is_edge(vertex, from + to - vertex))
          continue;
        const Point normal =
            unit_vector(area_vector(corners_of(patch, [&](int i) { return nodes.position(i); })));
        const Point along = nodes.position(to) - nodes.position(from);
        rim_[vertex].push_back({normal, unit_vector(cross(along, normal)), norm(along)});
      }
    }
  }
  if (!on_any_rank(!rim_.empty()))
    throw InputError(body_key(index, "edges"), "the shell has no edge off the planes of symmetry");
}

Connection ShellEdges::connect() const {
  // Shells form a fold, where both normals are held, if the sine of their angle exceeds this.
  constexpr double fold = 0.5;
  Connection connection{ConnectionKind::edge,
                        {index_, -1},
                        fmt::format("the edge of '{}'", body_.name),
                        false,
                        body_.edge_strength};
  const bool clamped = body_.edges == EdgeSupport::clamped;
  std::map<int, int> sharers;
  for (const int i : members_) {
    if (rim_.contains(nodes_.first_at_vertex[i])) ++sharers[nodes_.first_at_vertex[i]];
  }
  for (const int i : members_) {
    const auto found = rim_.find(nodes_.first_at_vertex[i]);
    if (found == rim_.end()) continue;
    const std::vector<Side>& sides = found->second;
    const auto add = [&](const InterfaceLaw& law) -> Link& {
      return connection.links.emplace_back(Link::to_ground(nodes_, i, law));
    };
    if (body_.edge_strength) {
      double length = 0;
      for (const Side& side : sides) length += side.length / 2;
      add(DuctileJoint{*body_.edge_strength * (length / sharers[found->first])}).takes_moment =
          clamped;
    } else if (body_.edges == EdgeSupport::simple) {
      Point mean{};
      Point second{};
      for (const Side& side : sides) {
        if (norm(cross(side.normal, sides[0].normal)) > fold) {
          second = side.normal;
        } else {
          mean += std::copysign(1.0, dot(side.normal, sides[0].normal)) * side.normal;
        }
      }
      add(RigidAlong{unit_vector(mean)});
      if (second != Point{}) add(RigidAlong{unit_across(unit_vector(mean), second)});
    } else {
      add(Rigid::at_rest(clamped ? 0b111111 : 0b111));
    }
  }
  return connection;
}

Point ShellEdges::way_of_sliding(const Connections<3>& others, const Point& gravity) const {
  struct Barrier {
    std::int64_t id;
    Point direction;
  };
  std::vector<Barrier> barriers;
  for (int k = 0; k < 3; ++k) {
    if (std::ranges::any_of(members_, [&](int i) { return others.rigid_hold(i).prescribes(k); }))
      barriers.emplace_back(Barrier{k - 3, {}}).direction[k] = 1;
  }
  for (const auto& [node, direction, connection] : others.skew_holds()) {
    if (nodes_.body[node] == index_) barriers.push_back({nodes_.id[node], direction});
  }
  barriers = concatenate_ranks(barriers);
  std::ranges::stable_sort(barriers, {}, &Barrier::id);
  std::vector<Point> barred;
  const auto unbarred = [&](Point way) {
    for (const Point& other : barred) way -= dot(way, other) * other;
    return way;
  };
  for (const auto& [id, way] : barriers) {
    // Held directions within 3° of each other count as one: they would carry weight only as a
    // wedge.
    if (norm(unbarred(way)) > 0.05) barred.push_back(unit_vector(unbarred(way)));
  }
  const Point way = unbarred(unit_vector(gravity));
  return norm(way) > 1e-6 ? unit_vector(way) : Point{};
}

Connection ShellEdges::connect_sill(const Connections<3>& others, const Point& gravity) const {
  Connection connection{ConnectionKind::support, {index_, -1}};
  if (body_.edges != EdgeSupport::simple || body_.edge_strength || gravity == Point{})
    return connection;
  const Point down = way_of_sliding(others, gravity);
  const auto facing_down = [&](const std::vector<Side>& sides) {
    double most = 0;
    for (const Side& side : sides) most = max(most, dot(side.outward, down));
    return most;
  };
  // The lower edge consists of the sides that face down at least half as much as any side does.
  double most = 0;
  for (const auto& [vertex, sides] : rim_) most = max(most, facing_down(sides));
  most = max_over_ranks(most);
  for (const int i : members_) {
    const auto found = rim_.find(nodes_.first_at_vertex[i]);
    if (found != rim_.end() && facing_down(found->second) > most / 2)
      connection.links.push_back(Link::to_ground(nodes_, i, RigidAlong{-1.0 * down, true}));
  }
  return connection;
}

}  // namespace shardwave
