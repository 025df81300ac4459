#include "simulation/stepper.hpp"

#include "simulation/charge_watch.hpp"
#include "simulation/records/body_records.hpp"
#include "simulation/step_control.hpp"
#include "simulation/stopwatch.hpp"

namespace shardwave {

template <int D>
void Stepper<D>::choose_step() {
  dt_ = choose_step_length(system_);
  // A radial blast has touched no body, so gas and bodies that are otherwise at rest stay so.
  const bool all_at_rest =
      system_.gas && system_.solid && system_.gas->only_blasts_move() && system_.solid->at_rest();
  loading_ = system_.gas_has_ended() || all_at_rest ? nullptr : system_.loading.get();
}

template <int D>
void Stepper<D>::take_step() {
  GasSolver* gas = system_.gas_has_ended() ? nullptr : system_.gas.get();
  SolidSolver<D>* solid = system_.solid ? &*system_.solid : nullptr;
  if (gas != nullptr && solid != nullptr && loading_ != nullptr) {
    step_together(*gas, *loading_, *solid);
  } else {
    if (gas != nullptr) timed(system_.seconds.gas, [&] { gas->step(dt_); });
    if (solid != nullptr) advance_solid(*solid, dt_);
  }
  if (gas != nullptr) system_.gas_steps += 1 + std::ssize(gas->readings());
  if (gas != nullptr && gas->blasts_are_radial()) {
    timed(system_.seconds.gas,
          [&] { system_.blast_step = watch_blasts(system_.spec, *gas, solid); });
  }
  const double stop = next_stop(system_);
  system_.time = dt_ == stop - system_.time ? stop : system_.time + dt_;
}

template <int D>
void Stepper<D>::step_together(GasSolver& gas, Loading& loading, SolidSolver<D>& solid) {
  WallSeconds& seconds = system_.seconds;
  const bool solid_first = loading.solid_steps_first();
  timed(seconds.coupling, [&] { loading.begin_step(dt_); });
  if (solid_first) advance_solid(solid, dt_);
  timed(seconds.coupling, [&] { loading.load_gas(dt_); });
  timed(seconds.gas, [&] { gas.begin_step(dt_); });
  while (const auto substep = timed(seconds.gas, [&] { return gas.take_substep(); })) {
    const double dt = *substep;
    timed(seconds.coupling, [&] { loading.read_gas(dt); });
    if (!solid_first) advance_solid(solid, dt);
    timed(seconds.coupling, [&] { loading.finish_exchange(dt); });
    timed(seconds.gas, [&] { gas.finish_substep(); });
  }
}

template <int D>
void Stepper<D>::advance_solid(SolidSolver<D>& solid, double duration) {
  const bool stays_at_rest = system_.loading && solid.at_rest() &&
                             (loading_ == nullptr || !loading_->acts(system_.time, duration));
  if (stays_at_rest) return solid.wait(duration);
  if (!subcycles(system_) || system_.spec.time.step) return take_solid_step(solid, duration);
  // The steps are equal. The remaining time is redivided only if they exceed the stability limit.
  while (duration > 0) {
    const double stable = checked_solid_step(system_.spec, solid, system_.first_solid_step);
    auto steps = static_cast<std::int64_t>(max(std::ceil(duration / stable), 1));
    const double dt = duration / static_cast<double>(steps);
    do {
      take_solid_step(solid, dt);
    } while (--steps > 0 && dt <= solid.step_limit());
    duration = static_cast<double>(steps) * dt;
  }
}

template <int D>
void Stepper<D>::take_solid_step(SolidSolver<D>& solid, double dt) {
  // A member's own vibration takes hundreds of steps, so every fourth step shows its peaks.
  constexpr int record_interval = 4;
  WallSeconds& seconds = system_.seconds;
  timed(seconds.solid, [&] { solid.begin_step(dt); });
  if (loading_ != nullptr) timed(seconds.coupling, [&] { loading_->push_solid(system_.time, dt); });
  timed(seconds.solid, [&] { solid.finish_step(); });
  if (++system_.solid_steps % record_interval != 0 || records_ == nullptr) return;
  records_->measure_forces();
  if (subcycles(system_)) records_->measure_motion(solid.time());
}

template class Stepper<2>;
template class Stepper<3>;

}  // namespace shardwave
