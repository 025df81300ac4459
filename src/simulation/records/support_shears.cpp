#include "simulation/records/support_shears.hpp"

#include "parallel/row_order.hpp"

namespace shardwave {
namespace {

/// A diagonal crack needs time to form, so the shear is smoothed over nine passages of a shear wave
/// through the thickness. Its speed has the shear coefficient of a plate, ⅚.
double smoothing_per_thickness(std::span<const Layer> layers) {
  constexpr double passages = 9;
  double mass = 0;
  double stiffness = 0;
  for (const auto& [material, thickness] : layers) {
    mass += thickness * material.density;
    stiffness += thickness * 5.0 / 6 * material.youngs_modulus / (2 + 2 * material.poissons_ratio);
  }
  return passages * sqrt(mass / stiffness);
}

}  // namespace

template <int D>
SupportShears<D>::SupportShears(const WatchedSolid<D>& solid) : solid_(solid) {
  const std::span<const Patch> patches = solid.solid.surface().patches().own();
  for (int b = 0; b < std::ssize(solid.spec.bodies); ++b) {
    const Body& body = solid.spec.bodies[b];
    if (body.kind != BodyKind::shell || body.fixed) continue;
    for (int m = 0; m < body.layup_count(); ++m) {
      const std::vector<Layer> layers = body.layup(m);
      auto& group = groups_.emplace_back();
      if (std::ranges::none_of(layers, [](const Layer& own) { return own.material.is_concrete; }))
        continue;
      group.emplace();
      for (int p = 0; p < std::ssize(patches); ++p) {
        const Patch& patch = patches[p];
        if (patch.body == b && !patch.is_beam() && patch.material % body.layup_count() == m)
          group->push_back(
              {p, across_support(patch), patch.thickness * smoothing_per_thickness(layers)});
      }
    }
  }
}

/// Corners are left out: plate theory has a point force there.
template <int D>
Point SupportShears<D>::across_support(const Patch& patch) const {
  // Two shells form a fold, where each supports the other, if the sine of their angle exceeds this.
  constexpr double fold = 0.5;
  const Patches& patches = solid_.solid.surface().patches();
  const auto normal_of = [&](const Patch& own) {
    return unit_vector(area_vector(corners_of(own, [&](int i) { return solid_.start(i); })));
  };
  const Point normal = normal_of(patch);
  const auto is_held = [&](int node) {
    return solid_.solid.connections().rigid_hold(node).props(normal) ||
           std::ranges::any_of(patches.around(node), [&](int other) {
             return !patches[other].is_beam() &&
                    norm(cross(normal_of(patches[other]), normal)) > fold;
           });
  };
  int held = 0;
  Point across{};
  for (int side = 0; side < patch.corners; ++side) {
    const int from = patch.nodes[side];
    const int to = patch.nodes[(side + 1) % patch.corners];
    if (!is_held(from) || !is_held(to)) continue;
    across = cross(unit_vector(solid_.start(to) - solid_.start(from)), normal);
    ++held;
  }
  return held == 1 ? across : Point{};
}

template <int D>
void SupportShears<D>::measure(double elapsed) {
  for (auto& group : groups_) {
    if (!group) continue;
    for (Watched& own : *group) {
      if (own.across == Point{}) continue;
      auto& [smooth, peak] = own.shear;
      const double now = dot(solid_.solid.transverse_shear(own.patch), own.across);
      if (std::isfinite(now)) smooth += min(elapsed / own.time_constant, 1) * (now - smooth);
      peak = max(peak, abs(smooth));
    }
  }
}

template <int D>
double SupportShears<D>::peak_of(int body) const {
  double peak = 0;
  for (const auto& group : groups_) {
    if (!group) continue;
    for (const Watched& own : *group) {
      if (solid_.solid.surface().patches()[own.patch].body == body) peak = max(peak, own.shear[1]);
    }
  }
  return max_over_ranks(peak);
}

/// Before version 3 of the shells' part, these were two columns of the shells' own tables.
template <int D>
void SupportShears<D>::serialize(const Archive& run) {
  if (std::ranges::count(groups_, false, [](auto& own) { return own.has_value(); }) ==
      std::ssize(groups_))
    return;
  const auto open = [&] {
    if (!run.reading()) return run.part("support_shears", 1);
    const Archive shells = run.part("solid", 2).part("shells", 3);
    return shells.version() < 3 ? shells : run.part("support_shears", 1);
  };
  const Archive archive = open();
  for (std::size_t g = 0; g < groups_.size(); ++g) {
    auto& group = groups_[g];
    if (!group) continue;
    std::vector<RowOrder::Item> items;
    for (const Watched& own : *group)
      items.push_back({solid_.solid.surface().patches()[own.patch].number});
    RowOrder(items).serialize(
        archive, std::to_string(g), {{"support_shear", 2}},
        [&](int n, int /*row*/, int k) -> double& { return (*group)[n].shear[k]; });
  }
}

template class SupportShears<2>;
template class SupportShears<3>;

}  // namespace shardwave
