/// Measures a system after each step. Every energy is measured on its own; none is a remainder.
#pragma once

#include <vector>

#include "loading/empirical/empirical_probes.hpp"
#include "simulation/gauge_record.hpp"
#include "simulation/structure_balance.hpp"
#include "simulation/system.hpp"

namespace shardwave {

template <int D>
class Observer {
 public:
  /// Takes the measurements at time 0. Both arguments must outlive it.
  Observer(const Case& spec, System<D>& system);

  /// Collective. Throws SimulationError, and keeps the last measurements, if the new ones are not
  /// finite.
  void measure();

  const Measurements& latest() const { return latest_; }
  std::vector<GaugeSummary> gauge_summaries() const;
  std::vector<GaugeSummary> panel_summaries() const;
  std::span<const Measurements> within_step() const { return within_step_; }

  /// The reasons, if any, why the run so far cannot be trusted.
  std::vector<std::string> failed_checks() const;

  /// The system must be restored before this is.
  void serialize(const Archive& archive);

 private:
  void place_probes(const GasSpec& gas);
  Measurements read();
  /// Samples the gas at the gauges and panels, and tells it where those now are.
  std::vector<GasSample> sample_places();
  void read_solid(const SolidSolver<D>& solid, Measurements& now) const;
  void find_energy_error(Measurements& now);
  double share_of_energy(double energy) const;
  void take_samples(std::vector<GasSample> samples, Measurements& row) const;
  void read_curves(Measurements& row) const;
  void record(Measurements now);
  /// Updates the energy balance of the bodies alone, at the end of a step.
  void balance_structure();
  double solid_step() const { return spec_.time.step.value_or(system_.solid->stable_step()); }

  const Case& spec_;
  System<D>& system_;
  /// The node of each tracker, or −1 if another rank has it.
  std::vector<int> tracked_nodes_;
  /// The points of the gauges, followed by those of each panel.
  std::vector<Point> places_;
  struct PanelPlaces {
    std::size_t count;
    double ambient_pressure;
  };
  std::vector<PanelPlaces> panel_places_;
  std::vector<GaugeRecord> gauges_;
  std::vector<GaugeRecord> panels_;
  /// In a run with no gas, this has the histories of the gauges and then of the panels, and
  /// `gauges_` and `panels_` are empty.
  std::optional<EmpiricalProbes> empirical_probes_;
  std::vector<Measurements> within_step_;
  Measurements latest_;
  LoadingEnergy loading_energy_;
  StructureBalance structure_;
  double first_balance_ = 0;
  /// The energy in play, which scales the energy error, is the sum of these three.
  double first_energy_ = 0;
  double most_work_ = 0;
  double most_inflow_ = 0;
  double worst_gain_ = 0;
  double least_dissipation_ = 0;
  double ambient_energy_ = 0;
  /// The most energy that the gas has had beyond the ambient energy.
  double most_gas_energy_ = 0;
};

}  // namespace shardwave
