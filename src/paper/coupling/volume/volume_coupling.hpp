/// The base of the methods that couple through the volume of the bodies.
///
/// The gas steps first, held to its present acceleration by the solid's resistance and by the last
/// step's force. The momentum that it gains apart from that penalty is its force on the control
/// points. The solid's steps then move those points and the nodes together, and the gas is
/// corrected to the result.
#pragma once

#include <limits>
#include <vector>

#include "loading/loading.hpp"
#include "model/case.hpp"
#include "paper/coupling/volume/exchange.hpp"
#include "paper/scheme/grid_gas.hpp"
#include "solid/solid_solver.hpp"

namespace shardwave {

template <int D>
class VolumeCoupling : public Loading {
 public:
  bool solid_steps_first() const final { return exchange_.law.solid_steps_first; }
  double step_limit() const final { return step_limit_; }
  void begin_step(double dt) override;
  void load_gas(double dt) override;
  void read_gas(double dt) override;
  bool acts(double time, double dt) const override;
  void push_solid(double /*time*/, double dt) final {
    exchange_.apply(transfer_, solid_.nodes(), dt);
  }
  void finish_exchange(double dt) override;
  LoadingEnergy energy() const final {
    return {
        exchange_.dissipation, exchange_.dissipation - sum_over_ranks(exchange_.energy_taken), {}};
  }
  const Point& force_on(std::size_t body) const final { return body_force_[body]; }
  void serialize(const Archive& parent) final;

 protected:
  using Vector = Vec<double, D>;

  /// `gas` and `solid` must outlive it. `begin_step` must be called before anything else.
  VolumeCoupling(GridGas<D>& gas, SolidSolver<D>& solid, const SlipLaw& law);

  /// Sets each penalty's flux blocking.
  virtual void block_fluxes() = 0;

  /// May change the mass and force that `read_gas` has found, before other ranks get them.
  virtual void correct_gas() {}

  /// The solid's part of `finish_exchange`.
  void account_for_impulses(double dt);

  double point_volume(int point) const { return gas_.grid.volume(penalties_[point].point); }

  GridGas<D>& gas_;
  SolidSolver<D>& solid_;
  /// The strength of each node; see Exchange::begin.
  std::vector<double> strength_;
  Transfer<D> transfer_;
  Exchange<D> exchange_;
  /// These two have an entry for each of this rank's control points. A penalty's force and the
  /// acceleration carry over to the next step.
  std::vector<PointPenalty<D>> penalties_;
  std::vector<Vector> acceleration_;
  double step_limit_ = std::numeric_limits<double>::infinity();

 private:
  /// The force and the distance travelled at a control point in the gas's own step.
  struct GasStep {
    Vector force;
    Vector travel;
  };

  void follow_renumbering();
  void share_gas();

  std::vector<GasStep> gas_steps_;
  std::vector<Point> body_force_;
};

}  // namespace shardwave
