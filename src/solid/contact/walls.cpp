#include "solid/contact/walls.hpp"

#include <fmt/format.h>

#include <limits>

#include "exec/loops.hpp"
#include "materials/interface/contact_impulse.hpp"
#include "model/errors.hpp"

namespace shardwave {
namespace {

template <int D>
SHARDWAVE_INLINE double height_above(const RigidWall& wall, const Vec<double, D>& position) {
  return dot(resized<D>(wall.normal), position - resized<D>(wall.point));
}

}  // namespace

template <int D>
Walls<D>::Walls(const Nodes<D>& nodes, std::shared_ptr<const Surface<D>> surface,
                std::vector<RigidWall> planes)
    : surface_(std::move(surface)),
      planes_(std::move(planes)),
      clearance_((nodes.slots + grain - 1) / grain) {}

template <int D>
void refuse_bodies_beyond_walls(const Nodes<D>& nodes, std::span<const Body> bodies,
                                std::span<const RigidWall> walls) {
  for (std::size_t b = 0; b < bodies.size(); ++b) {
    if (bodies[b].fixed) continue;
    for (const int i : nodes.nodes_in(nodes.bodies[b])) {
      for (const RigidWall& wall : walls) {
        if (height_above(wall, nodes.position(i)) >= -1e-9 * nodes.spacing[i]) continue;
        throw InputError(
            body_key(b),
            fmt::format("body '{}' starts beyond a wall, at {}. Move it, or cut it at the wall",
                        bodies[b].name, describe_position(resized<3>(nodes.position(i)), D)));
      }
    }
  }
}

template <int D>
void Walls<D>::add_impulses(Nodes<D>& nodes, double dt) {
  if (planes_.empty()) return;
  if (std::exchange(grouping_, nodes.grouping) != nodes.grouping) std::ranges::fill(clearance_, 0);
  work_ += ordered_sum<double>(nodes.slots, grain, [&](int begin, int end) {
    double& clearance = clearance_[begin / grain];
    if (std::isinf(clearance)) return 0.0;
    double speed = 0;
    for (int k = 0; k < D; ++k) {
      const double* velocity = nodes.velocity[k];
      double fastest = 0;
#pragma omp simd reduction(max : fastest)
      for (int i = begin; i < end; ++i) fastest = max(fastest, abs(velocity[i]));
      speed += fastest;
    }
    clearance -= dt * speed;
    return clearance > 0 ? 0.0 : stop_range(nodes, dt, begin, end);
  });
}

template <int D>
double Walls<D>::least_height(const Nodes<D>& nodes, int node, const RigidWall& wall) const {
  const auto extent = [&](bool at_start) {
    return -dot(surface_->offset_toward(nodes, node, -1.0 * wall.normal, at_start), wall.normal);
  };
  // A node that starts closer than its extent may stay that close.
  const double first = height_above(wall, nodes.reference.template vec<D>(node));
  return first < nodes.radius[node] && first < extent(true) ? min(first, extent(false))
                                                            : extent(false);
}

template <int D>
double Walls<D>::stop_range(Nodes<D>& nodes, double dt, int begin, int end) {
  double clearance = std::numeric_limits<double>::infinity();
  double work = 0;
  for (int i = begin; i < end; ++i) {
    const Vec<double, D> inverse_mass = nodes.inverse_mass.template vec<D>(i);
    for (const RigidWall& wall : planes_) {
      const Vec<double, D> normal = resized<D>(wall.normal);
      if (inverse_mass_along(normal, inverse_mass) == 0) continue;
      const Vec<double, D> velocity = nodes.velocity.template vec<D>(i);
      const double first_height = height_above(wall, nodes.reference.template vec<D>(i));
      const double height = height_above(wall, nodes.position(i));
      const double closest =
          surface_->has_cell(i) ? min(nodes.radius[i], first_height) : nodes.radius[i];
      const double room = height - closest + dt * dot(velocity, normal);
      clearance = min(clearance, room);
      if (room >= 0 || dot(velocity, normal) >= 0) continue;
      // The bonds already keep an undamaged node away from its mirror image.
      if (wall.mirror && first_height <= against_mirror * 2 * nodes.radius[i] &&
          surface_->has_cell(i) && nodes.damage[i] == 0)
        continue;
      const double gap = max(height - least_height(nodes, i, wall), 0.0);
      const auto impulse = contact_impulse(normal, velocity, inverse_mass, gap / dt, wall.friction);
      work += wall.mirror ? nodes.add_impulse(i, impulse, dt)
                          : nodes.add_support_impulse(i, impulse, dt);
    }
  }
  clearance_[begin / grain] = clearance;
  return work;
}

template void refuse_bodies_beyond_walls(const Nodes<2>&, std::span<const Body>,
                                         std::span<const RigidWall>);
template void refuse_bodies_beyond_walls(const Nodes<3>&, std::span<const Body>,
                                         std::span<const RigidWall>);
template class Walls<2>;
template class Walls<3>;

}  // namespace shardwave
