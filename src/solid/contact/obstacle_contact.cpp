#include "solid/contact/obstacle_contact.hpp"

#include "exec/loops.hpp"
#include "solid/integrator.hpp"

namespace shardwave {
namespace {

/// The distance is 0 for a patch that starts in or on the obstacle.
ObstacleGaps::Start start_of(const Patch& patch, const std::array<Point, 4>& at,
                             const ObstacleGaps& gaps) {
  ObstacleGaps::Start start{HUGE_VAL, HUGE_VAL};
  const auto include = [&](const Point& point, const ObstacleGaps::Gap& middle) {
    const Point offset = offset_toward(patch, at, -1.0 * middle.normal);
    start.distance = min(start.distance, middle.distance);
    start.gap = min(start.gap, gaps.from_material(point, middle, offset).distance);
  };
  for (const Point& corner : at) include(corner, gaps.from(corner));
  for (const auto& [point, middle] : gaps.approaches(patch, at)) include(point.position, middle);
  // The search is approximate, so a patch this close is taken to cut through the obstacle.
  if (start.distance < min(0.01 * patch.size, 0.1 * patch.radius())) start.distance = 0;
  return start;
}

}  // namespace

template <int D>
ObstacleContact<D>::ObstacleContact(const Nodes<D>& nodes,
                                    std::shared_ptr<const Surface<D>> surface,
                                    const SolidSpec& spec)
    : obstacles_(spec.obstacles, D),
      surface_(std::move(surface)),
      friction_(spec.friction),
      down_(unit_vector(spec.gravity)),
      clearance_(nodes.slots) {
  for (const Patch& patch : surface_->patches().own()) {
    if (!patch.stiffens && !nodes.is_fixed[patch.body]) watched_.push_back({&patch});
  }
}

template <int D>
void ObstacleContact<D>::add_impulses(Nodes<D>& nodes, double dt) {
  constexpr int grain = 512;
  std::vector<Bearings> of_ranges(nodes.slots / grain + 1);
  work_ += ordered_sum<double>(nodes.slots, grain, [&](int begin, int end) {
    double work = 0;
    for (int i = begin; i < end; ++i) {
      if (nodes.primary[i] != i) continue;
      // The factor 2 allows for the velocity that the walls may still add.
      const double travel = 2 * dt * norm(nodes.velocity.template vec<D>(i));
      clearance_[i] -= travel;
      if (clearance_[i] <= 0 && travel > 0)
        work += stop_node(nodes, i, dt, of_ranges[begin / grain]);
    }
    return work;
  });
  if (!surface_->has_patches()) return;
  watch_patches(nodes, dt, of_ranges);
  Bearings bearings = concatenated(std::move(of_ranges));
  const auto [work, converged] = balance_touches(nodes, bearings, friction_, dt);
  work_ += work.on_nodes;
  if (!converged && rank_index() == 0) ++unsettled_steps_;
}

template <int D>
double ObstacleContact<D>::stop_node(Nodes<D>& nodes, int node, double dt, Bearings& bearings) {
  const double reach = 4 * max(nodes.spacing[node], nodes.radius[node]);
  const Point first = resized<3>(nodes.reference.template vec<D>(node));
  const Point place = resized<3>(nodes.position(node));
  const double rounding = 1e-9 * nodes.spacing[node];
  double least = HUGE_VAL;
  double work = 0;
  for (std::size_t n = 0; n < obstacles_.list().size(); ++n) {
    const ObstacleGaps gaps(obstacles_, n, reach);
    const auto least_gap = gaps.least_from(place);
    const Vec<double, D> velocity = nodes.velocity.template vec<D>(node);
    const double room = least_gap.distance - nodes.radius[node] - 2 * dt * norm(velocity);
    least = min(least, room);
    if (room > 0) continue;
    // A solid's node stands for a box-shaped cell, so it is measured to the planes of the faces.
    const bool has_cell = surface_->has_cell(node);
    const auto middle = has_cell ? least_gap : gaps.from(place);
    const auto then = has_cell ? gaps.least_from(first) : gaps.from(first);
    const bool stands = then.distance > -rounding && dot(then.normal, down_) < -0.9;
    if (then.distance <= rounding && !stands) continue;
    const auto offset = [&](const ObstacleGaps::Gap& gap, bool at_start) {
      return surface_->offset_toward(nodes, node, -1.0 * gap.normal, at_start);
    };
    const double first_gap = gaps.from_material(first, then, offset(then, true)).distance;
    const auto [distance, normal] =
        gaps.left_to_close(place, middle, offset(middle, false), {then.distance, first_gap});
    const Touch<D, 4> bearing{
        {{node, node, node, node}, {nodes.id[node], static_cast<std::int64_t>(n)}},
        {1},
        resized<D>(normal),
        max(distance, 0.0) / dt,
        ImpulseSource::support};
    if (!has_cell) {
      bearings.push_back(bearing);
    } else {
      const auto inverse_mass = nodes.inverse_mass.template vec<D>(node);
      work += nodes.add_support_impulse(
          node, contact_impulse(bearing.normal, velocity, inverse_mass, bearing.room, friction_),
          dt);
    }
  }
  clearance_[node] = least;
  return work;
}

template <int D>
void ObstacleContact<D>::watch_patches(const Nodes<D>& nodes, double dt,
                                       std::vector<Bearings>& bearings) {
  constexpr int grain = 64;
  double fastest = 0;
  for_each_run(nodes, [&](const NodeRun run) {
    double most = 0;
    for (int i = run.begin; i < run.end && run.freedoms > D; ++i) {
      const Vec<double, D> velocity = nodes.velocity.template vec<D>(nodes.primary[i]);
      most = max(most, dot(velocity, velocity));
    }
    raise_atomically(fastest, most);
  });
  const double travel = 2 * dt * sqrt(max_over_ranks(fastest));
  travelled_ += travel;
  if (travel == 0) return;
  std::vector<Watched*> due;
  for (Watched& watched : watched_) {
    if (watched.next_check <= travelled_) due.push_back(&watched);
  }
  const std::size_t first = bearings.size();
  bearings.resize(first + (due.size() + grain - 1) / grain);
  parallel_ranges(std::ssize(due), grain, [&](int begin, int end) {
    for (int n = begin; n < end; ++n)
      look_at(nodes, *due[n], travel, dt, bearings[first + begin / grain]);
  });
}

template <int D>
void ObstacleContact<D>::look_at(const Nodes<D>& nodes, Watched& watched, double travel, double dt,
                                 Bearings& bearings) const {
  const Patch& patch = *watched.patch;
  const auto at = corners_of(patch, [&](int i) { return resized<3>(nodes.position(i)); });
  const Point center = 0.25 * (at[0] + at[1] + at[2] + at[3]);
  double around = 0;
  for (const Point& corner : at) around = max(around, norm(corner - center) + patch.radius());
  double least = HUGE_VAL;
  for (std::size_t n = 0; n < obstacles_.list().size(); ++n) {
    const auto known = watched.starts.find(n);
    if (known != watched.starts.end() && known->second.distance == 0) continue;
    const ObstacleGaps gaps(obstacles_, n, 4 * around);
    if (const double room = gaps.least_distance(center) - around - travel; room > 0) {
      least = min(least, room);
      continue;
    }
    if (known == watched.starts.end()) {
      const auto first =
          corners_of(patch, [&](int i) { return resized<3>(nodes.reference.template vec<D>(i)); });
      const double reach = 4 * (norm(first[2] - first[0]) + patch.radius());
      watched.starts[n] = start_of(patch, first, {obstacles_, n, reach});
    }
    const ObstacleGaps::Start& start = watched.starts[n];
    if (start.distance == 0) continue;
    const std::vector<ObstacleGaps::Approach> approaches = gaps.approaches(patch, at);
    if (approaches.empty()) least = 0;
    for (const auto& [point, middle] : approaches) {
      // The distance is halved because the search finds the nearest point only approximately.
      least = min(least, (middle.distance - patch.radius()) / 2 - travel);
      // Contact at a corner is handled by stop_node.
      if (middle.distance > patch.radius() + travel || std::ranges::max(point.weights.entry) == 1)
        continue;
      const Point offset = offset_toward(patch, at, -1.0 * middle.normal);
      const auto [distance, normal] = gaps.left_to_close(point.position, middle, offset, start);
      Touch<D, 4> bearing{{{}, {nodes.total + patch.number, static_cast<std::int64_t>(n)}},
                          point.weights,
                          resized<D>(normal),
                          max(distance, 0.0) / dt,
                          ImpulseSource::support};
      for (int c = 0; c < 4; ++c) bearing.nodes[c] = node_ref(nodes, nodes.primary[patch.nodes[c]]);
      bearings.push_back(bearing);
    }
  }
  watched.next_check = travelled_ + least;
}

template class ObstacleContact<2>;
template class ObstacleContact<3>;

}  // namespace shardwave
