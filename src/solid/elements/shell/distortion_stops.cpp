#include "solid/elements/shell/distortion_stops.hpp"

#include "exec/loops.hpp"
#include "solid/elements/shell/shell_geometry.hpp"

namespace shardwave {
namespace {

/// At the corners, or as modes.
using CornerField = Vec<Point, 4>;

template <class Place>
CornerField modes_at(const Patch& patch, const Place& place) {
  return modes_of(make_vec<4>([&](int c) { return place(patch.nodes[c]); }));
}

/// The gradient of the logarithm of the area, with respect to the modes.
CornerField growth_of_area(const CornerField& x) {
  const Point normal = cross(x[1], x[2]);
  const Point per_area = (1 / dot(normal, normal)) * normal;
  return {Point{}, cross(x[2], per_area), cross(per_area, x[1]), Point{}};
}

/// The gradient of the tilt of the normal from the centre to the sides, if that is past its limit.
std::optional<CornerField> growth_of_fold(const CornerField& x) {
  // Its tangent, which is 31°. The element's strains hold only for small tilts, and its forces were
  // seen to feed the motion from about 1.2.
  constexpr double most_tilt = 0.6;
  const Point normal = cross(x[1], x[2]);
  const double volume = dot(x[3], normal);
  const double sides = dot(x[1], x[1]) + dot(x[2], x[2]);
  if (square(volume) * sides <= 2 * square(most_tilt * dot(normal, normal))) return std::nullopt;
  const CornerField of_volume{Point{}, cross(x[2], x[3]), cross(x[3], x[1]), normal};
  return (1 / volume) * of_volume + (1 / sides) * CornerField{Point{}, x[1], x[2], Point{}} -
         2.0 * growth_of_area(x);
}

/// The same for |F|² + 2 / det F, of the deformation F from the modes `first`. It starts at 4.
std::optional<CornerField> growth_of_strain(const CornerField& x, const CornerField& first) {
  // It allows about three times the length, or a fifth of the area.
  constexpr double most = 12;
  const double first_area = norm(cross(first[1], first[2]));
  const double shrinkage = first_area / norm(cross(x[1], x[2]));
  const double mixed = dot(first[1], first[2]);
  const CornerField pull = (1 / square(first_area)) *
                           CornerField{Point{}, dot(first[2], first[2]) * x[1] - mixed * x[2],
                                       dot(first[1], first[1]) * x[2] - mixed * x[1], Point{}};
  if (dot(pull[1], x[1]) + dot(pull[2], x[2]) + 2 * shrinkage <= most) return std::nullopt;
  return pull - shrinkage * growth_of_area(x);
}

/// Returns the energy that it takes to stop a measure with this gradient from growing.
double stop_growth(Nodes<3>& nodes, const Patch& patch, const CornerField& gradient, double dt) {
  CornerField push = to_corners(gradient);
  if (patch.corners == 3) push[2] += push[3];
  double rate = 0;
  double inverse_mass = 0;
  for (int c = 0; c < patch.corners; ++c) {
    const int i = nodes.primary[patch.nodes[c]];
    rate += dot(push[c], nodes.velocity.vec<3>(i));
    for (int k = 0; k < 3; ++k) inverse_mass += nodes.inverse_mass[k][i] * square(push[c][k]);
  }
  if (!(rate > 0 && inverse_mass > 0)) return 0;
  double energy = 0;
  for (int c = 0; c < patch.corners; ++c) {
    const int i = nodes.primary[patch.nodes[c]];
    const Point impulse = (-rate / inverse_mass) * push[c];
    energy -= nodes.kick(i, impulse, dt);
    for (int k = 0; k < 3; ++k) {
      // A constraint takes what its node does not.
      if (nodes.inverse_mass[k][i] == 0) nodes.applied_work -= impulse[k] * nodes.velocity[k][i];
    }
  }
  return energy;
}

}  // namespace

StoppedDistortion stop_distortion(Nodes<3>& nodes, const Patches& patches, const Tears& tears,
                                  double dt, Extent& places) {
  constexpr int grain = 1024;
  std::vector<std::vector<std::pair<int, CornerField>>> found((patches.list.size() + grain - 1) /
                                                              grain);
  parallel_ranges(std::ssize(patches.list), grain, [&](int begin, int end) {
    for (int p = begin; p < end; ++p) {
      const Patch& patch = patches.list[p];
      if (patch.is_beam()) continue;
      const CornerField x = modes_at(patch, [&](int i) { return nodes.position(i); });
      if (const auto fold = growth_of_fold(x)) found[begin / grain].emplace_back(p, *fold);
      if (!tears.is_torn(p)) continue;
      const CornerField first = modes_at(patch, [&](int i) { return nodes.reference.vec<3>(i); });
      if (const auto strain = growth_of_strain(x, first))
        found[begin / grain].emplace_back(p, *strain);
    }
  });
  StoppedDistortion stopped;
  for (const auto& [p, gradient] : concatenated(std::move(found))) {
    const double energy = stop_growth(nodes, patches.list[p], gradient, dt);
    stopped.energy += energy;
    if (energy == 0 || tears.is_torn(p)) continue;
    ++stopped.sound_elements;
    stopped.sound_energy += energy;
    places.add(nodes.position(patches.list[p].nodes[0]));
  }
  return stopped;
}

}  // namespace shardwave
