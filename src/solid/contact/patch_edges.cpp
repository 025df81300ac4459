/// Finds the edges of shells, and the beams, that could cross between their nodes.
#include "solid/contact/patch_contact.hpp"
#include "solid/contact/point_grid.hpp"

namespace shardwave {

double PatchContact::nearest_share(const std::array<Point, 4>& ends) {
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

void PatchContact::find_edges(const Nodes<3>& nodes) {
  // The cosine of 20°. Across a flatter fold, the nodes on either side touch almost as soon.
  constexpr double flat = 0.94;
  const auto normal_of = [&](const Patch& patch) { return slab_of(nodes, patch).normal; };
  for (int p = 0; p < std::ssize(patches_.list); ++p) {
    const Patch& patch = patches_.list[p];
    if (patch.stiffens) continue;
    const Point normal = normal_of(patch);
    for (int side = 0; side < (patch.is_beam() ? 1 : patch.corners); ++side) {
      const int from = patch.nodes[side];
      const int to = patch.nodes[(side + 1) % patch.corners];
      const auto hides_it = [&](int q) {
        const Patch& other = patches_.list[q];
        if (q == p || other.is_beam() || patch.is_beam()) return false;
        const bool shared = std::ranges::any_of(
            other.own_nodes(), [&](int i) { return patches_.homes[i] == patches_.homes[to]; });
        // The first of the shells at a fold stands for all.
        return shared && (q < p || abs(dot(normal, normal_of(other))) > flat);
      };
      edges_.push_back({p, {from, to}, std::ranges::none_of(patches_.around(from), hides_it)});
    }
  }
  // Torn edges meet only other bodies.
  const auto of_first_body = [&](const Edge& edge) {
    return patches_.list[edge.patch].body == patches_.list[0].body;
  };
  if (std::ranges::all_of(edges_, of_first_body))
    std::erase_if(edges_, [](const Edge& edge) { return !edge.from_start; });
}

auto PatchContact::crossing_pairs(const Nodes<3>& nodes, std::span<const int> places) const
    -> std::vector<Pair> {
  // Only a tear makes a primary of a node that is not the first at its vertex.
  std::vector<bool> torn(nodes.slots);
  for (int i = 0; i < nodes.slots; ++i) {
    if (nodes.thin[i] != 0 && patches_.homes[i] != i && active_[0][i] != 0)
      torn[patches_.homes[i]] = true;
  }
  std::vector<Edge> open;
  std::vector<Point> middles;
  double widest = 0;
  for (const Edge& edge : edges_) {
    const auto& [from, to] = edge.ends;
    if (!edge.from_start && !(torn[patches_.homes[from]] && torn[patches_.homes[to]])) continue;
    open.push_back(edge);
    middles.push_back(0.5 * (nodes.position(from) + nodes.position(to)));
    widest = max(widest, norm(nodes.position(to) - middles.back()) +
                             1.1 * patches_.list[edge.patch].radius());
  }
  const PointGrid grid(middles, 4 * skin_);
  const auto pair_of = [&](const Edge& one, const Edge& other) -> std::optional<Pair> {
    const Patch& first = patches_.list[one.patch];
    const Patch& second = patches_.list[other.patch];
    const bool own = first.body == second.body;
    if ((own && !(one.from_start && other.from_start)) ||
        (fixed_[first.body] && fixed_[second.body]))
      return std::nullopt;
    const std::array ends{one.ends[0], one.ends[1], other.ends[0], other.ends[1]};
    // The first edge's nearest point, and the way to it from the second.
    const auto approach = [&](const auto& place) {
      const std::array at{place(ends[0]), place(ends[1]), place(ends[2]), place(ends[3])};
      const Point point = at[0] + nearest_share(at) * (at[1] - at[0]);
      return std::pair{point, point - nearest_on({at[2], at[3]}, 2, point).position};
    };
    const auto [start, gap] = approach([&](int i) { return nodes.reference.vec<3>(i); });
    double reach = first.radius() + second.radius();
    if (own && norm(gap) < 1.5 * reach + 2 * skin_) return std::nullopt;
    const double distance = norm(approach([&](int i) { return nodes.position(i); }).second);
    if (distance > 1.1 * reach + skin_) return std::nullopt;
    if (!own)
      reach = reach_of_two_bodies(slab_of(nodes, first), slab_of(nodes, second), start, gap);
    if (reach == 0) return std::nullopt;
    const int last = places[ends[3]];
    return Pair{{places[ends[0]], places[ends[1]], places[ends[2]], last, last, last},
                std::nullopt,
                2,
                reach,
                !own};
  };
  constexpr int grain = 128;
  std::vector<std::vector<Pair>> found((open.size() + grain - 1) / grain);
  parallel_ranges(std::ssize(open), grain, [&](int begin, int end) {
    std::vector<int> near;
    for (int n = begin; n < end; ++n) {
      near.clear();
      grid.for_each_near(
          std::array{nodes.position(open[n].ends[0]), nodes.position(open[n].ends[1])},
          widest + 1.1 * patches_.list[open[n].patch].radius() + skin_, [&](int k) {
            if (k > n) near.push_back(k);
          });
      std::ranges::sort(near);
      for (const int k : near) {
        if (const auto pair = pair_of(open[n], open[k])) found[begin / grain].push_back(*pair);
      }
    }
  });
  return concatenated(std::move(found));
}

}  // namespace shardwave
