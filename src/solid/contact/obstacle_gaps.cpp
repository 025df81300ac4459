#include "solid/contact/obstacle_gaps.hpp"

namespace shardwave {

auto ObstacleGaps::from(const Point& point) const -> Gap {
  const Gap first = least_from(point);
  if (obstacles_.list()[index_].mesh || first.distance <= 0 || first.normal == Point{})
    return first;
  // Projecting onto each face that the point is still outside of ends on the edge or the corner.
  Point nearest = point - first.distance * first.normal;
  for (int face = 0; face < 3; ++face) {
    if (least_distance(nearest) > 1e-9 * reach_) {
      const Gap rest = least_from(nearest);
      nearest -= rest.distance * rest.normal;
    } else if (face == 0) {
      return first;
    } else {
      break;
    }
  }
  return {norm(point - nearest), unit_vector(point - nearest)};
}

auto ObstacleGaps::from_material(const Point& point, const Gap& middle, const Point& offset) const
    -> Gap {
  const Gap facing{middle.distance + dot(offset, middle.normal), middle.normal};
  // That is exact opposite a flat face. An edge of the obstacle may instead lie beside the
  // material.
  const Point way = unit_vector(offset);
  const Point aside = middle.normal - dot(middle.normal, way) * way;
  const Gap beside{middle.distance * norm(aside), unit_vector(aside)};
  if (norm(aside) < 1e-3 || beside.distance <= facing.distance) return facing;
  const Gap end = from(point + offset);
  // A mesh has no inside, so it is the normal that shows an end to have passed through it.
  if (end.distance <= facing.distance || dot(end.normal, aside) <= 0) return facing;
  return end.distance < beside.distance ? end : beside;
}

auto ObstacleGaps::left_to_close(const Point& point, const Gap& middle, const Point& offset,
                                 const Start& start) const -> Gap {
  Gap gap = from_material(point, middle, offset);
  // An edge is stopped slightly short of contact, so that the side it came from stays known.
  const double margin = 0.1 * min(norm(offset), start.gap > 0 ? start.gap : start.distance);
  gap.distance -= margin * norm(cross(gap.normal, unit_vector(offset)));
  if (start.gap < 0 && middle.distance - start.distance > gap.distance)
    gap = {middle.distance - start.distance, middle.normal};
  return middle.distance - margin < gap.distance ? Gap{middle.distance - margin, middle.normal}
                                                 : gap;
}

auto ObstacleGaps::approaches(const Patch& patch, const std::array<Point, 4>& at) const
    -> std::vector<Approach> {
  std::vector<Approach> found(patch.corners + 1);
  for (int c = 0; c < patch.corners; ++c) {
    found[c].point.position = at[c];
    found[c].point.weights[c] = 1;
    found.back().point.position += (1.0 / patch.corners) * at[c];
    found.back().point.weights[c] = 1.0 / patch.corners;
  }
  for (Approach& seed : found) seed.middle = from(seed.point.position);
  const Approach center = found.back();
  const auto sees_same_plane = [&](const Approach& seed) {
    const double expected = center.middle.distance +
                            dot(seed.point.position - center.point.position, center.middle.normal);
    return abs(seed.middle.distance - expected) < 1e-3 * patch.radius();
  };
  if (center.middle.distance > 0 && std::ranges::all_of(found, sees_same_plane)) return {};
  for (Approach& seed : found) seed = descend(patch, at, seed);
  return found;
}

/// Minimises the gap by steepest descent within the patch, halving the step when it gains nothing.
auto ObstacleGaps::descend(const Patch& patch, const std::array<Point, 4>& at, Approach best) const
    -> Approach {
  // This many iterations locate the point to about a hundredth of the patch's size.
  constexpr int tries = 10;
  const Point axis = unit_vector(patch.is_beam() ? at[1] - at[0] : area_vector(at));
  double step = max(norm(at[2] - at[0]), norm(at[3] - at[1])) / 3;
  for (int n = 0; n < tries; ++n) {
    const Point along_axis = dot(best.middle.normal, axis) * axis;
    const Point uphill = patch.is_beam() ? along_axis : best.middle.normal - along_axis;
    if (norm(uphill) < 1e-3) break;
    const PatchPoint next =
        nearest_on(at, patch.corners, best.point.position - step * unit_vector(uphill));
    if (norm(next.position - best.point.position) < 1e-3 * step) break;
    const bool may_gain = least_distance(next.position) < best.middle.distance;
    const Gap gap = may_gain ? from(next.position) : best.middle;
    if (gap.distance < best.middle.distance) {
      best = {next, gap};
    } else {
      step /= 2;
    }
  }
  if (best.middle.distance <= 0 || best.middle.normal == Point{}) return best;
  // Projecting the obstacle's nearest point onto the patch gives its normal, even at a sharp edge.
  const Point nearest = best.point.position - best.middle.distance * best.middle.normal;
  const PatchPoint foot = nearest_on(at, patch.corners, nearest);
  return {foot, {norm(foot.position - nearest), unit_vector(foot.position - nearest)}};
}

}  // namespace shardwave
