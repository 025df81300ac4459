/// How far the material of shells and beams extends from their nodes. A shell has its thickness
/// along its normal alone, and a beam across its axis alone, so both end where their nodes do.
#pragma once

#include "solid/patches.hpp"

namespace shardwave {

/// From a point of a patch's middle to the point of its section that lies furthest along `way`.
inline Point offset_toward(const Patch& patch, const std::array<Point, 4>& at, const Point& way) {
  if (patch.is_beam()) return patch.radius() * unit_across(unit_vector(at[1] - at[0]), way);
  const Point normal = unit_vector(area_vector(at));
  return std::copysign(patch.radius(), dot(normal, way)) * normal;
}

/// The same for a primary, over the patches that move with it, now or `at_start`. `way` is a unit
/// vector. Any other node is a sphere.
template <int D>
Point offset_toward(const Patches& patches, const Nodes<D>& nodes, int node, const Point& way,
                    bool at_start) {
  const auto place = [&](int i) {
    return resized<3>(at_start ? nodes.reference.template vec<D>(i) : nodes.position(i));
  };
  const Point sphere = nodes.radius[node] * way;
  if (nodes.thin[node] == 0) return sphere;
  std::optional<Point> furthest;
  for (const int p : patches.around(node)) {
    const Patch& patch = patches.list[p];
    if (patch.stiffens ||
        std::ranges::none_of(patch.own_nodes(), [&](int i) { return nodes.primary[i] == node; }))
      continue;
    const Point offset = offset_toward(patch, corners_of(patch, place), way);
    if (!furthest || dot(offset - *furthest, way) > 0) furthest = offset;
  }
  return furthest.value_or(sphere);
}

}  // namespace shardwave
