#include "loading/empirical/reflections.hpp"

#include "model/walls.hpp"

namespace shardwave {
namespace {

Reflection reflection_in(const RigidWall& plane, const Charge& charge, const BlastTarget& target) {
  const Point toward = reflect_point(charge.center, plane) - target.place;
  return {norm(toward), dot(unit_vector(toward), target.normal)};
}

double height_over(const RigidWall& plane, const Point& point) {
  return dot(point - plane.point, plane.normal);
}

/// The planes of the surfaces that the target sees. Their normals point toward it.
std::vector<RigidWall> planes_in_sight(const SightLines& sight, const BlastTarget& target,
                                       double reach) {
  constexpr int rays = 400;
  std::vector<RigidWall> planes;
  const Point first = unit_across(target.normal);
  const Point second = cross(target.normal, first);
  for (int n = 0; n < rays; ++n) {
    const Point own = spiral_direction(n, rays, 0);
    const Point way = own[0] * first + own[1] * second + own[2] * target.normal;
    const std::optional<SurfacePoint> hit =
        sight.first_hit(target.place, target.place + reach * way);
    if (!hit) continue;
    const RigidWall plane{target.place + hit->distance * reach * way,
                          std::copysign(1.0, -dot(hit->normal, way)) * unit_vector(hit->normal)};
    const auto is_same = [&](const RigidWall& other) {
      return dot(other.normal, plane.normal) > 0.98 &&
             abs(height_over(other, plane.point)) < 0.1 * height_over(other, target.place);
    };
    if (std::ranges::none_of(planes, is_same)) planes.push_back(plane);
  }
  return planes;
}

/// The share of five points, around that of the reflection, at which the plane is a real surface
/// that the target sees. A surface much smaller than the wavelength reflects little of it.
double share_of_plane(const SightLines& sight, const RigidWall& plane, const Charge& charge,
                      const BlastTarget& target) {
  const double near = height_over(plane, target.place);
  const Point middle = target.place + near / (near + height_over(plane, charge.center)) *
                                          (reflect_point(charge.center, plane) - target.place);
  const double radius = std::cbrt(charge.mass) / 4;
  const Point first = radius * unit_across(plane.normal);
  const Point second = cross(plane.normal, first);
  const Point lift = 0.1 * min(radius, near) * plane.normal;
  double share = 0;
  for (const Point& offset : {Point{}, first, -first, second, -second}) {
    Point at = middle + offset;
    if (charge.burst == Burst::surface) at[2] = max(at[2], charge.center[2] + norm(lift));
    if (sight.first_hit(at + lift, at - 5.0 * lift) && !sight.first_hit(target.place, at + lift) &&
        !sight.anything_blocks(at + lift, charge.center))
      share += 0.2;
  }
  return share;
}

}  // namespace

std::vector<Reflection> find_reflections(const SightLines& sight, std::span<const RigidWall> walls,
                                         const Charge& charge, const BlastTarget& target) {
  // A reflection from a surface at three times the range has under a sixth of the direct impulse.
  const double reach = 3 * norm(charge.center - target.place);
  const double on_it = 0.1 * std::cbrt(charge.mass);
  const auto is_in_curves = [&](const RigidWall& plane) {
    return abs(height_over(plane, charge.center)) < on_it &&
           (plane.mirror || (charge.burst == Burst::surface && plane.normal[2] > 0.99));
  };
  std::vector<Reflection> reflections;
  for (const RigidWall& wall : walls) {
    if (!is_in_curves(wall)) reflections.push_back(reflection_in(wall, charge, target));
  }
  for (const RigidWall& plane : planes_in_sight(sight, target, reach)) {
    if (is_in_curves(plane) || height_over(plane, charge.center) < 0) continue;
    Reflection reflection = reflection_in(plane, charge, target);
    // A reflection from behind, as from the wall behind a post, does not add to the load.
    if (reflection.cosine < -0.5) continue;
    reflection.weight = share_of_plane(sight, plane, charge, target);
    if (reflection.weight > 0) reflections.push_back(reflection);
  }
  return reflections;
}

/// Gravity implies a ground, at height 0 or under the lowest thing. So does an obstacle that stands
/// at height 0 with nothing lower.
std::optional<Reflection> reflection_off_missing_ground(const Case& spec, const SightLines& sight,
                                                        const Charge& charge,
                                                        const BlastTarget& target) {
  const Point up = upward(spec);
  double ground = 0;
  bool implied = spec.solid.gravity != Point{};
  for (const Body& body : spec.bodies)
    ground = min(ground, lowest_along(bounding_box(body.shape, 3), up));
  bool stands_at_zero = false;
  for (const Obstacle& obstacle : spec.solid.obstacles) {
    const double foot = lowest_along(bounding_box(obstacle.shape, 3), up);
    stands_at_zero |= foot == 0;
    ground = min(ground, foot);
  }
  implied |= stands_at_zero && ground == 0;
  const double height = dot(charge.center, up) - ground;
  const auto faces_up = [&](const RigidWall& wall) { return dot(wall.normal, up) > 0.99; };
  if (!implied || charge.burst == Burst::surface || height < 0 ||
      std::ranges::any_of(walls_of(spec), faces_up) ||
      sight.first_hit(charge.center, charge.center - 1.01 * height * up))
    return std::nullopt;
  return reflection_in({ground * up, up}, charge, target);
}

}  // namespace shardwave
