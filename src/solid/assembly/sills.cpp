#include "solid/assembly/sills.hpp"

#include <set>

#include "solid/contact/impulse.hpp"

namespace shardwave {
namespace {

/// The unit vector along which gravity can move a whole body past its holds, or zero.
Point way_of_sliding(const Nodes<3>& nodes, NodeRange body, std::span<const SkewSupport> skew,
                     const Point& gravity) {
  std::vector<Point> barred;
  const auto unbarred = [&](Point way) {
    for (const Point& other : barred) way -= dot(way, other) * other;
    return way;
  };
  const auto bar = [&](const Point& way) {
    // Holds within 3° of each other's directions would jam like a wedge before they bore a weight.
    if (norm(unbarred(way)) > 0.05) barred.push_back(unit_vector(unbarred(way)));
  };
  for (const int i : nodes.nodes_in(body)) {
    for (int k = 0; k < 3; ++k) {
      Point axis{};
      axis[k] = 1;
      if (nodes.inverse_mass[k][nodes.primary[i]] == 0) bar(axis);
    }
  }
  for (const auto& [node, normal] : skew) {
    if (node >= body.begin && node < body.end) bar(normal);
  }
  const Point way = unbarred(unit_vector(gravity));
  return norm(way) > 1e-6 ? unit_vector(way) : Point{};
}

}  // namespace

Sills::Sills(const Nodes<3>& nodes, const EdgeSupports& edges, const Point& gravity) {
  for (int b = 0; b < std::ssize(nodes.bodies); ++b) {
    if (std::ranges::count(edges.simple, b, &SimpleSide::body) == 0) continue;
    const Point down = way_of_sliding(nodes, nodes.bodies[b], edges.skew, gravity);
    const auto facing = [&](const SimpleSide& side) {
      return side.body == b ? dot(side.outward, down) : 0;
    };
    // The lower edge is the sides that face down at least half as squarely as any does.
    const double most = facing(std::ranges::max(edges.simple, {}, facing));
    std::set<int> vertices;
    for (const SimpleSide& side : edges.simple) {
      if (facing(side) > most / 2) vertices.insert(side.ends.begin(), side.ends.end());
    }
    for (const int i : nodes.nodes_in(nodes.bodies[b])) {
      if (vertices.contains(nodes.primary[i])) rests_.push_back({i, down});
    }
  }
}

void Sills::add_impulses(Nodes<3>& nodes, double dt) {
  for (const auto& [i, down] : rests_) {
    if (nodes.primary[i] != i) continue;
    const double lift = max(-dot(nodes.displacement.vec<3>(i), down), 0);
    const Point impulse = contact_impulse(-1.0 * down, nodes.velocity.vec<3>(i),
                                          nodes.inverse_mass.vec<3>(i), lift / dt, 0);
    nodes.applied_work += nodes.prop(i, impulse, dt);
  }
}

}  // namespace shardwave
