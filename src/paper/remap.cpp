#include "paper/remap.hpp"

#include "gas/radial/blast_integrals.hpp"
#include "paper/grid/initial_points.hpp"

namespace shardwave {

IndexBox<3> points_near(const GasGrid<3>& grid, const Point& center, double radius) {
  return grid.grown(
      {make_vec<3>([&](int k) { return grid.axes[k].locate(center[k] - radius); }),
       make_vec<3>([&](int k) { return grid.axes[k].locate(center[k] + radius) + 1; })},
      1);
}

std::int64_t remap(const RadialBlast& blast, const BlastPlace& place, const Mixture& mixture,
                   const GasGrid<3>& grid, DenseProductsScheme& flow) {
  const BlastIntegrals integrals(blast);
  const IndexBox<3> near = points_near(grid, place.center, blast.extent());
  const IndexBox<3> box = overlap(near, grid.own);
  BoxArray<BlastPortion> portions;
  portions.cover(box);
  const auto corner = [&](const GridIndex<3>& point) {
    return make_vec<3>([&](int k) { return face_position(grid.axes[k], point[k]); }) - place.center;
  };
  for_each_in_parallel(box, [&](const GridIndex<3>& point) {
    portions[point] =
        integrals.portion_in({corner(point), corner(point + filled<GridIndex<3>>(1))});
  });

  // The pieces miss the totals by about 10⁻⁴, so they are scaled to match.
  auto scale = filled<MixedState>(1);
  if (place.share) {
    BlastPortion sum;
    box.for_each([&](const GridIndex<3>& point) {
      sum.state += grid.volume(point) * portions[point].state;
      sum.cover += grid.volume(point) * portions[point].cover;
    });
    sum = {sum_over_ranks(sum.state), sum_over_ranks(sum.cover)};
    const auto whole = *place.share * integrals.whole();
    const double extra_volume = sum.cover - whole[4];
    scale = filled<MixedState>((whole[0] + extra_volume * place.air[0]) / sum.state[0]);
    scale[4] = (whole[2] + extra_volume * place.air[4]) / sum.state[4];
  }

  std::int64_t replaced = 0;
  box.for_each([&](const GridIndex<3>& point) {
    const auto& [portion, cover] = portions[point];
    if (cover == 0) return;
    const MixedState own = make_vec<6>([&, from = portion](int f) { return scale[f] * from[f]; });
    MixedState state = flow.state(point) - cover * place.air + own;
    if (!MixedPrimitive::of(mixture, state).positive()) {
      state = max(1 - cover, 0) * flow.state(point) + own;
      ++replaced;
    }
    flow.set_state(point, state);
  });
  flow.survey(near);
  return sum_over_ranks(replaced);
}

}  // namespace shardwave
