#include "solid/joints/edge_supports.hpp"

#include "model/errors.hpp"

namespace shardwave {
namespace {

class EdgeHolder {
 public:
  EdgeHolder(Nodes<3>& nodes, Joints& joints, std::span<const RigidWall> walls)
      : nodes_(nodes), joints_(joints), patches_(*joints.patches), walls_(walls) {}

  void hold_on_mirrors() {
    for (const int i : joints_.members) {
      for (const RigidWall& wall : walls_) {
        for (int k = 0; k < 3 && lies_on(wall, i); ++k) hold(i, wall.normal[k] != 0 ? k : 3 + k);
      }
    }
  }

  /// Returns whether it has any edge.
  bool hold_body(int index, const Body& body, EdgeSupports& supports) {
    // By vertex: the normals of the shells along its edges, and half of their lengths.
    std::map<int, std::pair<std::vector<Point>, double>> rim;
    for (const Patch& patch : patches_.list) {
      for (int side = 0; side < patch.corners && patch.body == index && !patch.is_beam(); ++side) {
        const int from = patch.nodes[side];
        const int to = patch.nodes[(side + 1) % patch.corners];
        const bool is_open = (patch.open_sides >> side & 1U) != 0 && !body.holds_openings;
        if (is_open || !is_edge(from, to)) continue;
        const Point normal =
            unit_vector(area_vector(corners_of(patch, [&](int i) { return nodes_.position(i); })));
        const Point along = nodes_.position(to) - nodes_.position(from);
        if (body.edges == EdgeSupport::simple && !body.edge_strength)
          supports.simple.push_back({index,
                                     {patches_.homes[from], patches_.homes[to]},
                                     unit_vector(cross(along, normal))});
        for (const int end : {from, to}) {
          auto& [normals, length] = rim[patches_.homes[end]];
          normals.push_back(normal);
          length += norm(along) / 2;
        }
      }
    }
    const std::vector<int> members = nodes_.nodes_in(nodes_.bodies[index]);
    std::map<int, int> sharers;
    for (const int i : members) ++sharers[patches_.homes[i]];
    for (const int i : members) {
      const auto found = rim.find(patches_.homes[i]);
      if (found == rim.end()) continue;
      joints_.shares[i].on_edge = true;
      const bool clamped = body.edges == EdgeSupport::clamped;
      if (body.edge_strength) {
        supports.anchors.push_back(
            {i, found->second.second / sharers[found->first], *body.edge_strength, clamped});
      } else if (body.edges == EdgeSupport::simple) {
        hold_across(i, found->second.first, supports.skew);
      } else {
        for (int k = 0; k < (clamped ? 6 : 3); ++k) hold(i, k);
      }
    }
    return !rim.empty();
  }

 private:
  bool lies_on(const RigidWall& wall, int node) const {
    return wall.mirror &&
           abs(dot(nodes_.position(node) - wall.point, wall.normal)) < 1e-3 * nodes_.spacing[node];
  }

  /// Whether one shell alone has that side, and no mirror.
  bool is_edge(int from, int to) const {
    const auto has_side = [&](int p) {
      const Patch& patch = patches_.list[p];
      return !patch.is_beam() && std::ranges::any_of(patch.own_nodes(), [&](int node) {
        return patches_.homes[node] == patches_.homes[to];
      });
    };
    return std::ranges::count_if(patches_.around(from), has_side) == 1 &&
           std::ranges::none_of(
               walls_, [&](auto& wall) { return lies_on(wall, from) && lies_on(wall, to); });
  }

  void hold(int node, int freedom) {
    joints_.shares[node].held |= 1U << freedom;
    if (freedom < 3) nodes_.inverse_mass[freedom][node] = nodes_.velocity[freedom][node] = 0;
  }

  void hold_across(int node, const std::vector<Point>& normals, std::vector<SkewSupport>& skew) {
    // The sine of the angle from which shells meet at a fold, where both are held.
    constexpr double fold = 0.5;
    Point mean{};
    Point second{};
    for (const Point& normal : normals) {
      if (norm(cross(normal, normals[0])) > fold) {
        second = normal;
      } else {
        mean += std::copysign(1.0, dot(normal, normals[0])) * normal;
      }
    }
    mean = unit_vector(mean);
    for (Point way : {mean, second == Point{} ? second : unit_across(mean, second)}) {
      for (int k = 0; k < 3; ++k) {
        if (nodes_.inverse_mass[k][node] == 0 || abs(way[k]) < 1e-9) way[k] = 0;
      }
      if (norm(way) < 0.1) continue;
      if (std::ranges::count(way.entry, 0) < 2) skew.push_back({node, unit_vector(way)});
      for (int k = 0; k < 3 && std::ranges::count(way.entry, 0) == 2; ++k) {
        if (way[k] != 0) hold(node, k);
      }
    }
  }

  Nodes<3>& nodes_;
  Joints& joints_;
  const Patches& patches_;
  std::span<const RigidWall> walls_;
};

}  // namespace

EdgeSupports hold_edges(Nodes<3>& nodes, Joints& joints, std::span<const Body> bodies,
                        std::span<const RigidWall> walls) {
  EdgeSupports supports;
  EdgeHolder holder(nodes, joints, walls);
  holder.hold_on_mirrors();
  for (int b = 0; b < std::ssize(bodies); ++b) {
    if (bodies[b].edges == EdgeSupport::free || bodies[b].fixed) continue;
    if (!on_any_rank(holder.hold_body(b, bodies[b], supports)))
      throw InputError(body_key(b, "edges"), "the shell has no edge off the planes of symmetry");
  }
  return supports;
}

}  // namespace shardwave
