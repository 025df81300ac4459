#include "simulation/records/fixed_supports.hpp"

namespace shardwave {
namespace {

/// A support within 6° of a right angle to a deflection does not hold against it.
constexpr double least_partial_share = 0.01;

}  // namespace

template <int D>
FixedSupports<D>::FixedSupports(const WatchedSolid<D>& solid)
    : solid_(solid), holds_(solid.nodes.slots), body_holds_(solid.members.size()) {
  const Connections<D>& connections = solid.solid.connections();
  for (int i = 0; i < solid.nodes.slots; ++i) holds_[i] = connections.rigid_hold(i).supported_axes;
  for (const auto& [node, other, axes, is_stiff] : connections.connected_nodes(solid.nodes)) {
    if (is_stiff && (other < 0 || solid.spec.bodies[other].fixed))
      holds_[solid.first_at_vertex(node)] |= axes;
  }
  for (std::size_t b = 0; b < body_holds_.size(); ++b) {
    for (const int i : solid.members[b]) body_holds_[b] |= holds_[i];
  }
  for (const PartialSupport& support : connections.partial_supports(solid.nodes)) {
    if (solid.first_at_vertex(support.node) == support.node)
      partial_supports_.emplace(support.node, support);
  }
}

template <int D>
Mat<double, 3> FixedSupports<D>::oblique_at(int vertex) const {
  Mat<double, 3> sum{};
  for (auto [at, last] = partial_supports_.equal_range(vertex); at != last; ++at) {
    if (std::isinf(at->second.stiffness)) sum += outer(at->second.direction, at->second.direction);
  }
  return sum;
}

template <int D>
std::vector<bool> FixedSupports<D>::find_held_bodies(const Point& direction) const {
  int axes = 0;
  for (int k = 0; k < 3; ++k) axes |= square(direction[k]) > least_partial_share ? 1 << k : 0;
  std::vector<int> held(solid_.members.size());
  for (std::size_t b = 0; b < held.size(); ++b) held[b] = (body_holds_[b] & axes) != 0 ? 1 : 0;
  for (const auto& [i, support] : partial_supports_) {
    if (support.share_along(direction) > least_partial_share) held[solid_.nodes.body[i]] = 1;
  }
  raise_over_ranks(held);
  return {held.begin(), held.end()};
}

/// Rows of springs side by side clamp a slab by a couple, whose shear lies between them. No check
/// sees that.
template <int D>
bool FixedSupports<D>::has_sprung_element(std::span<const int> member) const {
  const auto hold = [&](int node) { return solid_.solid.connections().rigid_hold(node); };
  return on_any_rank(
      std::ranges::any_of(solid_.solid.surface().patches().own(), [&](const Patch& patch) {
        const Point& normal = solid_.forms[patch.body].normal;
        return !patch.is_beam() && std::ranges::count(member, patch.body) > 0 &&
               std::ranges::any_of(patch.nodes, [&](int i) { return hold(i).is_partly_held; }) &&
               std::ranges::all_of(patch.nodes, [&](int i) { return hold(i).props(normal); }) &&
               has_concrete(solid_.spec.bodies[patch.body]);
      }));
}

template <int D>
double FixedSupports<D>::travel(int body, const NodeArray& peaks) const {
  double most = 0;
  for (const auto& [i, support] : partial_supports_) {
    if (solid_.nodes.body[i] == body) most = max(most, peaks[0][i]);
  }
  return sqrt(max_over_ranks(most));
}

template <int D>
bool FixedSupports<D>::is_held(int vertex, const Point& direction) const {
  const auto [first, last] = partial_supports_.equal_range(vertex);
  return holds_along(holds_[vertex], direction) || std::any_of(first, last, [&](const auto& entry) {
           return entry.second.share_along(direction) > least_partial_share;
         });
}

/// A partial support that hardly moves is as good as a rigid support. Those that move more are
/// supports only if nothing else shares the load, they are alike, and most of the member spans
/// between them. Otherwise a soft spring would shorten a span that it does not hold.
template <int D>
bool FixedSupports<D>::has_clear_spans(const Deflected& member, const LoadPaths& paths,
                                       const NodeArray& peaks) const {
  // Of the peak deflection. A simple span deflects less only within 2% of its length from a
  // support.
  constexpr double little_travel = 0.05;
  if (member.direction == Point{}) return true;
  double peak = 0;
  double furthest = 0;
  double softest = HUGE_VAL;
  double stiffest = 0;
  // The vertices, and those with a partial support along the deflection.
  Vec<double, 2> counts{};
  for (const int b : member.bodies) {
    for (const int i : solid_.members[b]) {
      peak = max(peak, peaks[0][i]);
      if (solid_.first_at_vertex(i) != i) continue;
      bool is_partial = false;
      for (auto [at, last] = partial_supports_.equal_range(i); at != last; ++at) {
        const double share = at->second.share_along(member.direction);
        if (share <= least_partial_share) continue;
        is_partial = true;
        furthest = max(furthest, peaks[0][i]);
        softest = min(softest, share > 1 - least_partial_share ? at->second.stiffness : 0);
        stiffest = max(stiffest, at->second.stiffness);
      }
      if (holds_along(holds_[i], member.direction)) stiffest = HUGE_VAL;
      counts += {1, is_partial ? 1.0 : 0.0};
    }
  }
  const auto [vertices, held] = sum_over_ranks(counts).entry;
  const double little = square(little_travel) * max_over_ranks(peak);
  if (member.leans) {
    // What it leans on may itself stand on springs.
    const auto gives_way = [&](const auto& entry) {
      const auto& [i, support] = entry;
      const int other = solid_.nodes.body[i];
      return paths.are_joined(other, member.bodies.front()) &&
             support.share_along(member.direction) > least_partial_share && peaks[0][i] > little;
    };
    if (on_any_rank(std::ranges::any_of(partial_supports_, gives_way))) return false;
  }
  if (held == 0) return true;
  if (has_sprung_element(member.bodies)) return false;
  if (max_over_ranks(furthest) <= little) return true;
  stiffest = max_over_ranks(stiffest);
  softest = min_over_ranks(softest);
  return std::isfinite(stiffest) && stiffest <= 2 * softest && 2 * held < vertices &&
         held == static_cast<double>(member.supports);
}

template class FixedSupports<2>;
template class FixedSupports<3>;

}  // namespace shardwave
