#include "gas/gas_solver.hpp"

#include "gas/common/graded_edges.hpp"
#include "model/errors.hpp"

namespace shardwave {

GasSolver::GasSolver(const GasSpec& spec, const TimeSpec& time, int dimension) {
  const auto require = [](bool holds, const char* key, const char* cause) {
    if (!holds) throw InputError(key, cause);
  };
  require(spec.gamma > 1, "gas.gamma", "must be above 1");
  require(spec.gas_constant > 0, "gas.gas_constant", "must be positive");
  require(spec.viscosity >= 0, "gas.viscosity", "must not be negative");
  require(spec.prandtl > 0, "gas.prandtl", "must be positive");
  require(spec.depth > 0, "gas.depth", "must be positive");
  require(time.passes >= 1, "time.passes", "must be at least 1");
  require(time.spectral_radius >= 0 && time.spectral_radius <= 1, "time.spectral_radius",
          "must be from 0 to 1");
  require(spec.charges.empty() || dimension == 3, "charge", "a charge needs dimension = 3");
  for (int k = 0; k < dimension; ++k) {
    require(count_elements_along(spec, k) < 1e7, "gas.elements",
            "there may be at most ten million elements along an axis");
  }
}

std::vector<GasScheme*> GasSolver::schemes() const {
  return charges_ ? charges_->schemes() : std::vector{&grid_scheme()};
}

double GasSolver::stable_step() const {
  return std::ranges::min(schemes(), {}, &GasScheme::stable_step)->stable_step();
}

double GasSolver::step_limit() const {
  return std::ranges::min(schemes(), {}, &GasScheme::step_limit)->step_limit();
}

double GasSolver::look_ahead(std::span<const Sphere> obstacles, std::span<const Point> gauges) {
  return charges_ ? charges_->look_ahead(obstacles, gauges) : HUGE_VAL;
}

std::vector<GasSample> GasSolver::sample(std::span<const Point> points) const {
  std::vector<GasSample> samples(points.size());
  for (const GasScheme* scheme : schemes()) scheme->sample(points, samples);
  return samples;
}

GasFrame GasSolver::frame() const {
  GasFrame frame;
  for (const GasScheme* scheme : schemes()) scheme->fill(frame);
  return frame;
}

GasTotals GasSolver::totals() const {
  GasTotals totals;
  for (const GasScheme* scheme : schemes()) scheme->add_totals(totals);
  if (charges_) charges_->add_totals(totals);
  return totals;
}

Fallbacks GasSolver::fallbacks() const {
  Fallbacks fallbacks;
  for (const GasScheme* scheme : schemes()) scheme->add_fallbacks(fallbacks);
  if (charges_) charges_->add_fallbacks(fallbacks);
  return fallbacks;
}

std::vector<std::string> GasSolver::warnings() const {
  return charges_ ? charges_->warnings() : std::vector<std::string>{};
}

void GasSolver::serialize(const Archive& parent) {
  const Archive archive = parent.part("gas", 2);
  serialize_grid(archive);
  if (charges_) charges_->serialize(archive);
}

}  // namespace shardwave
