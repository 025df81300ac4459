/// Quantities derived from each body's internal forces: the resistance of concrete shells, the
/// section forces of beams, and the body's own energy balance.
#pragma once

#include "simulation/records/resistance_watch.hpp"
#include "simulation/records/support_shears.hpp"

namespace shardwave {

/// Its members are collective.
template <int D>
class ForceRecord {
 public:
  /// Construct it at time 0. `solid` and `supports` must outlive it.
  ForceRecord(const WatchedSolid<D>& solid, const SupportRecord<D>& supports);

  /// Call this after the supports have changed.
  void revise() { resistances_.revise(); }

  /// Call this after a step of the solid.
  void measure();

  void add_to(int body, BodyRecord& record) const;

  void serialize(const Archive& archive);
  SupportShears<D>& support_shears() { return support_shears_; }

 private:
  struct Sums {
    /// A beam's smoothed axial compression and two shear forces, and their peaks, in N.
    Point section_forces{};
    Point peak_section_forces{};
    /// Σ f² / m at the last measurement.
    double squared_force = 0;
    double energy_error = 0;
    double worst_energy_error = 0;
    double most_energy = 0;
    double most_kinetic_energy = 0;
  };

  void measure_beam(int body, const NodeArray& force, double elapsed);
  void measure_energy(int body, const NodeArray* force);

  const WatchedSolid<D>& solid_;
  ResistanceWatch<D> resistances_;
  SupportShears<D> support_shears_;
  /// Whether any body has a resistance or section forces.
  bool has_members_ = false;
  std::vector<Sums> sums_;
  double last_time_ = 0;
  std::int64_t count_ = 0;
};

}  // namespace shardwave
