#include "paper/spline_gas.hpp"

#include <utility>

#include "gas/common/graded_edges.hpp"
#include "paper/spline_charges.hpp"

namespace shardwave {

template <int D>
SplineGas<D>::SplineGas(const GasSpec& spec, const TimeSpec& time)
    : GasSolver(spec, time, D),
      gas_(std::make_unique<GridGas<D>>(spec, SplineScheme<D>::level_fields)),
      splines_(std::make_unique<SplineScheme<D>>(*gas_, time)) {
  if constexpr (D == 3) {
    if (!spec.charges.empty()) charges_ = std::make_unique<SplineCharges>(*gas_, *splines_);
  }
}

template <int D>
SplineGas<D>::SplineGas(SplineGas&& other) noexcept = default;

template <int D>
SplineGas<D>::~SplineGas() = default;

template <int D>
double SplineGas<D>::memory_bytes(const GasSpec& spec) {
  const double point_bytes = Exposure<D>::fields * sizeof(double) +
                             (spec.charges.empty() ? 0 : DenseProductsScheme::bytes_per_point);
  return SplineScheme<D>::memory_bytes(spec) + point_bytes * count_elements(spec, D);
}

template <int D>
void SplineGas<D>::skip_still_gas(bool skip) {
  splines_->skip_still_gas(skip);
}

template <int D>
void SplineGas<D>::step(double dt) {
  for (GasScheme* scheme : schemes()) scheme->step(dt);
  gas_->penalties = {};
  if (charges_) charges_->after_step();
}

template <int D>
std::optional<double> SplineGas<D>::take_substep() {
  if (pending_step_) step(*pending_step_);
  return std::exchange(pending_step_, std::nullopt);
}

template <int D>
void SplineGas<D>::finish_substep() {
  if (charges_) charges_->after_exchange();
}

template <int D>
void SplineGas<D>::record_exposure() {
  gas_->exposure.emplace(gas_->spec, gas_->air, gas_->grid)
      .record(gas_->level, gas_->active.layers(), 0);
}

template <int D>
double SplineGas<D>::cell_width(const Point& place, int axis) const {
  const SplineAxis& knots = gas_->grid.axes[axis];
  return knots.width(knots.locate(place[axis]));
}

template <int D>
std::int64_t SplineGas<D>::cell_updates(std::int64_t steps) const {
  return steps * std::llround(count_elements(gas_->spec, D));
}

template <int D>
GasScheme& SplineGas<D>::grid_scheme() const {
  return *splines_;
}

template <int D>
void SplineGas<D>::serialize_grid(const Archive& gas_archive) {
  for (auto& [kind, places] : gas_->fallback_places) {
    if (gas_archive.version() > 1) places.serialize(gas_archive, "places/" + kind);
  }
  gas_->serialize(gas_archive);
  splines_->serialize(gas_archive);
}

template class SplineGas<2>;
template class SplineGas<3>;

}  // namespace shardwave
