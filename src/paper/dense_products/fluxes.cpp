/// The dense products scheme's ghost cells, face fluxes and update, and its fallback to first
/// order.
#include "paper/dense_products/dense_products_scheme.hpp"
#include "paper/dense_products/muscl.hpp"
#include "paper/fluxes/penalty_source.hpp"

namespace shardwave {

/// A point next to a boundary gives its mark to its ghost point too.
void DenseProductsScheme::mark(const Index& point, const Mark& mark) {
  marks_[point] = mark;
  for (int k = 0; k < 3; ++k) {
    for (const int ghost : {-1, grid_.size[k]}) {
      if (grid_.axes[k].image(ghost) == point[k])
        marks_[shifted(point, k, ghost - point[k])] = mark;
    }
  }
}

std::vector<DenseProductsScheme::Index> DenseProductsScheme::make_first_order(
    const std::vector<Index>& points) {
  std::vector<Index> all = concatenate_ranks(points);
  first_order_points_ += std::ssize(all);
  Extent& places = gas_.fallback_places.at("first_order_products_points");
  for (const Index& point : points) places.add(grid_.position(point));
  std::erase_if(all, [&](const Index& point) { return !own_.padded(1).contains(point); });
  for (const Index& point : all) mark(point, {marks_[point].penalty, true, marks_[point].blocking});
  return all;
}

void DenseProductsScheme::fill_ghosts(BoxArray<MixedPrimitive>& states) const {
  if (own_.empty()) return;
  const IdealGas& air = mixture_.air;
  for (int k = 0; k < 3; ++k) {
    for (const int layer : {-2, -1, grid_.size[k], grid_.size[k] + 1}) {
      if (!own_.padded(ghost_depth).spans(k, layer)) continue;
      const BoundaryKind kind = gas_.spec.boundary[k][layer < 0 ? 0 : 1].kind;
      own_.slice(k, layer, layer + 1).for_each([&](const Index& ghost) {
        MixedPrimitive& own = states[ghost];
        own = states[shifted(ghost, k, grid_.axes[k].image(layer) - layer)];
        if (is_wall(kind)) own.velocity[k] = -own.velocity[k];
        if (is_wall(kind) || kind == BoundaryKind::periodic) return;
        const auto beyond = gas_.boundaries.primitive_at(gas_.level, ghost);
        own.density = air.density(beyond[0], beyond[4]);
        own.velocity = vector_part(beyond);
        own.pressure = beyond[0];
        if (kind == BoundaryKind::open && (layer < 0) == (own.velocity[k] < 0)) return;
        own = {own.density, own.velocity, own.pressure, 0, air.energy_per_pressure, air.gamma};
      });
    }
  }
}

MixedState DenseProductsScheme::face_flux(Stage stage, int axis, const Index& point) const {
  const Vec<Mark, 2> marks{{marks_[point], marks_[shifted(point, axis, 1)]}};
  const bool first_order =
      stage == Stage::predictor || marks[0].first_order || marks[1].first_order;
  const MixedPrimitive* own = &(first_order ? start_ : middle_)[point];
  const auto line = make_vec<4>([&](int k) { return own + (k - 1) * start_.pitch(axis); });
  const double datum = gas_.still.datum();
  const MixedState flux = first_order
                              ? hllc_flux(axis, *line[1], *line[2], datum)
                              : hllc_flux(axis, state_at_face(*line[0], *line[1], *line[2]),
                                          state_at_face(*line[3], *line[2], *line[1]), datum);
  const Vec<double, 2> blocking{{marks[0].blocking, marks[1].blocking}};
  const double share = max(blocking[0], blocking[1]);
  if (!(share > 0)) return flux;
  return (1 - share) * flux + share * mixed_piston_flux(mixture_.air, axis, line, blocking, datum);
}

void DenseProductsScheme::find_fluxes(Stage stage) {
  for (int k = 0; k < 3 && !own_.empty(); ++k) {
    for_each_in_parallel(own_.slice(k, own_.begin[k] - 1, own_.end[k]), [&](const Index& point) {
      fluxes_[k][point] = face_flux(stage, k, point);
    });
  }
}

MixedState DenseProductsScheme::updated(const Index& point, double dt, Point* impulse) const {
  const MixedState before = state(point);
  MixedState after = before;
  for (int k = 0; k < 3; ++k) {
    after -= (dt * grid_.weights(k, point[k]).inverse_mass) *
             (fluxes_[k][point] - fluxes_[k][shifted(point, k, -1)]);
  }
  if (marks_[point].penalty < 0) return after;
  const PointPenalty<3>& penalty = gas_.penalties[marks_[point].penalty];
  const double volume = grid_.volume(point);
  const PenaltySource<double, 3> source{
      (1 / volume) * penalty.stiffness, make_vec<3>([&](int k) {
        return (penalty.force[k] + penalty.stiffness[k] * penalty.target[k]) / volume;
      })};
  const auto gain =
      gain_from_penalty(source, dt, without_products(before), without_products(after));
  if (impulse != nullptr) *impulse += volume * vector_part(gain);
  return after + resized<6>(gain);
}

/// Gives first-order faces to each point that would not stay positive. That may make a neighbour
/// fail, so it is iterated.
std::optional<DenseProductsScheme::Index> DenseProductsScheme::repair_positivity(double dt) {
  const auto fails = [&](const Index& point) {
    return !MixedPrimitive::of(mixture_, updated(point, dt)).positive();
  };
  std::vector<std::vector<Index>> layers(grid_.size[2]);
  for_each_in_parallel(own_, [&](const Index& point) {
    if (fails(point)) layers[point[2]].push_back(point);
  });
  std::vector<Index> suspects;
  for (const auto& layer : layers) suspects.insert(suspects.end(), layer.begin(), layer.end());

  while (on_any_rank(!suspects.empty())) {
    std::optional<Index> failure;
    for (const Index& point : suspects) {
      if (marks_[point].first_order) failure = point;
    }
    failure = first_over_ranks(failure);
    if (failure) return failure;
    std::vector<Index> touched;
    for (const Index& point : make_first_order(suspects)) {
      for (int k = 0; k < 3; ++k) {
        for (const int side : {-1, 0, 1}) {
          const Index other = shifted(point, k, grid_.axes[k].image(point[k] + side) - point[k]);
          if (!own_.contains(other)) continue;
          for (const Index& face : {shifted(other, k, -1), other}) {
            fluxes_[k][face] = face_flux(Stage::corrector, k, face);
          }
          touched.push_back(other);
        }
      }
    }
    std::ranges::sort(touched, {}, [&](const Index& point) { return own_.place(point); });
    suspects.clear();
    std::ranges::unique_copy(touched, std::back_inserter(suspects));
    std::erase_if(suspects, std::not_fn(fails));
  }
  return std::nullopt;
}

}  // namespace shardwave
