/// The energy balance of the bodies alone. A blast holds so much more energy than they take from it
/// that it would hide any error of theirs in the balance of the whole.
#pragma once

#include "model/results.hpp"
#include "parallel/archive.hpp"
#include "solid/solid_solver.hpp"

namespace shardwave {

class StructureBalance {
 public:
  /// Collective, at the end of each step from time 0 on. `gas_work` is what the gas has done on the
  /// bodies, and `step` is their own time step.
  template <int D>
  void add(const Measurements& now, double gas_work, const SolidSolver<D>& solid, double step) {
    const double energy = now.solid_kinetic_energy + now.solid_internal_energy;
    if (now.time == 0) {
      first_energy_ = energy;
      // Unloaded bodies have only rounding errors, so the scale includes their energy at 1 mm/s.
      double mass = 0;
      for (const double own : solid.nodes().mass) mass += own;
      in_play_ = now.solid_kinetic_energy + 0.5e-6 * sum_over_ranks(mass);
    }
    if (in_play_ == 0) return;
    most_work_ = max(most_work_, abs(gas_work) + abs(now.external_work));
    double gain = energy - first_energy_ - gas_work - now.external_work;
    if (gain > abs(worst_gain_)) gain -= min(gain, solid.energy_overstated(step));
    if (abs(gain) > abs(worst_gain_)) worst_gain_ = gain;
  }

  /// The largest energy error, as a share of the energy that the bodies have been given. It is 0 in
  /// a run that was not recorded from time 0.
  double worst_error() const { return in_play_ > 0 ? worst_gain_ / (in_play_ + most_work_) : 0; }

  void serialize(const Archive& archive, bool saved) {
    if (!saved) {
      *this = {};
      return;
    }
    archive.value("structure/first_energy", first_energy_);
    archive.value("structure/in_play", in_play_);
    archive.value("structure/most_work", most_work_);
    archive.value("structure/worst_gain", worst_gain_);
  }

 private:
  double first_energy_ = 0;
  double in_play_ = 0;
  double most_work_ = 0;
  double worst_gain_ = 0;
};

}  // namespace shardwave
