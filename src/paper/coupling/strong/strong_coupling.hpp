/// The paper's strong coupling, (20): the nodes move with the gas's velocity field.
#pragma once

#include <vector>

#include "paper/coupling/volume/volume_coupling.hpp"

namespace shardwave {

template <int D>
class StrongCoupling final : public VolumeCoupling<D> {
 public:
  StrongCoupling(const CouplingSpec& spec, GridGas<D>& gas, SolidSolver<D>& solid);

  void begin_step(double dt) override;

 private:
  using Base = VolumeCoupling<D>;
  using Base::exchange_;
  using Base::gas_;
  using Base::penalties_;
  using Base::point_volume;
  using Base::solid_;
  using Base::strength_;
  using Base::transfer_;
  using typename Base::Vector;

  void block_fluxes() override;
  /// Takes out the gas that the solid displaces.
  void correct_gas() override;
  double solid_fraction(int point) const;

  double ambient_pressure_;
  double grid_step_gain_;
  std::vector<double> start_pressure_;
};

}  // namespace shardwave
