#include "solid/contact/obstacle_contact.hpp"

#include "exec/loops.hpp"
#include "solid/contact/impulse.hpp"
#include "solid/contact/thin_extent.hpp"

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
  // The search comes only this near to where a patch cuts through a mesh.
  if (start.distance < min(0.01 * patch.size, 0.1 * patch.radius())) start.distance = 0;
  return start;
}

}  // namespace

template <int D>
ObstacleContact<D>::ObstacleContact(const Nodes<D>& nodes, std::shared_ptr<const Patches> patches,
                                    std::span<const Body> bodies, const SolidSpec& spec)
    : obstacles_(spec.obstacles, D),
      patches_(std::move(patches)),
      friction_(spec.friction),
      down_(unit_vector(spec.gravity)),
      clearance_(nodes.slots) {
  for (const Patch& patch : patches_->list) {
    if (!patch.stiffens && !bodies[patch.body].fixed) watched_.push_back({&patch});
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
      // Twice, for what the walls may yet add.
      const double travel = 2 * dt * norm(nodes.velocity.template vec<D>(i));
      clearance_[i] -= travel;
      if (clearance_[i] <= 0 && travel > 0)
        work += stop_node(nodes, i, dt, of_ranges[begin / grain]);
    }
    return work;
  });
  Bearings bearings;
  for (const Bearings& more : of_ranges) bearings.insert(bearings.end(), more.begin(), more.end());
  if (!watched_.empty()) watch_patches(nodes, dt, bearings);
  const Pushes pushes = settle_bearings(nodes, std::move(bearings), friction_, dt);
  work_ += pushes.work;
  if (!pushes.settled) ++unsettled_steps_;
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
    // A solid's node stands for a cell with corners, which the planes of faces suit.
    const bool thin = nodes.thin[node] != 0;
    const auto middle = thin ? gaps.from(place) : least_gap;
    const auto then = thin ? gaps.from(first) : gaps.least_from(first);
    const bool stands = then.distance > -rounding && dot(then.normal, down_) < -0.9;
    if (then.distance <= rounding && !stands) continue;
    const auto offset = [&](const ObstacleGaps::Gap& gap, bool at_start) {
      return offset_toward(*patches_, nodes, node, -1.0 * gap.normal, at_start);
    };
    const double first_gap = gaps.from_material(first, then, offset(then, true)).distance;
    const auto [distance, normal] =
        gaps.left_to_close(place, middle, offset(middle, false), {then.distance, first_gap});
    const Bearing<D> bearing{
        {node, node, node, node}, {1}, resized<D>(normal), max(distance, 0.0) / dt};
    if (thin) {
      bearings.push_back(bearing);
    } else {
      const auto inverse_mass = nodes.inverse_mass.template vec<D>(node);
      work += nodes.prop(
          node, contact_impulse(bearing.normal, velocity, inverse_mass, bearing.room, friction_),
          dt);
    }
  }
  clearance_[node] = least;
  return work;
}

template <int D>
void ObstacleContact<D>::watch_patches(const Nodes<D>& nodes, double dt, Bearings& bearings) {
  double fastest = 0;
  for (int i = 0; i < nodes.slots; ++i) {
    if (nodes.thin[i] == 0 || nodes.primary[i] != i) continue;
    const Vec<double, D> velocity = nodes.velocity.template vec<D>(i);
    fastest = max(fastest, dot(velocity, velocity));
  }
  const double travel = 2 * dt * sqrt(fastest);
  travelled_ += travel;
  for (Watched& watched : watched_) {
    if (watched.next_look <= travelled_ && travel > 0)
      look_at(nodes, watched, travel, dt, bearings);
  }
}

template <int D>
void ObstacleContact<D>::look_at(const Nodes<D>& nodes, Watched& watched, double travel, double dt,
                                 Bearings& bearings) {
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
      // Half, since the search does not find the very nearest point.
      least = min(least, (middle.distance - patch.radius()) / 2 - travel);
      // A corner bears as a node.
      if (middle.distance > patch.radius() + travel || std::ranges::max(point.weights.entry) == 1)
        continue;
      const Point offset = offset_toward(patch, at, -1.0 * middle.normal);
      const auto [distance, normal] = gaps.left_to_close(point.position, middle, offset, start);
      Bearing<D> bearing{{}, {}, resized<D>(normal), max(distance, 0.0) / dt};
      for (int c = 0; c < patch.corners; ++c) {
        bearing.nodes[c] = nodes.primary[patch.nodes[c]];
        bearing.weights[c] = point.weights[c];
      }
      bearings.push_back(bearing);
    }
  }
  watched.next_look = travelled_ + least;
}

template class ObstacleContact<2>;
template class ObstacleContact<3>;

}  // namespace shardwave
