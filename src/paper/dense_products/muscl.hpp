/// MUSCL reconstruction of the primitive variables (van Leer, J. Comput. Phys. 32, 1979).
#pragma once

#include "gas/equations/slope_limiters.hpp"
#include "paper/dense_products/mixed_primitive.hpp"

namespace shardwave {

/// The state of `own` at its face with `next`.
inline MixedPrimitive state_at_face(const MixedPrimitive& previous, const MixedPrimitive& own,
                                    const MixedPrimitive& next) {
  const auto carry = [](double before, double value, double after) {
    return value + 0.5 * limited_difference(value - before, after - value);
  };
  const auto field = [&](double MixedPrimitive::*name) {
    return carry(previous.*name, own.*name, next.*name);
  };
  return {field(&MixedPrimitive::density),
          make_vec<3>([&](int k) {
            return carry(previous.velocity[k], own.velocity[k], next.velocity[k]);
          }),
          field(&MixedPrimitive::pressure),
          field(&MixedPrimitive::products_share),
          field(&MixedPrimitive::energy_per_pressure),
          own.stiffness};
}

}  // namespace shardwave
