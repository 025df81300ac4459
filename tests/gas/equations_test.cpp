/// The equations of state and the Riemann solvers, against closed forms.
#include <gtest/gtest.h>
#include <xsimd/xsimd.hpp>

#include "gas/equations/acoustic_riemann.hpp"
#include "gas/equations/hllc.hpp"
#include "gas/exact_riemann.hpp"
#include "measured.hpp"
#include "paper/fluxes/piston_flux.hpp"
#include "paper/fluxes/rusanov.hpp"
#include "paper/grid/grid_array.hpp"

namespace shardwave {
namespace {

const Mixture unit_air{IdealGas(1.4, 1, 0, 0.72)};

MixedPrimitive air_state(double density, const Point& velocity, double pressure) {
  return MixedPrimitive::of(unit_air,
                            resized<6>(unit_air.air.conserved(density, velocity, pressure)));
}

/// Along x.
MixedState euler_flux(const MixedPrimitive& gas) {
  MixedState flux = gas.velocity[0] * gas.conserved();
  flux[1] += gas.pressure;
  flux[4] += gas.pressure * gas.velocity[0];
  return flux;
}

TEST(RiemannSolvers, GiveTheEulerFluxBetweenEqualStates) {
  for (const double speed : {-3.0, -0.4, 0.0, 0.7, 3.0}) {
    const MixedPrimitive gas = air_state(1.3, {speed, 0.2, -0.5}, 0.9);
    const MixedState exact = euler_flux(gas);
    const auto y = gas_state(gas.pressure, gas.velocity, gas.pressure / gas.density);
    EXPECT_LT(norm(hllc_flux(0, gas, gas, 0) - exact), 1e-13);
    EXPECT_LT(norm(resized<6>(rusanov_flux<3>(unit_air.air, 0, y, y, 0)) - exact), 1e-13);
    EXPECT_LT(
        norm(mixed_piston_flux(unit_air.air, 0, {&gas, &gas, &gas, &gas}, {0.3, 0.6}, 0) - exact),
        1e-13);
  }
}

TEST(Hllc, IsExactForAContactAndAShearWave) {
  for (const double speed : {-0.3, 0.0, 0.3}) {
    const MixedPrimitive left = air_state(5, {speed, 1, 0}, 1);
    const MixedPrimitive right = air_state(0.2, {speed, -2, 1}, 1);
    EXPECT_LT(norm(hllc_flux(0, left, right, 0) - euler_flux(speed > 0 ? left : right)), 1e-14);
  }
}

/// Both solvers estimate the waves' speeds, so their error falls with a power of the jump.
TEST(RiemannSolvers, ConvergeToTheExactPressureBetweenCollidingStreams) {
  const auto errors = [](double speed) {
    const double exact = ExactRiemann({1, speed, 1}, {1, -speed, 1}).pressure;
    const double sound = sqrt(1.4);
    const MixedState flux = hllc_flux(0, air_state(1, {speed}, 1), air_state(1, {-speed}, 1), 0);
    return std::array{
        abs(flux[1] - exact),
        abs(acoustic_riemann(1.4, {1, sound, 1, speed}, {1, sound, 1, -speed}).pressure - exact)};
  };
  EXPECT_NEAR(measured("order of HLLC", std::log2(errors(0.02)[0] / errors(0.01)[0])), 2, 0.02);
  EXPECT_NEAR(
      measured("order of the acoustic solver", std::log2(errors(0.02)[1] / errors(0.01)[1])), 2,
      0.02);
}

/// JWL's isentrope through a state is p = A e^(−R₁V) + B e^(−R₂V) + C V^(−1−ω).
double isentrope(double volume, double c) {
  return tnt.a * exp(-tnt.r1 * volume) + tnt.b * exp(-tnt.r2 * volume) +
         c * std::pow(volume, -1 - tnt.omega);
}

/// Expands the products by dE = −p dV with the midpoint rule, from V = 1 to 8.
double error_along_isentrope(int steps) {
  const auto pressure = [](double volume, double energy) {
    return unit_air.state(tnt.density / volume, 1, energy / volume).pressure;
  };
  const double c = pressure(1, tnt.energy) - isentrope(1, 0);
  const double dv = 7.0 / steps;
  double energy = tnt.energy;
  for (int step = 0; step < steps; ++step) {
    const double volume = 1 + step * dv;
    energy -= dv * pressure(volume + dv / 2, energy - dv / 2 * pressure(volume, energy));
  }
  return abs(pressure(8, energy) / isentrope(8, c) - 1);
}

TEST(Jwl, ExpandsAlongItsExactIsentrope) {
  EXPECT_LT(measured("JWL isentrope", error_along_isentrope(4000)), 1e-5);
  EXPECT_NEAR(
      measured("JWL order", std::log2(error_along_isentrope(2000) / error_along_isentrope(4000))),
      2, 0.02);
}

/// At the Chapman–Jouguet point the Rayleigh line touches the Hugoniot, so there D is least. For
/// these constants, Dobratz and Crawford give D = 6930 m/s and p = 21.0 GPa.
TEST(Jwl, GivesTheChapmanJouguetStateOfTnt) {
  double speed = 1e9;
  double pressure = 0;
  for (int step = 0; step < 3000; ++step) {
    const double volume = 0.6 + 1e-4 * step;
    const double at_start = unit_air.state(tnt.density / volume, 1, tnt.energy / volume).pressure;
    // E = E₀ + p (1 − V) / 2, and p rises by ω/V for each unit of E.
    const double p = at_start / (1 - tnt.omega * (1 - volume) / (2 * volume));
    if (const double d = sqrt(p / (tnt.density * (1 - volume))); d < speed) {
      speed = d;
      pressure = p;
    }
  }
  EXPECT_NEAR(measured("detonation speed", speed) / 6930, 1, 0.015);
  EXPECT_NEAR(measured("detonation pressure", pressure) / 21e9, 1, 0.015);
}

TEST(Jwl, TheModulusIsTheSlopeOfTheIsentropeInEveryMixture) {
  for (const double density : {2000.0, 400.0, 100.0, 30.0, 5.0}) {
    for (const double share : {1.0, 0.6}) {
      const double energy = 5e6 * density;
      const Mixture::State state = unit_air.state(density, share, energy);
      const auto compressed = [&](double strain) {
        return unit_air
            .state(density * (1 + strain), share, energy + strain * (energy + state.pressure))
            .pressure;
      };
      EXPECT_NEAR((compressed(1e-6) - compressed(-1e-6)) / 2e-6 / state.modulus, 1, 1e-7);
    }
  }
}

template <class Real>
void expect_single_precision_round_trip() {
  const GridArray<2, float> field({{}, {40, 3}}, 4);
  const GasState<double, 2> y{1e5, 30, -20, 290};
  const IdealGas air(1.4, 287.05, 0, 0.72);
  for (int x = 0; x < 40; x += lanes<Real>) field.set({x, 1}, 0, air.conserved(broadcast<Real>(y)));
  for (int x = 0; x < 40; ++x) {
    const auto back = air.primitive(field.get<double, 4>({x, 1}));
    for (int f = 0; f < 4; ++f)
      EXPECT_NEAR(back[f] / y[f], 1, 8 * std::numeric_limits<float>::epsilon());
  }
  EXPECT_EQ(reinterpret_cast<std::uintptr_t>(field.at({0, 1}, 2)) % 64, 0);
}

TEST(Storage, AFieldOfFloatsTakesArithmeticOfEitherPrecision) {
  expect_single_precision_round_trip<double>();
  expect_single_precision_round_trip<xsimd::batch<double>>();
  expect_single_precision_round_trip<xsimd::batch<float>>();
}

TEST(HotGas, FollowsHarmonicOscillatorsAndInvertsItself) {
  const HotGas gas;
  for (const double temperature : {300.0, 600.0, 1000.0, 2000.0, 3000.0, 6000.0}) {
    const auto mode = [&](double theta) { return theta / std::expm1(theta / temperature); };
    const double energy = 287.05 * (2.5 * temperature + 0.79 * mode(3390) + 0.21 * mode(2270));
    const auto state = gas.state(2.0, 0.5, 0.0, 2 * energy);
    EXPECT_NEAR(state.pressure / (2 * energy), 287.05 * temperature / energy, 0.005);
    EXPECT_NEAR(gas.energy_of_air(2, state.pressure) / (2 * energy), 1, 1e-12);
    // Along an isentrope, d(ρe) = (ρe + p) dρ/ρ.
    const double rise = 1e-6;
    const auto next = gas.state(2 * (1 + rise), 0.5 / (1 + rise), 0.0,
                                2 * energy + rise * (2 * energy + state.pressure));
    EXPECT_NEAR((next.pressure - state.pressure) / rise / state.modulus, 1, 1e-5);
  }
}

}  // namespace
}  // namespace shardwave
