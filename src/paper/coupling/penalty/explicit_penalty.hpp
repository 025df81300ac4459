/// The explicit penalty of the paper: the solid steps first, and the gas then feels the reaction.
#pragma once

#include "paper/coupling/penalty/penalty_coupling.hpp"

namespace shardwave {

/// `Method` is a PenaltyCoupling.
template <template <int> class Method, int D>
class ExplicitPenalty final : public Method<D> {
 public:
  ExplicitPenalty(const CouplingSpec& spec, GridGas<D>& gas, SolidSolver<D>& solid)
      : Method<D>(spec, gas, solid) {
    this->exchange_.law.gain = forward_euler;
    this->exchange_.law.solid_steps_first = true;
  }

  void begin_step(double dt) override {
    Method<D>::begin_step(dt);
    double rate = 0;
    for (int point = 0; point < std::ssize(this->penalties_); ++point) {
      rate = max(rate, this->exchange_.closing_rate(point));
    }
    this->step_limit_ = 2 / max_over_ranks(rate);
  }

  void load_gas(double dt) override {
    this->block_fluxes();
    parallel_for_each(std::ssize(this->penalties_), [&](int point) {
      this->penalties_[point].force = (1 / dt) * this->exchange_.gas[point].impulse;
    });
    this->gas_.penalties = this->penalties_;
  }

  /// The solid steps before the gas has shown whether it will act.
  bool acts(double /*time*/, double /*dt*/) const override { return true; }

  /// The solid has taken its step already.
  void read_gas(double /*dt*/) override {}

  void finish_exchange(double dt) override { this->account_for_impulses(dt); }

 private:
  static double forward_euler(double beta, double strength, double /*inverse_mass*/, double dt) {
    return beta * strength * dt;
  }
};

}  // namespace shardwave
