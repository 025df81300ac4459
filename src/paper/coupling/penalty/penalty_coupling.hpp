/// The paper's weak coupling, (21): a penalty on the slip between gas and solid, solved implicitly.
#pragma once

#include <vector>

#include "paper/coupling/volume/volume_coupling.hpp"

namespace shardwave {

template <int D>
class PenaltyCoupling : public VolumeCoupling<D> {
 public:
  /// Unless the case says otherwise, all of β damps fine scales.
  PenaltyCoupling(const CouplingSpec& spec, GridGas<D>& gas, SolidSolver<D>& solid)
      : PenaltyCoupling(spec, gas, solid, spec.fine_scale_damping.value_or(spec.beta)) {}

  void begin_step(double dt) override;
  void finish_exchange(double dt) override;

 protected:
  using Base = VolumeCoupling<D>;
  using Base::exchange_;
  using Base::gas_;
  using Base::penalties_;
  using Base::solid_;
  using Base::strength_;
  using Base::transfer_;

  PenaltyCoupling(const CouplingSpec& spec, GridGas<D>& gas, SolidSolver<D>& solid, double damping);

  void block_fluxes() final;

 private:
  CouplingSpec spec_;
  double ambient_impedance_;
  /// The penalty C V of each undamaged node at β = 1.
  std::vector<double> intact_strength_;
};

}  // namespace shardwave
