/// The bodies in motion: nodes, the parts that act on them, and the order of a step.
#pragma once

#include <memory>
#include <vector>

#include "solid/connections/connections.hpp"
#include "solid/interfaces.hpp"
#include "solid/surface.hpp"
#include "solid/time_scheme.hpp"

namespace shardwave {

/// Everything that acts on the nodes. The parts in each list act in their order.
template <int D>
struct SolidParts {
  std::vector<std::unique_ptr<Elements<D>>> elements;
  std::unique_ptr<Connections<D>> connections;
  std::vector<std::unique_ptr<Contact<D>>> contacts;
  std::vector<std::unique_ptr<AppliedLoad<D>>> loads;
};

template <int D>
class SolidSolver {
 public:
  /// Collective.
  SolidSolver(Nodes<D> nodes, SolidParts<D> parts, const TimeScheme& scheme,
              std::shared_ptr<const Surface<D>> surface);

  /// The automatic step, and the largest that a user may fix for the present state. Both are
  /// infinite if every body is fixed.
  double stable_step() const;
  double step_limit() const;
  /// The automatic step as the highest frequency alone would set it, ignoring the nodes' speed.
  double vibration_step() const;
  Vibration fastest_vibration() const;
  /// Whether the automatic step is set by how far nodes travel, and not by vibration.
  bool travel_sets_the_step() const;

  /// A step has two halves. Between them the nodes hold mid-step velocities, and may take impulses.
  void begin_step(double dt);
  void finish_step();
  void step(double dt) {
    begin_step(dt);
    finish_step();
  }

  /// Call this if a background grid dictates the nodes' velocities. They then keep their mid-step
  /// velocity between steps. The grid has no fine modes, so steps may be `step_gain` times longer.
  void ride_on_grid(double step_gain) {
    late_share_ = 0;
    step_gain_ = step_gain;
  }

  /// True until anything has moved, if no load or constraint will move it.
  bool at_rest() const { return at_rest_; }

  /// Takes a step of dynamic relaxation under `load` alone. The solid's time does not advance.
  void relax(double dt, const NodeArray& load);

  /// Makes the present state that of time 0.
  void start_here(bool in_equilibrium);

  /// Advances the time in place of a step, while the solid is `at_rest` and takes no impulse.
  void wait(double dt) {
    time_ += dt;
    parts_.connections->accumulate_reactions(nodes_, dt);
  }

  /// See Connections::take_reactions.
  std::vector<Point> take_reactions() { return parts_.connections->take_reactions(nodes_); }

  /// Adds the work of supports against the impulses that the nodes took in the last `duration`.
  void record_impulses(std::span<const Vec<double, D>> impulses, double duration);

  Nodes<D>& nodes() { return nodes_; }
  const Nodes<D>& nodes() const { return nodes_; }

  const Surface<D>& surface() const { return *surface_; }

  const Connections<D>& connections() const { return *parts_.connections; }
  const std::vector<std::unique_ptr<Elements<D>>>& elements() const { return parts_.elements; }
  /// The time of the present state, and the length of the step that led to it.
  double time() const { return time_; }
  double last_step() const { return dt_; }

  std::int64_t broken_links() const;
  bool reports_cracks() const {
    return std::ranges::any_of(parts_.elements, &Elements<D>::reports_cracks);
  }

  /// See Elements::transverse_shear.
  Point transverse_shear(int patch) const {
    Point sum{};
    for (const auto& own : parts_.elements) sum += own->transverse_shear(patch);
    return sum;
  }

  /// The forces of the elements alone, on the primary nodes. This and the public members below are
  /// collective.
  NodeArray element_forces() const;

  /// The energies summed over all ranks, including the work of loads and supports.
  SolidEnergies energies() const;
  /// The work of loads, constraints and walls, in J.
  double external_work() const { return energies().external_work; }
  /// The work of stress, plus the energy that contact has dissipated, in J.
  double internal_energy() const { return energies().internal; }
  /// A bound on how much kinetic plus internal energy overstates the energy that steps of this
  /// length conserve. Central differences conserve ½ m v⁻·v⁺, of the velocities half a step before
  /// and after, which is less than ½ m v² by Δt² f² / 8 m. That difference is no real gain, and
  /// vanishes with the forces. The bound is capped at the kinetic energy, which an unstable mode
  /// hardly has at whole steps, so it cannot hide an instability.
  double energy_overstated(double step) const;
  /// The kinetic energy of rotations and slips. That of a prescribed spin is left out.
  double spin_energy() const;
  Diagnostics diagnostics() const;

  void serialize(const Archive& parent);

 private:
  template <class Visit>
  void for_each_part(const Visit& visit) const;
  void add_impulses(double dt);
  /// Adds the forces of elements and connections.
  void add_internal_forces(double dt);
  void advance_centrally();
  void advance_in_passes();
  bool anything_moves() const;
  void follow_rates();

  Nodes<D> nodes_;
  SolidParts<D> parts_;
  std::shared_ptr<const Surface<D>> surface_;

  TimeScheme scheme_;
  /// For generalized-α: u at α_f, and m Δa.
  NodeArray trial_;
  NodeArray change_;
  bool at_rest_;
  /// The share of a step's acceleration that is applied at its end.
  double late_share_ = 0.5;
  double step_gain_ = 1;
  /// The automatic step is set by the highest frequency, and by the highest speed of a node in
  /// spacings per second.
  double frequency_ = 0;
  double travel_rate_ = 0;
  double time_ = 0;
  double dt_ = 0;
};

}  // namespace shardwave
