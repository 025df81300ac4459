/// The Riemann problem of Lagrangian gas dynamics, with a shock impedance that is linear in the
/// jump of velocity (Dukowicz, J. Comput. Phys. 61, 1985).
#pragma once

#include "math/real.hpp"

namespace shardwave {

struct AcousticState {
  double density;
  double sound_speed;
  double pressure;
  double velocity;
};

/// The pressure p* and the velocity u* at the contact.
struct ContactState {
  double pressure;
  double velocity;
};

SHARDWAVE_INLINE ContactState acoustic_riemann(double gamma, const AcousticState& left,
                                               const AcousticState& right) {
  // A shock outruns sound by (γ + 1)/2 of its jump in velocity, and each side takes about half.
  const double shock_slope = (gamma + 1) / 4;
  const double closing = left.velocity - right.velocity;
  const auto impedance = [&](const AcousticState& side) {
    return side.density * (side.sound_speed + shock_slope * max(closing, 0));
  };
  const double own = impedance(left);
  const double other = impedance(right);
  const double gain = (left.pressure - right.pressure - other * closing) / (own + other);
  return {max(left.pressure - own * gain, 0), left.velocity + gain};
}

}  // namespace shardwave
