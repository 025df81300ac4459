/// Advances a system by one step: it calls the gas, the loading and the solid in turn. None of the
/// three calls another's step.
#pragma once

#include "simulation/system.hpp"

namespace shardwave {

template <int D>
class BodyRecords;

/// All members are collective.
template <int D>
class Stepper {
 public:
  /// Both arguments must outlive it. `records` is updated every few solid steps, and may be null.
  explicit Stepper(System<D>& system, BodyRecords<D>* records = nullptr)
      : system_(system), records_(records) {}

  /// A step is these two, in order. After an error in the first, the system is unchanged.
  void choose_step();
  void take_step();

 private:
  void step_together(GasSolver& gas, Loading& loading, SolidSolver<D>& solid);
  /// Takes the solid through `duration`, in as many steps as it needs.
  void advance_solid(SolidSolver<D>& solid, double duration);
  void take_solid_step(SolidSolver<D>& solid, double dt);

  System<D>& system_;
  BodyRecords<D>* records_;
  double dt_ = 0;
  /// The system's loading if it can act on the bodies during this step, and otherwise null.
  Loading* loading_ = nullptr;
};

}  // namespace shardwave
