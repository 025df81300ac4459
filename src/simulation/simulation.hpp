/// A running case. It is the only interface between the physics and everything that reads or writes
/// files.
///
/// On several ranks, all make the same calls in the same order, and get the same answers unless a
/// comment says otherwise. `size`, `time`, `finished` and `measurements` do not communicate.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "model/body_loads.hpp"
#include "model/case.hpp"
#include "model/records.hpp"
#include "model/state.hpp"
#include "simulation/stage.hpp"

namespace shardwave {

class Simulation {
 public:
  /// Sets the case up at time 0. Throws InputError, before it takes much memory, if it cannot run.
  static std::unique_ptr<Simulation> create(const Case& spec);

  /// Resumes from a state that `save` wrote for this case, whose end time may have changed.
  static std::unique_ptr<Simulation> resume(const Case& spec, StateReader& state);

  Simulation() = default;
  /// It cannot be copied, because its stages refer to it.
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;
  virtual ~Simulation() = default;

  virtual RunSize size() const = 0;
  virtual double time() const = 0;
  virtual bool finished() const = 0;

  /// The stages of a step. They stay valid as long as the simulation does.
  virtual const Stages& stages() const = 0;

  /// Takes one gas step with the solid steps in it; with no gas, one solid step. The last step
  /// ends on the end time, if the case gives one. After a SimulationError, `time`, `measurements`
  /// and `summary` still describe the last whole step, and the fields may not be finite.
  void step() {
    for (const Stage& stage : stages()) stage.run();
  }

  virtual const Measurements& measurements() const = 0;
  /// The measurements within the last step, if the gas's finer cells took several substeps in it.
  virtual std::span<const Measurements> measurements_within_step() const { return {}; }
  virtual RunSummary summary() const = 0;
  virtual RunRecords records() const { return {}; }
  /// The blast's loads on the bodies' faces so far. Only the first rank gets them, and the result
  /// is unset if none are recorded.
  virtual std::optional<BodyLoads> body_loads() const { return std::nullopt; }
  /// On several ranks, each gets a contiguous share of the points and of the nodes, in rank order.
  virtual Frame frame() const = 0;
  /// The case must have gas.
  virtual GasSample sample_gas(const Point& point) const = 0;
  /// The fragments, heaviest first. On several ranks, each gets a contiguous share of the list.
  virtual std::vector<Fragment> fragments() const = 0;

  /// Call this between steps. It changes no bit of the steps that follow.
  virtual void save(StateWriter& state) const = 0;
};

}  // namespace shardwave
