/// The fluxes of the dense products and of the splines' fallbacks, against the Euler flux.
#include <gtest/gtest.h>

#include "paper/dense_products/mixed_primitive.hpp"
#include "paper/fluxes/rusanov.hpp"

namespace shardwave {
namespace {

TEST(PaperFluxes, GiveTheEulerFluxBetweenEqualStatesAlongEveryAxis) {
  const Mixture mixture{IdealGas(1.4, 1, 0, 0.72)};
  for (const double speed : {-3.0, -0.4, 0.0, 0.7, 3.0}) {
    const auto gas = MixedPrimitive::of(
        mixture, resized<6>(mixture.air.conserved(1.3, Point{speed, 0.2, -0.5}, 0.9)));
    const auto y = gas_state(gas.pressure, gas.velocity, gas.pressure / gas.density);
    for (int axis = 0; axis < 3; ++axis) {
      MixedState exact = gas.velocity[axis] * gas.conserved();
      exact[1 + axis] += gas.pressure;
      exact[4] += gas.pressure * gas.velocity[axis];
      EXPECT_LT(norm(hllc_flux(axis, gas, gas, 0) - exact), 1e-13);
      EXPECT_LT(norm(resized<6>(rusanov_flux<3>(mixture.air, axis, y, y, 0)) - exact), 1e-13);
      EXPECT_LT(norm(mixed_piston_flux(mixture.air, axis, {&gas, &gas, &gas, &gas}, {0.3, 0.6}, 0) -
                     exact),
                1e-13);
    }
  }
}

}  // namespace
}  // namespace shardwave
