/// The impulse of a contact with Coulomb friction, on the side that its normal points to.
#pragma once

#include "math/tensor.hpp"

namespace shardwave {

/// The speed that a unit of impulse along `direction` gives in that direction.
template <int D>
double inverse_mass_along(const Vec<double, D>& direction, const Vec<double, D>& inverse_mass) {
  return dot(direction, make_vec<D>([&](int k) { return inverse_mass[k] * direction[k]; }));
}

/// If constraints nearly block a node along the normal, an impulse would eject it sideways.
template <int D>
bool can_give_way(const Vec<double, D>& normal, const Vec<double, D>& inverse_mass) {
  constexpr double least_share = 0.01;
  const auto free = make_vec<D>([&](int k) { return inverse_mass[k] > 0 ? 1.0 : 0.0; });
  return dot(free, make_vec<D>([&](int k) { return square(normal[k]); })) >
         least_share * norm(free);
}

/// The impulse that stops the slip, limited to the magnitude `most`.
template <int D>
Vec<double, D> friction_impulse(const Vec<double, D>& normal, const Vec<double, D>& velocity,
                                const Vec<double, D>& inverse_mass, double most) {
  const Vec<double, D> slip = velocity - dot(velocity, normal) * normal;
  if (most == 0 || inverse_mass_along(slip, inverse_mass) <= 0) return {};
  return -min(dot(slip, slip) / inverse_mass_along(slip, inverse_mass), most / norm(slip)) * slip;
}

/// `velocity` is that side's velocity relative to the other, `inverse_mass` the sum for both, and
/// `room` the speed at which they may still close. The impulse is zero if they close no faster, or
/// if neither can move.
template <int D>
Vec<double, D> contact_impulse(const Vec<double, D>& normal, const Vec<double, D>& velocity,
                               const Vec<double, D>& inverse_mass, double room, double friction) {
  const double closing = -dot(velocity, normal);
  if (closing <= room || !can_give_way(normal, inverse_mass)) return {};
  const double push = (closing - room) / inverse_mass_along(normal, inverse_mass);
  return push * normal + friction_impulse(normal, velocity, inverse_mass, friction * push);
}

}  // namespace shardwave
