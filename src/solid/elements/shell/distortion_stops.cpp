#include "solid/elements/shell/distortion_stops.hpp"

#include "exec/loops.hpp"
#include "materials/interface/contact_impulse.hpp"
#include "solid/elements/shell/shell_geometry.hpp"

namespace shardwave {
namespace {

/// Four vectors of an element: either its values at the corners, or their modes (see modes_of).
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
  const Point normal = cross(x[1], x[2]);
  const double volume = dot(x[3], normal);
  const double sides = dot(x[1], x[1]) + dot(x[2], x[2]);
  if (square(volume) * sides <= 2 * square(most_shell_tilt * dot(normal, normal)))
    return std::nullopt;
  const CornerField of_volume{Point{}, cross(x[2], x[3]), cross(x[3], x[1]), normal};
  return (1 / volume) * of_volume + (1 / sides) * CornerField{Point{}, x[1], x[2], Point{}} -
         2.0 * growth_of_area(x);
}

/// The gradient of |F|² + 2 / det F, if that is past its limit. F is the deformation from the modes
/// `first`, so the measure starts at 4.
std::optional<CornerField> growth_of_strain(const CornerField& x, const CornerField& first) {
  // The limit allows about three times the length, or a fifth of the area.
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

/// A measure of an element's distortion that must not grow.
struct Stop : ImpulseRow<4> {
  /// The gradient of the measure with respect to the corners' positions.
  CornerField gradient{};
  bool is_sound = false;
  Point place{};
  /// The kinetic energy that the stop has removed from the mid-step velocities.
  double energy = 0;
};

Stop stop_of(const Nodes<3>& nodes, const Patch& patch, int kind, const CornerField& gradient) {
  Stop stop{
      {{}, {patch.number, kind}}, to_corners(gradient), false, nodes.position(patch.nodes[0])};
  if (patch.corners == 3) stop.gradient[2] += std::exchange(stop.gradient[3], Point{});
  for (int c = 0; c < 4; ++c) stop.nodes[c] = node_ref(nodes, nodes.primary[patch.nodes[c]]);
  return stop;
}

}  // namespace

ImpulseWork stop_distortion(Nodes<3>& nodes, const Patches& patches, const Tears& tears,
                            std::span<const int> suspects, double dt, StoppedFolds& folds) {
  constexpr int grain = 512;
  std::vector<std::vector<Stop>> found((suspects.size() + grain - 1) / grain);
  parallel_ranges(std::ssize(suspects), grain, [&](int begin, int end) {
    std::vector<Stop>& own = found[begin / grain];
    for (const int p : suspects.subspan(begin, end - begin)) {
      const Patch& patch = patches[p];
      const CornerField x = modes_at(patch, [&](int i) { return nodes.position(i); });
      if (const auto fold = growth_of_fold(x))
        own.emplace_back(stop_of(nodes, patch, 0, *fold)).is_sound = !tears.is_torn(p);
      if (!tears.is_torn(p)) continue;
      const CornerField first = modes_at(patch, [&](int i) { return nodes.reference.vec<3>(i); });
      if (const auto strain = growth_of_strain(x, first))
        own.push_back(stop_of(nodes, patch, 1, *strain));
    }
  });
  std::vector<Stop> rows = concatenated(std::move(found));
  ImpulseRows<3, Stop> stops(nodes, rows, dt);
  if (stops.empty()) return {};
  stops.sweep([&](Stop& stop, auto& motion) {
    double rate = 0;
    double inverse_mass = 0;
    for (int c = 0; c < 4; ++c) {
      rate += dot(stop.gradient[c], motion.velocity(stop.nodes[c]));
      inverse_mass += inverse_mass_along(stop.gradient[c], motion.inverse_mass(stop.nodes[c]));
    }
    if (!(rate > 0 && inverse_mass > 0)) return 0.0;
    for (int c = 0; c < 4; ++c)
      motion.push(stop.nodes[c], (-rate / inverse_mass) * stop.gradient[c]);
    stop.energy = square(rate) / (2 * inverse_mass);
    return rate / inverse_mass;
  });
  stops.for_each_once([&](const Stop& stop) {
    if (stop.energy == 0 || !stop.is_sound) return;
    ++folds.count;
    folds.energy += stop.energy;
    folds.places.add(stop.place);
  });
  return stops.work();
}

}  // namespace shardwave
