#include "paper/dense_products/dense_products_scheme.hpp"

#include "paper/grid/division.hpp"
#include "paper/grid/grid_archive.hpp"

namespace shardwave {

DenseProductsScheme::DenseProductsScheme(GridGas<3>& gas, const Mixture& mixture)
    : GridScheme(gas, "the detonation products"),
      mixture_(mixture),
      grid_(gas.grid),
      box_(gas.active.bounds()) {
  remainders_.cover(grid_.own);
}

MixedState DenseProductsScheme::state(const Index& point) const {
  auto state = resized<6>(gas_.level.get<double, 5>(point));
  state[4] += remainders_[point].energy;
  state[5] = remainders_[point].products_density;
  return state;
}

void DenseProductsScheme::set_state(const Index& point, const MixedState& state) {
  auto air = without_products(state);
  double energy = 0;
  if (!mixture_.counts_as_air(state[5])) {
    const MixedPrimitive own = MixedPrimitive::of(mixture_, state);
    energy = (own.energy_per_pressure - mixture_.air.energy_per_pressure) * own.pressure;
  }
  air[4] -= energy;
  gas_.level.set(point, 0, air);
  remainders_[point] = {state[5], energy};
}

void DenseProductsScheme::survey(const IndexBox<3>& changed) {
  // The predictor reaches one point, and the corrector two more.
  constexpr int reach = 3;
  struct Layer {
    IndexBox<3> disturbed;
    double fastest = 0;
    double densest = 0;
    double energy = 0;
  };
  box_.include(changed);
  std::vector<Layer> layers(grid_.size[2]);
  for_each_in_parallel(overlap(box_, grid_.own), [&](const Index& point) {
    Layer& layer = layers[point[2]];
    const MixedState now = state(point);
    if (!gas_.still.matches<double>(without_products(now))) {
      layer.disturbed.include(IndexBox<3>::around(point));
    }
    const MixedPrimitive own = MixedPrimitive::of(mixture_, now);
    const double sound = own.sound_speed();
    const auto speeds = make_vec<3>([&](int k) { return abs(own.velocity[k]) + sound; });
    layer.fastest = max(layer.fastest, dot(speeds, grid_.inverse_size(point)));
    layer.densest = max(layer.densest, now[5]);
    layer.energy += grid_.volume(point) * remainders_[point].energy;
  });
  gas_.active.wake(box_);
  fastest_ = densest_products_ = energy_beyond_air_ = 0;
  for (const Layer& layer : layers) {
    box_.include(grid_.grown(layer.disturbed, reach));
    fastest_ = max(fastest_, layer.fastest);
    densest_products_ = max(densest_products_, layer.densest);
    energy_beyond_air_ += layer.energy;
  }
  box_ = join_over_ranks(box_);
  fastest_ = max_over_ranks(fastest_);
  densest_products_ = max_over_ranks(densest_products_);
  energy_beyond_air_ = sum_over_ranks(energy_beyond_air_);
}

void DenseProductsScheme::begin_step() {
  for (const PointPenalty<3>& penalty : gas_.penalties) {
    box_.include(grid_.grown(IndexBox<3>::around(penalty.point), 1));
  }
  box_ = join_over_ranks(box_);
}

std::optional<DenseProductsScheme::Index> DenseProductsScheme::try_step(double dt) {
  // Where the stencil would wrap round a periodic boundary, the box spans that axis.
  const IndexBox<3> wide = grid_.grown(box_, ghost_depth);
  for (int k = 0; k < 3; ++k) {
    if (grid_.axes[k].periodic() && wide.extent(k) == grid_.size[k]) {
      box_ = box_.slice(k, 0, grid_.size[k]);
    }
  }
  own_ = overlap(box_, grid_.own);
  const IndexBox<3> near = overlap(wide, grid_.own);
  marks_.cover(near, ghost_depth);
  marks_.fill({});
  for (int penalty = 0; penalty < std::ssize(gas_.penalties); ++penalty) {
    mark(gas_.penalties[penalty].point, {penalty, false, min(gas_.penalties[penalty].blocking, 1)});
  }
  exchange_points(grid_, box_,
                  [&](const Index& point) -> double& { return marks_[point].blocking; });
  start_.cover(near, ghost_depth);
  middle_.cover(near, ghost_depth);
  for (auto& flux : fluxes_) flux.cover(own_, 1);

  // Points beyond the box change no flux of a rank that has none within it.
  const auto exchange = [&](BoxArray<MixedPrimitive>& states) {
    MixedPrimitive unused{};
    exchange_points(grid_, wide, [&](const Index& point) -> MixedPrimitive& {
      return near.empty() ? unused : states[point];
    });
  };
  for_each_in_parallel(near, [&](const Index& point) {
    middle_[point] = start_[point] = MixedPrimitive::of(mixture_, state(point));
  });
  exchange(start_);
  fill_ghosts(start_);
  find_fluxes(Stage::predictor);
  for_each_in_parallel(own_, [&](const Index& point) {
    const MixedPrimitive half = MixedPrimitive::of(mixture_, updated(point, dt / 2));
    if (half.positive()) {
      middle_[point] = half;
    } else {
      marks_[point].first_order = true;
    }
  });
  std::vector<Index> first_order;
  own_.for_each([&](const Index& point) {
    if (marks_[point].first_order) first_order.push_back(point);
  });
  make_first_order(first_order);
  exchange(middle_);
  fill_ghosts(middle_);
  find_fluxes(Stage::corrector);
  if (const std::optional<Index> failure = repair_positivity(dt)) return failure;

  account_for_inflow(dt);
  gas_.boundaries.follow_waves(dt, own_, [&](const Index& point, int field) {
    return field == 0 ? middle_[point].pressure : middle_[point].velocity[field - 1];
  });
  for_each_in_parallel(own_, [&](const Index& point) {
    const int penalty = marks_[point].penalty;
    set_state(point, updated(point, dt, penalty < 0 ? nullptr : &gas_.penalties[penalty].impulse));
  });
  survey({});
  return std::nullopt;
}

void DenseProductsScheme::account_for_inflow(double dt) {
  double inflow = 0;
  for (int k = 0; k < 3; ++k) {
    for (int end = 0; end < 2; ++end) {
      const int index = end * (grid_.size[k] - 1);
      if (is_wall(gas_.spec.boundary[k][end].kind) || grid_.axes[k].periodic() ||
          !own_.spans(k, index))
        continue;
      own_.slice(k, index, index + 1).for_each([&](const Index& point) {
        inflow += dt * (1 - 2 * end) * fluxes_[k][shifted(point, k, end - 1)][4] *
                  grid_.volume(point) * grid_.weights(k, index).inverse_mass;
      });
    }
  }
  energy_inflow_ += sum_over_ranks(inflow);
}

void DenseProductsScheme::add_totals(GasTotals& totals) const {
  GridScheme::add_totals(totals);
  totals.energy_inflow += energy_inflow_;
  totals.energy += energy_beyond_air_;
}

void DenseProductsScheme::add_fallbacks(Fallbacks& fallbacks) const {
  GridScheme::add_fallbacks(fallbacks);
  fallbacks["first_order_products_points"] += first_order_points_;
}

void DenseProductsScheme::serialize(const Archive& gas_archive) {
  const Archive archive = gas_archive.part("finite_volume", 1);
  archive.value("signal_rate", fastest_);
  archive.value("densest_products", densest_products_);
  archive.value("energy_beyond_air", energy_beyond_air_);
  archive.value("energy_inflow", energy_inflow_);
  archive.value("first_order_points", first_order_points_);
  archive.value("halved_steps", halved_steps_);
  serialize_boxes<3>(archive, "box", {&box_, 1});
  box_ = overlap(box_, grid_.all());
  serialize_points(
      archive, "points", {{"products_density"}, {"energy_beyond_air"}}, grid_,
      [&](const auto& visit) { overlap(box_, grid_.own).for_each(visit); },
      [&](const Index& point) { return remainders_[point]; },
      [&](const Index& point, const Remainder& own) {
        remainders_[grid_.nearest_point(point)] = own;
      });
}

}  // namespace shardwave
