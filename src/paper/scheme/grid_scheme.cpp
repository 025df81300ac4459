#include "paper/scheme/grid_scheme.hpp"

#include <fmt/format.h>

#include "model/errors.hpp"
#include "paper/grid/division.hpp"
#include "paper/scheme/spline_field.hpp"

namespace shardwave {

template <int D>
void GridScheme<D>::step(double dt) {
  if (!(dt >= 0) || !std::isfinite(dt)) {
    throw SimulationError(fmt::format("the gas cannot take a step of {:g} s", dt));
  }
  for (PointPenalty<D>& penalty : gas_.penalties) penalty.impulse = {};
  if (dt == 0) return;
  begin_step();
  advance(dt, 0);
  if (gas_.exposure) gas_.exposure->record(gas_.level, gas_.active.layers(), dt);
}

template <int D>
void GridScheme<D>::advance(double dt, int halvings) {
  // If a step 4096 times shorter still fails, the cause is not the length of the step.
  constexpr int max_halvings = 12;
  if (dt <= step_limit() || halvings == max_halvings) {
    const std::optional<GridIndex<D>> failure = try_step(dt);
    if (!failure) return;
    gas_.fallback_places.at("halved_gas_steps").add(gas_.grid.position(*failure));
    if (halvings == max_halvings) {
      throw SimulationError(
          fmt::format("{} cannot be kept positive and finite at {}, even with a step of {:.3g} s",
                      subject_, describe_position(gas_.grid.position(*failure), D), dt));
    }
  }
  ++halved_steps_;
  advance(dt / 2, halvings + 1);
  advance(dt / 2, halvings + 1);
}

template <int D>
void GridScheme<D>::sample(std::span<const Point> points, std::span<GasSample> samples) const {
  const SplineField<D> field{gas_.air, gas_.grid, gas_.boundaries, gas_.level};
  std::ranges::copy(field.sample(points), samples.begin());
}

template <int D>
void GridScheme<D>::fill(GasFrame& frame) const {
  exchange_fields(gas_.grid, gas_.grid.all(), gas_.level, 0, D + 2);
  gas_.boundaries.exchange_waves();
  frame = SplineField<D>{gas_.air, gas_.grid, gas_.boundaries, gas_.level}.frame();
  if (gas_.exposure) gas_.exposure->complete(frame);
  redistribute(frame, gas_.grid);
}

template <int D>
void GridScheme<D>::add_totals(GasTotals& totals) const {
  totals += gas_.totals();
}

template <int D>
void GridScheme<D>::add_fallbacks(Fallbacks& fallbacks) const {
  fallbacks["halved_gas_steps"] += halved_steps_;
}

template class GridScheme<2>;
template class GridScheme<3>;

}  // namespace shardwave
