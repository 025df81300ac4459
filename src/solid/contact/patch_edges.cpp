/// Finds the edges of shells, and the beams, that could cross between their nodes.
#include "math/point_grid.hpp"
#include "solid/contact/patch_search.hpp"

namespace shardwave {

double nearest_share(const std::array<Point, 4>& ends) {
  const Point first = ends[1] - ends[0];
  const Point second = ends[3] - ends[2];
  const Point apart = ends[2] - ends[0];
  const Point normal = cross(first, second);
  const auto share_of = [](const Point& way, const Point& side) {
    return std::clamp(dot(way, side) / max(dot(side, side), 1e-300), 0.0, 1.0);
  };
  const bool parallel = dot(normal, normal) <= 1e-6 * dot(first, first) * dot(second, second);
  const double on_line = parallel ? 0.5 : share_of(cross(apart, second), normal);
  return share_of(apart + share_of(on_line * first - apart, second) * second, first);
}

void PatchSearch::find_sides(const Nodes<3>& nodes) {
  // The cosine of 20°. Across a flatter fold, the nodes on either side touch almost as soon.
  constexpr double flat = 0.94;
  const auto normal_of = [&](const Patch& patch) { return slab_of(nodes, patch).normal; };
  double first_body = HUGE_VAL;
  double last_body = -HUGE_VAL;
  for (int p = 0; p < std::ssize(patches_.own()); ++p) {
    const Patch& patch = patches_[p];
    if (patch.stiffens) continue;
    first_body = min(first_body, patch.body);
    last_body = max(last_body, patch.body);
    const Point normal = normal_of(patch);
    for (int side = 0; side < (patch.is_beam() ? 1 : patch.corners); ++side) {
      const int to = nodes.first_at_vertex[patch.nodes[(side + 1) % patch.corners]];
      const auto hides_it = [&](int q) {
        const Patch& other = patches_[q];
        if (q == p || other.is_beam() || patch.is_beam()) return false;
        const bool shared = std::ranges::any_of(
            other.own_nodes(), [&](int i) { return nodes.first_at_vertex[i] == to; });
        // The first of the shells at a fold stands for all.
        return shared && (other.number < patch.number || abs(dot(normal, normal_of(other))) > flat);
      };
      sides_.push_back(
          {p, side, std::ranges::none_of(patches_.around(patch.nodes[side]), hides_it)});
    }
  }
  // Torn edges meet only other bodies.
  first_body = min_over_ranks(first_body);
  if (max_over_ranks(last_body) == first_body)
    std::erase_if(sides_, [](const Side& side) { return !side.from_start; });
}

auto PatchSearch::list_open_edges(const Nodes<3>& nodes, const double* active) const
    -> std::vector<Edge> {
  // Only a tear makes a point of a node that is not the first at its vertex.
  std::vector<bool> torn(nodes.all_slots);
  bool any_torn = false;
  for (int i = 0; i < nodes.all_slots; ++i) {
    if (nodes.first_at_vertex[i] != i && active[i] != 0)
      any_torn = torn[nodes.first_at_vertex[i]] = true;
  }
  std::vector<Edge> open;
  for (const auto& [p, side, from_start] : sides_) {
    if (!from_start && !any_torn) continue;
    const Patch& patch = patches_[p];
    const int from = patch.nodes[side];
    const int to = patch.nodes[(side + 1) % patch.corners];
    if (!from_start && !(torn[nodes.first_at_vertex[from]] && torn[nodes.first_at_vertex[to]]))
      continue;
    open.push_back({{{from, to},
                     {nodes.id[from], nodes.id[to]},
                     4 * patch.number + side,
                     slab_of(nodes, patch)},
                    {nodes.reference.vec<3>(from), nodes.reference.vec<3>(to)},
                    {nodes.position(from), nodes.position(to)},
                    from_start});
  }
  return open;
}

std::optional<PatchPair> PatchSearch::pair_of(const Nodes<3>& nodes, const Edge& one,
                                              const Edge& other) const {
  const bool own = one.slab.body == other.slab.body;
  if ((own && !(one.from_start && other.from_start)) ||
      (nodes.is_fixed[one.slab.body] && nodes.is_fixed[other.slab.body]))
    return std::nullopt;
  // The first edge's nearest point, and the way to it from the second.
  const auto approach = [](const std::array<Point, 2>& first, const std::array<Point, 2>& second) {
    const Point point = first[0] + nearest_share({first[0], first[1], second[0], second[1]}) *
                                       (first[1] - first[0]);
    return std::pair{point, point - nearest_on({second[0], second[1]}, 2, point).position};
  };
  const auto [start, gap] = approach(one.starts, other.starts);
  double reach = one.slab.radius + other.slab.radius;
  if (own && norm(gap) < 1.5 * reach + 2 * skin_) return std::nullopt;
  if (norm(approach(one.positions, other.positions).second) > 1.1 * reach + skin_)
    return std::nullopt;
  if (!own) reach = reach_of_two_bodies(one.slab, other.slab, start, gap);
  if (reach == 0) return std::nullopt;
  const int last = other.nodes[1];
  return PatchPair{{one.nodes[0], one.nodes[1], other.nodes[0], last, last, last},
                   {patch_count_ + one.key, other.key},
                   -1,
                   reach,
                   2,
                   !own};
}

void PatchSearch::add_edge_pairs(const Nodes<3>& nodes, const double* active,
                                 std::vector<std::vector<PatchPair>>& found,
                                 std::vector<std::int64_t>& foreign) const {
  constexpr int grain = 128;
  std::vector<Edge> open = list_open_edges(nodes, active);
  const auto own_count = std::ssize(open);
  std::vector<Point> middles;
  double widest = 0;
  const auto add_middles = [&] {
    for (const Edge& edge : std::span(open).subspan(middles.size())) {
      middles.push_back(0.5 * (edge.positions[0] + edge.positions[1]));
      widest = max(widest, norm(edge.positions[1] - middles.back()) + 1.1 * edge.slab.radius);
    }
  };
  add_middles();
  borrow(nodes, middles, 2 * widest + skin_, open, foreign);
  add_middles();

  const PointGrid grid(middles, 4 * skin_);
  const std::size_t first = found.size();
  found.resize(first + (own_count + grain - 1) / grain);
  parallel_ranges(own_count, grain, [&](int begin, int end) {
    std::vector<int> near;
    for (const Edge& edge : std::span(open).subspan(begin, end - begin)) {
      near.clear();
      grid.for_each_near(edge.positions, widest + 1.1 * edge.slab.radius + skin_, [&](int k) {
        if (open[k].key > edge.key) near.push_back(k);
      });
      std::ranges::sort(near, {}, [&](int k) { return open[k].key; });
      for (const int k : near) {
        if (const auto pair = pair_of(nodes, edge, open[k]))
          found[first + begin / grain].push_back(*pair);
      }
    }
  });
}

}  // namespace shardwave
