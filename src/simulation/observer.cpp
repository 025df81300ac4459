#include "simulation/observer.hpp"

#include <fmt/format.h>

#include <numeric>

#include "gas/common/ambient.hpp"
#include "gas/common/graded_edges.hpp"
#include "gas/equations/kingery_bulmash.hpp"
#include "model/errors.hpp"
#include "simulation/panel_points.hpp"
#include "solid/survey.hpp"

namespace shardwave {
namespace {

/// The total energy, which an exact scheme would keep constant.
double energy_balance(const Measurements& now) {
  return now.gas.energy + now.solid_kinetic_energy + now.solid_internal_energy +
         now.coupling_dissipation - now.external_work - now.gas.energy_inflow -
         now.gas.afterburn_energy;
}

std::vector<GaugeSummary> summaries_of(const std::vector<GaugeRecord>& records) {
  std::vector<GaugeSummary> summaries;
  summaries.reserve(records.size());
  for (const GaugeRecord& record : records) summaries.push_back(record.summary());
  return summaries;
}

EmpiricalProbes probes_on_curves(const Case& spec) {
  std::vector<EmpiricalProbes::Site> sites;
  sites.reserve(spec.gauges.size() + spec.panels.size());
  for (const Probe& gauge : spec.gauges) sites.push_back({{gauge.at}});
  for (const LoadPanel& panel : spec.panels)
    sites.push_back({points_on(panel, 1e-9), panel.normal});
  return {spec.charges, sites};
}

/// The summaries of `count` probes from `first` on, up to `time`.
std::vector<GaugeSummary> summaries_of(const EmpiricalProbes& probes, std::size_t first,
                                       std::size_t count, double time) {
  constexpr double ambient = kingery_bulmash::ambient_pressure;
  std::vector<GaugeSummary> summaries;
  for (std::size_t probe = first; probe < first + count; ++probe) {
    GaugeRecord record(ambient);
    for (const auto& sample : probes.history(probe, time))
      record.add(sample.time, ambient + sample.overpressure);
    summaries.push_back(record.summary());
  }
  return summaries;
}

/// Interpolates a row within a step, since totals and motions are known only at the ends of steps.
Measurements part_way(const Measurements& before, Measurements after, double elapsed) {
  const double back = 1 - elapsed / (after.time - before.time);
  const GasTotals& from = before.gas;
  const GasTotals to = after.gas;
  after.gas +=
      {back * (from.mass - to.mass), back * (from.energy - to.energy),
       back * (from.momentum - to.momentum), back * (from.energy_inflow - to.energy_inflow),
       back * (from.afterburn_energy - to.afterburn_energy)};
  const auto go_back = [&]<class T>(const T& earlier, T& later) {
    later += back * (earlier - later);
  };
  for (const auto member :
       {&Measurements::solid_kinetic_energy, &Measurements::solid_internal_energy,
        &Measurements::hourglass_energy, &Measurements::external_work, &Measurements::mass_loss})
    go_back(before.*member, after.*member);
  for (std::size_t b = 0; b < after.bodies.size(); ++b) {
    go_back(before.bodies[b].displacement, after.bodies[b].displacement);
    go_back(before.bodies[b].velocity, after.bodies[b].velocity);
  }
  for (std::size_t n = 0; n < after.tracker_displacements.size(); ++n)
    go_back(before.tracker_displacements[n], after.tracker_displacements[n]);
  after.time = before.time + elapsed;
  return after;
}

}  // namespace

template <int D>
Observer<D>::Observer(const Case& spec, System<D>& system) : spec_(spec), system_(system) {
  if (system.solid) {
    for (const Probe& tracker : spec.trackers) {
      tracked_nodes_.push_back(nearest_node(system.solid->nodes(), tracker.at));
    }
  }
  if (spec.gas) place_probes(*spec.gas);
  if (system.exposure != nullptr) empirical_probes_ = probes_on_curves(spec);
  const Measurements first = read();
  first_balance_ = energy_balance(first);
  // A body that has settled under its weight may only stay at rest. Its rounding errors then need a
  // scale.
  first_energy_ = first.solid_kinetic_energy + 1e-4 * abs(first.solid_internal_energy);
  if (system.solid && system.exposure != nullptr) {
    // Loads that cancel leave only rounding errors. Their scale is the energy at 1 µm/s.
    const std::vector<double>& masses = system.solid->nodes().mass;
    first_energy_ += 0.5e-12 * sum_over_ranks(std::accumulate(masses.begin(), masses.end(), 0.0));
  }
  if (spec.gas) {
    // Gas at rest has no blast energy, but its rounding errors need a scale too.
    constexpr double least_share = 1e-3;
    ambient_energy_ = ambient_energy<D>(*spec.gas) * system.gas->open_share();
    most_gas_energy_ = max(abs(first.gas.energy - ambient_energy_), least_share * first.gas.energy);
    first_energy_ += most_gas_energy_;
  }
  record(first);
  balance_structure();
}

template <int D>
void Observer<D>::place_probes(const GasSpec& gas) {
  for (const Probe& gauge : spec_.gauges) {
    places_.push_back(gauge.at);
    gauges_.emplace_back(ambient_state<D>(gas, gauge.at)[0]);
  }
  std::vector<Point> normals(places_.size());
  for (const LoadPanel& panel : spec_.panels) {
    const std::vector<Point> points = points_on(panel, finest_width(gas, D));
    places_.insert(places_.end(), points.begin(), points.end());
    normals.resize(places_.size(), panel.normal);
    panel_places_.push_back({points.size(), ambient_state<D>(gas, panel.center)[0]});
    panels_.emplace_back(panel_places_.back().ambient_pressure);
  }
  if (system_.loading) system_.loading->attach_probes(places_, normals);
}

template <int D>
void Observer<D>::read_solid(const SolidSolver<D>& solid, Measurements& now) const {
  const bool is_loaded = system_.loading && system_.time <= system_.gas_end();
  BodyTotals all;
  for (std::size_t b = 0; b < spec_.bodies.size(); ++b) {
    const BodyTotals body = body_totals(solid, solid.nodes().bodies[b]);
    if (!std::isfinite(body.kinetic_energy)) {
      throw SimulationError(fmt::format("the motion of body '{}' is no longer finite, near {}",
                                        spec_.bodies[b].name,
                                        describe_position(most_compressed_place(solid), D)));
    }
    if (!spec_.bodies[b].fixed) all += body;
    now.bodies.push_back({(1 / body.mass) * body.moment, (1 / body.mass) * body.momentum,
                          is_loaded ? system_.loading->force_on(b) : Point{}});
  }
  now.solid_kinetic_energy = all.kinetic_energy + solid.spin_energy();
  const SolidEnergies energies = solid.energies();
  now.hourglass_energy = energies.hourglass;
  now.solid_internal_energy = energies.internal;
  now.external_work = energies.external_work;
  now.mass_loss = all.mass > 0 ? all.lost_mass / all.mass : 0;
  now.broken_bonds = solid.broken_links();
  for (const int node : tracked_nodes_) {
    now.tracker_displacements.push_back(
        node < 0 ? Point{} : resized<3>(solid.nodes().displacement.template vec<D>(node)));
  }
  if (!tracked_nodes_.empty())
    now.tracker_displacements = sum_each_over_ranks(std::move(now.tracker_displacements));
}

template <int D>
void Observer<D>::take_samples(std::vector<GasSample> samples, Measurements& row) const {
  std::size_t next = spec_.gauges.size();
  row.panels.clear();
  for (const auto& [count, ambient] : panel_places_) {
    double sum = 0;
    for (const std::size_t end = next + count; next < end; ++next)
      sum += samples[next].pressure - ambient;
    row.panels.push_back(sum / static_cast<double>(count));
  }
  samples.resize(spec_.gauges.size());
  row.gauges = std::move(samples);
}

template <int D>
void Observer<D>::read_curves(Measurements& row) const {
  if (!empirical_probes_) return;
  row.gauges.resize(spec_.gauges.size());
  row.panels.resize(spec_.panels.size());
  std::size_t probe = 0;
  for (GasSample& gauge : row.gauges) gauge = empirical_probes_->air(probe++, row.time);
  for (double& panel : row.panels) panel = empirical_probes_->overpressure(probe++, row.time);
}

template <int D>
std::vector<GasSample> Observer<D>::sample_places() {
  std::vector<Point> places = places_;
  if (system_.time > system_.gas_end()) {
    std::vector<GasSample> samples(places.size());
    std::ranges::transform(places, samples.begin(), [&](const Point& place) {
      const auto air = ambient_state<D>(*spec_.gas, place);
      return GasSample{air[0], air[0] / (spec_.gas->gas_constant * air[D + 1]), air[D + 1], {}};
    });
    return samples;
  }
  if (system_.loading) system_.loading->carry_probes(places);
  system_.gas->watch(places);
  return system_.gas->sample(places);
}

template <int D>
Measurements Observer<D>::read() {
  Measurements now;
  now.time = system_.time;
  if (system_.gas) {
    now.gas = system_.gas->totals();
    if (!places_.empty()) take_samples(sample_places(), now);
  }
  read_curves(now);
  if (system_.solid) {
    read_solid(*system_.solid, now);
    now.reactions = system_.solid->take_reactions();
  }
  if (system_.loading) loading_energy_ = system_.loading->energy();
  now.coupling_dissipation = loading_energy_.dissipation;
  return now;
}

template <int D>
void Observer<D>::find_energy_error(Measurements& now) {
  const double gain = energy_balance(now) - first_balance_;
  if (!std::isfinite(gain)) throw SimulationError("the total energy is no longer finite");
  most_work_ = max(most_work_, abs(now.external_work) + now.gas.afterburn_energy);
  most_inflow_ = max(most_inflow_, abs(now.gas.energy_inflow));
  // The solid's energy at whole steps is overstated by a known amount, which is not an error.
  const double overstated =
      system_.solid && gain > abs(worst_gain_) ? system_.solid->energy_overstated(solid_step()) : 0;
  const double true_gain = gain - std::clamp(gain, 0.0, overstated);
  if (abs(true_gain) > abs(worst_gain_)) worst_gain_ = true_gain;
  most_gas_energy_ = max(most_gas_energy_, abs(now.gas.energy - ambient_energy_));
  least_dissipation_ = min(least_dissipation_, -loading_energy_.excess);
  now.energy_error = share_of_energy(gain);
}

template <int D>
double Observer<D>::share_of_energy(double energy) const {
  const double in_play = first_energy_ + most_work_ + most_inflow_;
  return in_play > 0 ? energy / in_play : 0;
}

template <int D>
std::vector<std::string> Observer<D>::failed_checks() const {
  constexpr double tolerable = 0.05;
  std::vector<std::string> causes;
  if (const double error = share_of_energy(worst_gain_); abs(error) > tolerable) {
    causes.push_back(
        fmt::format("the energy balance is off by {:.3g}% at its worst, so the results are not "
                    "valid. Use a finer spacing, or a shorter time.step",
                    100 * error));
  }
  if (const double error = structure_.worst_error(); causes.empty() && abs(error) > tolerable) {
    causes.push_back(fmt::format(
        "the energy balance of the bodies is off by {:.3g}% of what they were given, so "
        "the results are not valid. Use a finer spacing, or a shorter time.step",
        100 * error));
  }
  // A heavy body in flight has so much energy that it would hide any error in the gas's energy.
  if (-least_dissipation_ > tolerable * most_gas_energy_) {
    causes.push_back(
        fmt::format("the coupling has made {:.3g} J, where the gas has {:.3g} J in play, so the "
                    "results are not valid. Use a finer gas spacing, or another coupling.method",
                    -least_dissipation_, most_gas_energy_));
  }
  return causes;
}

template <int D>
void Observer<D>::record(Measurements now) {
  find_energy_error(now);
  for (std::size_t g = 0; g < gauges_.size(); ++g) gauges_[g].add(now.time, now.gauges[g].pressure);
  for (std::size_t n = 0; n < panels_.size(); ++n)
    panels_[n].add(now.time, panel_places_[n].ambient_pressure + now.panels[n]);
  latest_ = std::move(now);
}

template <int D>
void Observer<D>::measure() {
  const Measurements before = latest_;
  Measurements now = read();
  within_step_.clear();
  std::vector<GasReading> of_curves;
  if (empirical_probes_) {
    for (const double time : empirical_probes_->rows_between(before.time, now.time))
      of_curves.push_back({time - before.time, {}});
  }
  const bool with_gas = system_.gas && now.time <= system_.gas_end();
  for (const GasReading& reading :
       with_gas ? system_.gas->readings() : std::span<const GasReading>(of_curves)) {
    Measurements row = part_way(before, now, reading.time);
    if (with_gas) take_samples(reading.samples, row);
    read_curves(row);
    record(std::move(row));
    within_step_.push_back(latest_);
  }
  record(std::move(now));
  balance_structure();
}

template <int D>
void Observer<D>::balance_structure() {
  const std::optional<double>& work = loading_energy_.work_on_bodies;
  if (work) structure_.add(latest_, *work, *system_.solid, solid_step());
}

template <int D>
std::vector<GaugeSummary> Observer<D>::gauge_summaries() const {
  if (empirical_probes_)
    return summaries_of(*empirical_probes_, 0, spec_.gauges.size(), latest_.time);
  return summaries_of(gauges_);
}

template <int D>
std::vector<GaugeSummary> Observer<D>::panel_summaries() const {
  if (empirical_probes_)
    return summaries_of(*empirical_probes_, spec_.gauges.size(), spec_.panels.size(), latest_.time);
  return summaries_of(panels_);
}

template <int D>
void Observer<D>::serialize(const Archive& archive) {
  archive.value("first_balance", first_balance_);
  archive.value("first_energy", first_energy_);
  archive.value("most_work", most_work_);
  archive.value("most_inflow", most_inflow_);
  structure_.serialize(archive, archive.version() > 3);
  if (archive.version() > 1) {
    archive.value("worst_gain", worst_gain_);
    archive.value("least_dissipation", least_dissipation_);
    archive.value("most_gas_energy", most_gas_energy_);
  }
  for (std::size_t g = 0; g < gauges_.size(); ++g)
    gauges_[g].serialize(archive, "gauges/" + std::to_string(g));
  for (std::size_t n = 0; n < panels_.size(); ++n)
    panels_[n].serialize(archive, "panels/" + std::to_string(n));
  std::vector<Point> reactions = latest_.reactions;
  if (archive.version() > 2) archive.list("reactions", {{"force", 3}}, reactions);
  if (!archive.reading()) return;
  archive.require(reactions.size() == latest_.reactions.size(), "reactions");
  latest_ = read();
  latest_.reactions = reactions;
  find_energy_error(latest_);
}

template class Observer<2>;
template class Observer<3>;

}  // namespace shardwave
