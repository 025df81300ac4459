#include "simulation/records/support_record.hpp"

#include "exec/loops.hpp"
#include "math/hash.hpp"
#include "model/walls.hpp"

namespace shardwave {
namespace {

bool is_driven(const Body& body) { return std::isinf(last_change_of_loads(body)); }

template <int D>
std::multimap<int, int> find_partners(const WatchedSolid<D>& watched) {
  std::multimap<int, int> partners;
  for (const auto& [node, other, axes, is_stiff] :
       watched.solid.connections().connected_nodes(watched.nodes)) {
    if (other >= 0 && !watched.spec.bodies[other].fixed)
      partners.emplace(watched.first_at_vertex(node), other);
  }
  return partners;
}

/// Samples about `count` of a member's nodes, by their ids alone.
template <int D>
std::vector<int> sample_nodes(const WatchedSolid<D>& watched, std::span<const int> member,
                              double count) {
  std::vector<int> chosen;
  for (const int b : member) {
    std::ranges::copy_if(watched.members[b], std::back_inserter(chosen),
                         [&](int i) { return watched.first_at_vertex(i) == i; });
  }
  const double share = count / static_cast<double>(sum_over_ranks(std::ssize(chosen)));
  std::erase_if(chosen, [&](int i) { return uniform_from(mix_bits(watched.nodes.id[i])) > share; });
  return chosen;
}

}  // namespace

template <int D>
SupportRecord<D>::SupportRecord(WatchedSolid<D>& solid)
    : solid_(solid),
      obstacles_(solid.spec.solid.obstacles, D),
      partners_(find_partners(solid)),
      fixed_(solid),
      paths_(find_paths()),
      can_touch_(!obstacles_.empty() || solid.spec.bodies.size() > 1 ||
                 !std::ranges::all_of(walls_of(solid.spec), &RigidWall::mirror) ||
                 std::ranges::any_of(solid.spec.bodies, is_driven)),
      state_(rows, solid.nodes.slots),
      plans_(solid.spec.bodies.size()) {}

template <int D>
LoadPaths SupportRecord<D>::find_paths() const {
  std::vector<std::array<int, 2>> ties;
  for (const ConnectionRecord& connection : solid_.solid.connections().records()) {
    if (connection.bodies[1] >= 0) ties.push_back(connection.bodies);
  }
  std::vector<bool> grounded;
  grounded.reserve(solid_.members.size());
  for (const std::vector<int>& nodes : solid_.members)
    grounded.push_back(
        on_any_rank(std::ranges::any_of(nodes, [&](int i) { return fixed_.has_any_at(i); })));
  return {solid_.spec, solid_.forms, std::move(ties), std::move(grounded)};
}

template <int D>
bool SupportRecord<D>::is_held_along(int body, const Point& direction) const {
  return on_any_rank(std::ranges::any_of(solid_.members[body], [&](int i) {
    return fixed_.is_held(i, direction) || partners_.contains(i);
  }));
}

template <int D>
int SupportRecord<D>::held_axes(int body) const {
  int axes = 0;
  for (const int own : gather_from_ranks(int{fixed_.axes_of(body)})) axes |= own;
  return axes;
}

template <int D>
std::vector<BracePoint> SupportRecord<D>::braces_of(int body) const {
  std::vector<BracePoint> own;
  for (const int b : member_of(body)) {
    for (const int i : solid_.members[b]) {
      BracePoint brace{solid_.start(i), fixed_.axes_at(i)};
      brace.oblique = fixed_.oblique_at(i);
      if (brace.axes != 0 || brace.oblique != Mat<double, 3>{}) own.push_back(brace);
      const auto [first, last] = partners_.equal_range(i);
      for (auto tie = first; tie != last; ++tie) {
        if (std::ranges::count(member_of(body), tie->second) == 0)
          own.push_back({solid_.start(i), 0, tie->second});
      }
    }
  }
  return concatenate_ranks(own);
}

template <int D>
bool SupportRecord<D>::has_clear_spans(int body, const NodeArray& peaks) const {
  const Plan& plan = plan_of(body);
  const auto is_tie = [](const MemberSupport& own) { return !own.is_fixed && !own.is_contact; };
  const bool leans = std::ranges::any_of(plan.supports, is_tie);
  return fixed_.has_clear_spans({member_of(body), plan.direction, plan.supports.size(), leans},
                                paths_, peaks);
}

/// A contact counts as a support if a fifth of its impulse acts along the deflection, as friction
/// may. Another body counts only if it pushes against the load.
template <int D>
void SupportRecord<D>::note_touches(int body, const Point& push) {
  constexpr double least_share = 0.2;
  const Nodes<D>& nodes = solid_.nodes;
  const auto touched_by = [&](int i) {
    const int vertex = solid_.first_at_vertex(i);
    if (state_[touch][vertex] != nothing || solid_.debris[0][i] != 0) return nothing;
    if (fixed_.is_held(vertex, push)) {
      // A constraint that drives its node is a support that moves.
      const auto driven = make_vec<3>([&](int k) {
        return solid_.solid.connections().rigid_hold(i).prescribes(k) ? solid_.displacement(i)[k]
                                                                      : 0;
      });
      return abs(dot(driven, push)) > least_share * norm(driven) ? moving_thing : nothing;
    }
    const Point of_obstacles = solid_.at(nodes.support_impulse, i);
    if (abs(dot(of_obstacles, push)) > least_share * norm(of_obstacles)) return obstacle;
    const Point of_bodies = solid_.at(nodes.contact_impulse, i);
    return -dot(of_bodies, push) > least_share * norm(of_bodies) ? moving_thing : nothing;
  };
  // Threads find the few nodes that are newly touched. The nodes at a vertex share one record, so
  // one thread writes them.
  constexpr int grain = 2048;
  const std::vector<int>& members = solid_.members[body];
  std::vector<std::vector<int>> found((members.size() + grain - 1) / grain);
  parallel_ranges(std::ssize(members), grain, [&](int begin, int end) {
    for (int n = begin; n < end; ++n) {
      if (touched_by(members[n]) != nothing) found[begin / grain].push_back(members[n]);
    }
  });
  for (const int i : concatenated(std::move(found))) {
    const auto by = touched_by(i);
    if (by == nothing) continue;
    const int vertex = solid_.first_at_vertex(i);
    state_[touch][vertex] = by;
    if (by != obstacle) continue;
    const Point way = std::copysign(1.0, -dot(solid_.at(nodes.support_impulse, i), push)) * push;
    state_.at(vertex).set(toward, way);
    state_[gap][vertex] = dot(solid_.displacement(i), way);
  }
}

template <int D>
Point SupportRecord<D>::nearest_on_obstacle(int node) const {
  const Point start = solid_.start(node);
  double least = solid_.nodes.spacing[node] + solid_.nodes.radius[node];
  Point nearest = start;
  for (std::size_t n = 0; n < obstacles_.list().size(); ++n) {
    const auto [distance, normal] = obstacles_.clearance(n, start, least);
    if (distance <= 0 || distance >= least) continue;
    least = distance;
    nearest = start - distance * normal;
  }
  return nearest;
}

template <int D>
std::vector<MemberSupport> SupportRecord<D>::find_supports(std::span<const int> member,
                                                           const Point& direction,
                                                           bool all_ties) const {
  const std::vector<bool> held = fixed_.find_held_bodies(direction);
  std::vector<MemberSupport> own;
  for (const int b : member) {
    std::map<int, bool> leans;
    const auto leans_on = [&](const auto& entry) {
      const auto [known, is_new] = leans.try_emplace(entry.second);
      if (is_new && std::ranges::count(member, entry.second) == 0)
        known->second = all_ties || paths_.supports(entry.second, b, direction, held);
      return known->second;
    };
    for (const int i : solid_.members[b]) {
      if (solid_.first_at_vertex(i) != i) continue;
      MemberSupport support{solid_.nodes.id[i], solid_.start(i)};
      const double touched = state_[planned_touch][i];
      const auto [first, last] = partners_.equal_range(i);
      if (fixed_.is_held(i, direction)) {
        support.is_fixed = touched == nothing;
      } else if (!std::any_of(first, last, leans_on)) {
        if (touched == nothing) continue;
        support.is_contact = true;
        if (touched == obstacle) support.place = nearest_on_obstacle(i);
        support.toward = state_.vec<3>(i, toward);
        support.gap = state_[gap][i];
      }
      for (auto tie = first; tie != last; ++tie) {
        const BodyForm& form = solid_.forms[tie->second];
        if (abs(dot(form.axis, direction)) > 0.85) support.radius = form.thickness / 2;
      }
      own.push_back(support);
    }
  }
  std::vector<MemberSupport> all = concatenate_ranks(own);
  std::ranges::sort(all, {}, &MemberSupport::id);
  return all;
}

template <int D>
auto SupportRecord<D>::find_spans(std::span<const int> member,
                                  std::span<const MemberSupport> supports, const Point& direction,
                                  std::vector<SpanEnd>& ends) const -> std::vector<Followed> {
  // Each node is compared with each support, so a large member is sampled.
  constexpr double most_pairs = 1e7;
  constexpr double least_nodes = 200;
  constexpr double outline_nodes = 2000;
  if (supports.empty()) return {};
  std::vector<Point> places;
  places.reserve(supports.size());
  for (const MemberSupport& support : supports) places.push_back(support.place);
  std::vector<Point> outline;
  for (const int i : sample_nodes(solid_, member, outline_nodes))
    outline.push_back(solid_.start(i));
  std::vector<RigidWall> mirrors;
  double spacing = 0;
  for (const int b : member) {
    spacing = max(spacing, solid_.forms[b].element_size);
    for (const RigidWall& mirror : mirrors_of(solid_.spec, solid_.spec.bodies[b])) {
      if (std::ranges::count(mirrors, mirror.normal, &RigidWall::normal) == 0)
        mirrors.push_back(mirror);
    }
  }
  const SpanFinder finder(places, mirrors, concatenate_ranks(outline), direction, spacing);
  ends = finder.ends();
  const std::vector<int> chosen = sample_nodes(
      solid_, member, max(most_pairs / (outline_nodes + std::ssize(ends)), least_nodes));
  std::vector<std::optional<Span>> spans(chosen.size());
  parallel_for_each(std::ssize(chosen),
                    [&](int n) { spans[n] = finder.span_at(solid_.start(chosen[n])); });
  std::vector<Followed> found;
  for (std::size_t n = 0; n < chosen.size(); ++n) {
    if (const std::optional<Span>& span = spans[n]) found.push_back({chosen[n], *span});
  }
  return found;
}

template <int D>
void SupportRecord<D>::make_plan(int first_body) {
  Plan& plan = plans_[first_body];
  const std::vector<int>& member = member_of(first_body);
  plan = {plan.direction, {}, {}, {}, {}};
  if (plan.direction == Point{}) return;
  plan.supports = find_supports(member, plan.direction, false);
  if (plan.supports.empty()) plan.supports = find_supports(member, plan.direction, true);
  if (std::ranges::all_of(plan.supports, &MemberSupport::is_fixed)) return;
  plan.followed = find_spans(member, plan.supports, plan.direction, plan.ends);
  for (const MemberSupport& support : plan.supports)
    plan.slots.push_back(solid_.nodes.slot_of(support.id));
}

template <int D>
bool SupportRecord<D>::revise(std::span<const Point> pushes) {
  // The cosine of the angle by which the deflection may turn before the spans are recomputed.
  constexpr double same_way = 0.95;
  bool any = false;
  for (const int b : solid_.bodies) {
    const std::vector<int>& member = member_of(b);
    if (member.front() != b) continue;
    Plan& plan = plans_[b];
    Point direction{};
    bool touched = false;
    for (const int part : member) {
      if (direction == Point{}) direction = pushes[part];
      for (const int i : solid_.members[part])
        touched |= std::exchange(state_[planned_touch][i], state_[touch][i]) != state_[touch][i];
    }
    const bool turned = direction != Point{} && abs(dot(direction, plan.direction)) < same_way;
    if (!on_any_rank(touched) && !turned) continue;
    if (turned) plan.direction = direction;
    std::map<int, double> lengths;
    for (const auto& [node, span] : plan.followed) lengths[node] = span.length;
    make_plan(b);
    // A deflection in one span says nothing of the hinge in a much shorter one.
    for (const auto& [node, span] : plan.followed) {
      if (span.length < 0.8 * lengths[node]) state_[deflection][node] = 0;
    }
    any = true;
  }
  return any;
}

template <int D>
void SupportRecord<D>::follow(int first_body) {
  const Plan& plan = plans_[first_body];
  std::vector<Point> moves(plan.slots.size());
  for (std::size_t n = 0; n < moves.size(); ++n) {
    if (plan.slots[n] < 0) continue;
    moves[n] = solid_.displacement(plan.slots[n]);
    // An obstacle stays where it is while the node beside it moves on, but the node can lift off.
    const MemberSupport& support = plan.supports[n];
    moves[n] -= max(dot(moves[n], support.toward) - support.gap, 0) * support.toward;
  }
  moves = sum_each_over_ranks(std::move(moves));
  const auto move_of = [&](int end) {
    const SpanEnd& own = plan.ends[end];
    return make_vec<3>([&](int k) { return own.reflection[k] * moves[own.support][k]; });
  };
  const Point& normal = solid_.forms[first_body].normal;
  parallel_for_each(std::ssize(plan.followed), [&](int n) {
    const auto& [node, span] = plan.followed[n];
    Point away = solid_.displacement(node) - move_of(span.near);
    if (!span.is_cantilever())
      away -= (span.distance / span.length) * (move_of(span.far) - move_of(span.near));
    const double size = normal != Point{} ? abs(dot(away, normal))
                                          : norm(away - dot(away, span.along) * span.along);
    if (!std::isfinite(size)) return;
    state_[deflection][node] = max(state_[deflection][node], size);
    // The end of an overhang may only be waiting for the next support to be touched.
    if (!span.is_cantilever()) state_[slope][node] = max(state_[slope][node], size / span.lever());
  });
}

template <int D>
void SupportRecord<D>::measure(std::span<const Point> pushes) {
  for (const int b : solid_.bodies) {
    if (can_touch_ && pushes[b] != Point{}) note_touches(b, pushes[b]);
    if (!plans_[b].slots.empty()) follow(b);
  }
  for (int k = 0; k < D && can_touch_; ++k)
    std::fill_n(solid_.nodes.contact_impulse[k], solid_.nodes.slots, 0);
}

template <int D>
std::optional<SpanRotation> SupportRecord<D>::rotation(int body, const NodeArray& peaks,
                                                       const NodeArray& debris) const {
  const Plan& plan = plan_of(body);
  const auto gather = [&](std::span<const Followed> followed, bool from_chord) {
    std::vector<Station> own;
    for (const auto& [i, span] : followed) {
      if (debris[0][i] != 0) continue;
      own.push_back({solid_.nodes.id[i], solid_.start(i), span,
                     from_chord ? state_[deflection][i] : sqrt(peaks[0][i]),
                     from_chord ? state_[slope][i] : 0});
    }
    std::vector<Station> all = concatenate_ranks(own);
    std::ranges::sort(all, {}, &Station::id);
    return all;
  };
  const std::vector<Station> moving = gather(plan.followed, true);
  std::vector<MemberSupport> fixed_supports = plan.supports;
  std::erase_if(fixed_supports, [](const MemberSupport& one) { return !one.is_fixed; });
  std::vector<SpanEnd> ends;
  std::vector<Station> fixed =
      gather(find_spans(member_of(body), fixed_supports, plan.direction, ends), false);
  // A member that leans on a moving support is not a cantilever from its fixed one.
  if (!moving.empty())
    std::erase_if(fixed, [](const Station& one) { return one.span.is_cantilever(); });
  const BodyForm& form = solid_.forms[body];
  const auto first = largest_rotation(fixed, form.box, form.element_size);
  const auto second = largest_rotation(moving, form.box, form.element_size);
  return !second || (first && first->angle >= second->angle) ? first : second;
}

template <int D>
void SupportRecord<D>::serialize(const Archive& archive) {
  solid_.nodes.template serialize_array<rows>(
      archive, "supports", state_, 0,
      {{"touch"}, {"planned_touch"}, {"gap"}, {"deflection"}, {"slope"}, {"toward", 3}});
  std::vector<Point> directions;
  directions.reserve(plans_.size());
  for (const Plan& plan : plans_) directions.push_back(plan.direction);
  archive.list("directions", {{"direction", 3}}, directions);
  archive.require(directions.size() == plans_.size(), "directions");
  for (int b = 0; b < std::ssize(plans_) && archive.reading(); ++b) {
    plans_[b].direction = directions[b];
    make_plan(b);
  }
}

template class SupportRecord<2>;
template class SupportRecord<3>;

}  // namespace shardwave
