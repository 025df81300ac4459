/// The gas, the solid and the loading of a case, with the clock that they share.
#pragma once

#include <memory>
#include <optional>

#include "gas/gas_solver.hpp"
#include "loading/empirical/exposed_faces.hpp"
#include "loading/loading.hpp"
#include "model/walls.hpp"
#include "solid/solid_solver.hpp"

namespace shardwave {

template <int D>
struct System {
  /// Collective. Throws InputError. `case_spec` must outlive it. A system that is about to be
  /// `restored` from a saved state does not settle under gravity.
  explicit System(const Case& case_spec, const NodeDivision& division = {}, bool restored = false);
  System(const System&) = delete;
  System& operator=(const System&) = delete;

  void serialize(const Archive& archive);

  /// The time from which the bodies go on without the gas.
  double gas_end() const { return spec.gas ? min(spec.gas->end, gas_dropped_at) : HUGE_VAL; }
  bool gas_has_ended() const { return time >= gas_end(); }

  const Case& spec;
  /// A case may lack any of these three.
  std::unique_ptr<GasSolver> gas;
  std::optional<SolidSolver<D>> solid;
  std::unique_ptr<Loading> loading;
  /// The faces that the Kingery-Bulmash curves load. It is null with any other loading.
  const BlastExposure* exposure = nullptr;

  double time = 0;
  /// The number of steps that the gas's finest cells have taken.
  std::int64_t gas_steps = 0;
  std::int64_t solid_steps = 0;
  /// The number of steps that had to be shorter than the case fixes them.
  std::int64_t shortened_steps = 0;
  /// The stable steps at time 0, against which a collapse of the step is judged.
  double first_gas_step = 0;
  double first_solid_step = 0;
  /// The longest next step that the radial blasts allow.
  double blast_step = HUGE_VAL;
  /// The time at which an open-ended run found that the gas no longer mattered.
  double gas_dropped_at = HUGE_VAL;
  /// This is false if the bodies found no equilibrium under gravity.
  bool settled = true;
  WallSeconds seconds;

 private:
  void set_up_solid(const NodeDivision& division, bool restored);
  void set_up_loading();
  void check_fixed_step() const;
};

}  // namespace shardwave
