#include "solid/contact/patch_search.hpp"

#include "math/point_grid.hpp"

namespace shardwave {

PatchSearch::PatchSearch(const Nodes<3>& nodes, const Patches& patches, const SolidSpec& spec)
    : patches_(patches), patch_count_(sum_over_ranks(std::ssize(patches.own()))) {
  for (const Tie& tie : spec.ties) {
    if (!tie.strength) ties_.push_back(tie);
  }
  // Half of the mean size. The sum is of whole nanometres, so that no division changes it.
  std::int64_t sizes = 0;
  for (const Patch& patch : patches.own()) sizes += std::llround(std::ceil(1e9 * patch.size));
  skin_ = 0.5e-9 * static_cast<double>(sum_over_ranks(sizes)) / static_cast<double>(patch_count_);
  find_normals(nodes);
  find_sides(nodes);
}

auto PatchSearch::slab_of(const Nodes<3>& nodes, const Patch& patch) -> Slab {
  const auto at = corners_of(patch, [&](int slot) { return nodes.reference.vec<3>(slot); });
  return {patch.body, patch.radius(), patch.is_beam() ? Point{} : unit_vector(area_vector(at))};
}

/// A node at a fold, or of a beam, counts as round.
void PatchSearch::find_normals(const Nodes<3>& nodes) {
  normals_.resize(nodes.slots);
  for (int i = 0; i < nodes.slots; ++i) {
    std::optional<Point> shared;
    for (const int p : patches_.around(i)) {
      if (patches_[p].stiffens) continue;
      const Point normal = slab_of(nodes, patches_[p]).normal;
      shared = !shared || abs(dot(*shared, normal)) > 0.9 ? normal : Point{};
    }
    normals_[i] = shared.value_or(Point{});
  }
}

double PatchSearch::reach_of_two_bodies(const Slab& first, const Slab& second, const Point& start,
                                        const Point& gap) const {
  const double both = first.radius + second.radius;
  const double distance = norm(gap);
  const auto holds_it = [&](const Tie& tie) {
    return std::minmax(tie.bodies[0], tie.bodies[1]) == std::minmax(first.body, second.body) &&
           (!tie.shape || signed_distance(*tie.shape, start, 3) <= 1e-9 * skin_);
  };
  // Middles that coincide have no sides, and a tie does the work of contact where it joins.
  if (distance < 0.05 * both || (distance < 1.1 * both && std::ranges::any_of(ties_, holds_it)))
    return 0;
  if (distance > 4 * both + 2 * skin_) return both;
  // A shell has no thickness in its own plane. So what starts beside it, as a frame does, may close
  // the whole gap in that plane, and keeps only its height over the plane.
  double reach = both;
  for (const auto& [shell, other] : {std::pair{first, second}, std::pair{second, first}}) {
    if (shell.normal == Point{}) continue;
    const double in_plane = other.normal == Point{} ? 1 : norm(cross(shell.normal, other.normal));
    reach = min(reach, std::hypot(dot(gap, shell.normal), in_plane * other.radius));
  }
  // Edges stop a little short, so that they have a normal. What starts closer may stay so.
  return std::clamp(reach, 0.1 * min(both, distance), distance);
}

auto PatchSearch::list_probes(const Nodes<3>& nodes, const double* active) const
    -> std::vector<Probe> {
  constexpr int most_along_beam = 16;
  const auto probe_at = [&](int first, int second, double share, std::int64_t key,
                            const Point& normal) {
    const auto between = [&](const Point& from, const Point& to) {
      return (1 - share) * from + share * to;
    };
    return Probe{{{first, second},
                  {nodes.id[first], nodes.id[second]},
                  key,
                  {nodes.body[first], nodes.radius[first], normal}},
                 {nodes.id[nodes.first_at_vertex[first]], nodes.id[nodes.first_at_vertex[second]]},
                 share,
                 between(nodes.reference.vec<3>(first), nodes.reference.vec<3>(second)),
                 between(nodes.position(first), nodes.position(second))};
  };
  std::vector<int> points;
  for (int i = 0; i < nodes.slots; ++i) {
    if (active[i] != 0) points.push_back(i);
  }
  std::vector<Probe> probes(points.size());
  parallel_for_each(std::ssize(points), [&](int n) {
    const int i = points[n];
    probes[n] = probe_at(i, i, 0, nodes.id[i], normals_[i]);
  });
  for (const Patch& patch : patches_.own()) {
    if (!patch.is_beam() || patch.stiffens) continue;
    const auto count =
        static_cast<int>(min(std::ceil(patch.size / (2 * patch.radius())), most_along_beam));
    for (int k = 1; k < count; ++k) {
      probes.push_back(probe_at(patch.nodes[0], patch.nodes[1], 1.0 * k / count,
                                nodes.total + most_along_beam * patch.number + k, {}));
    }
  }
  return probes;
}

double PatchSearch::reach_between(const Nodes<3>& nodes, const Probe& probe, const Patch& patch,
                                  const std::array<Point, 4>& start, const Point& normal) const {
  if (nodes.is_fixed[probe.slab.body] && nodes.is_fixed[patch.body]) return 0;
  const bool own = probe.slab.body == patch.body;
  if (own && std::ranges::any_of(patch.own_nodes(), [&](int node) {
        return std::ranges::count(probe.vertices, nodes.id[nodes.first_at_vertex[node]]) > 0;
      }))
    return 0;
  const Point gap = probe.start - nearest_on(start, patch.corners, probe.start).position;
  if (!own)
    return reach_of_two_bodies(probe.slab, {patch.body, patch.radius(), normal}, probe.start, gap);
  const double reach = probe.slab.radius + patch.radius();
  const double height =
      patch.is_beam() ? norm(cross(gap, unit_vector(start[1] - start[0]))) : abs(dot(gap, normal));
  const bool beside = height < norm(gap) / 2 && norm(gap) < reach + 2 * skin_;
  return beside || norm(gap) < 1.5 * reach ? 0 : reach;
}

void PatchSearch::add_point_pairs(const Nodes<3>& nodes, const double* active,
                                  std::vector<std::vector<PatchPair>>& found,
                                  std::vector<std::int64_t>& foreign) const {
  constexpr int grain = 128;
  std::vector<Probe> probes = list_probes(nodes, active);
  std::vector<Point> points;
  double widest = 0;
  for (const Probe& probe : probes) {
    points.push_back(probe.position);
    widest = max(widest, probe.slab.radius);
  }
  widest = max_over_ranks(widest);
  const auto margin_of = [&](const Patch& patch) {
    return 1.1 * (patch.radius() + widest) + skin_;
  };
  const std::span<const Patch> own = patches_.own();
  if (const std::size_t count = probes.size(); rank_count() > 1) {
    double reach = 0;
    for (const Patch& patch : own) {
      const auto at = corners_of(patch, [&](int i) { return nodes.position(i); });
      const Point center = points.emplace_back(0.25 * (at[0] + at[1] + at[2] + at[3]));
      for (const Point& corner : at) reach = max(reach, norm(corner - center) + margin_of(patch));
    }
    borrow(nodes, points, reach, probes, foreign);
    points.resize(count);
    for (const Probe& probe : std::span(probes).subspan(count)) points.push_back(probe.position);
  }

  const PointGrid grid(points, 4 * skin_);
  found.resize((own.size() + grain - 1) / grain);
  parallel_for_uneven(std::ssize(found), [&](int piece) {
    std::vector<int> near;
    for (const Patch& patch :
         own.subspan(piece * grain, std::min<std::size_t>(grain, own.size() - piece * grain))) {
      if (patch.stiffens) continue;
      const auto at = corners_of(patch, [&](int i) { return nodes.position(i); });
      // Its own neighbours in its plane are most of what is near, and are told quickly.
      const auto start = corners_of(patch, [&](int i) { return nodes.reference.vec<3>(i); });
      const Point center = 0.25 * (start[0] + start[1] + start[2] + start[3]);
      const Point normal = patch.is_beam() ? Point{} : unit_vector(area_vector(start));
      const double neighbourhood = square(2 * patch.radius() + 2 * skin_ + patch.size);
      near.clear();
      grid.for_each_near(at, margin_of(patch), [&](int k) {
        const Point offset = probes[k].start - center;
        const double apart = dot(offset, offset);
        if (probes[k].slab.body != patch.body || patch.is_beam() || apart > neighbourhood ||
            square(dot(offset, normal)) > 0.01 * apart)
          near.push_back(k);
      });
      std::ranges::sort(near, {}, [&](int k) { return probes[k].key; });
      for (const int k : near) {
        const Probe& probe = probes[k];
        const double distance =
            norm(probe.position - nearest_on(at, patch.corners, probe.position).position);
        if (distance > 1.1 * (probe.slab.radius + patch.radius()) + skin_) continue;
        const double reach = reach_between(nodes, probe, patch, start, normal);
        if (reach == 0 || distance > 1.1 * reach + skin_) continue;
        const auto& [a, b, c, d] = patch.nodes;
        found[piece].push_back({{probe.nodes[0], probe.nodes[1], a, b, c, d},
                                {patch.number, probe.key},
                                probe.share,
                                reach,
                                patch.corners,
                                probe.slab.body != patch.body});
      }
    }
  });
}

std::vector<std::int64_t> PatchSearch::find(const Nodes<3>& nodes, const double* active,
                                            std::vector<PatchPair>& pairs) const {
  // The ghosts are the first of the foreign nodes, so that their slots serve as references.
  std::vector<std::int64_t> foreign(nodes.id.begin() + nodes.slots, nodes.id.end());
  std::vector<std::vector<PatchPair>> found;
  add_point_pairs(nodes, active, found, foreign);
  add_edge_pairs(nodes, active, found, foreign);
  join_lists(found, pairs);
  return foreign;
}

}  // namespace shardwave
