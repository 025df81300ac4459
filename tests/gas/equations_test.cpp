/// The equations of state and the Riemann solvers, against closed forms.
#include <gtest/gtest.h>

#include "gas/equations/acoustic_riemann.hpp"
#include "gas/equations/hllc.hpp"
#include "gas/equations/mixture.hpp"
#include "gas/exact_riemann.hpp"
#include "measured.hpp"

namespace shardwave {
namespace {

const Mixture unit_air{IdealGas(1.4, 1, 0, 0.72)};

using Solver = Hllc<double, 3, 0>;
using Flux = Solver::Conserved;

/// The states are (ρ, v, p), and the flux is along x.
Flux hllc(const Solver::Primitive& left, const Solver::Primitive& right) {
  const auto sound = [](const Solver::Primitive& gas) { return sqrt(1.4 * gas[4] / gas[0]); };
  return Solver::flux(left, right, davis_speeds(left[1], sound(left), right[1], sound(right)), 2.5);
}

Flux conserved(const Solver::Primitive& gas) {
  return unit_air.air.conserved(gas[0], vector_part(gas), gas[4]);
}

Flux euler_flux(const Solver::Primitive& gas) {
  return gas[1] * conserved(gas) + Flux{0, gas[4], 0, 0, gas[4] * gas[1]};
}

TEST(Hllc, GivesTheEulerFluxBetweenEqualStates) {
  for (const double speed : {-3.0, -0.4, 0.0, 0.7, 3.0}) {
    const Solver::Primitive gas{1.3, speed, 0.2, -0.5, 0.9};
    EXPECT_LT(norm(hllc(gas, gas) - euler_flux(gas)), 1e-13);
  }
}

TEST(Hllc, IsExactForAContactAndAShearWave) {
  for (const double speed : {-0.3, 0.0, 0.3}) {
    const Solver::Primitive left{5, speed, 1, 0, 1};
    const Solver::Primitive right{0.2, speed, -2, 1, 1};
    EXPECT_LT(norm(hllc(left, right) - euler_flux(speed > 0 ? left : right)), 1e-14);
  }
}

/// The other usual form of the flux is F_K + S_K (U*_K − U_K), with the star state written out.
TEST(Hllc, AgreesWithTheJumpConditionAcrossTheOuterWave) {
  const Solver::Primitive left{1, 0.3, 0.4, -0.1, 1};
  const Solver::Primitive right{0.125, -0.2, 0.1, 0.6, 0.1};
  const double s_left = -1.3;
  const double s_right = 1.9;
  const double m_left = left[0] * (s_left - left[1]);
  const double m_right = right[0] * (s_right - right[1]);
  const double s_star =
      (right[4] - left[4] + m_left * left[1] - m_right * right[1]) / (m_left - m_right);
  ASSERT_GT(s_star, 0);
  const double specific_energy =
      conserved(left)[4] / left[0] + (s_star - left[1]) * (s_star + left[4] / m_left);
  const Flux star =
      (m_left / (s_left - s_star)) * Flux{1, s_star, left[2], left[3], specific_energy};
  const Flux expected = euler_flux(left) + s_left * (star - conserved(left));
  EXPECT_LT(norm(Solver::flux(left, right, {s_left, s_right}, 2.5) - expected), 1e-14);
}

TEST(Hllc, IsUpwindInSupersonicFlow) {
  const Solver::Primitive left{1, 3, 0.4, -0.1, 1};
  const Solver::Primitive right{0.5, 2.5, 0.1, 0.6, 0.3};
  EXPECT_LT(norm(hllc(left, right) - euler_flux(left)),
            1e-6 * norm(euler_flux(right) - euler_flux(left)));
}

/// Both solvers estimate the waves' speeds, so their error falls with a power of the jump.
TEST(RiemannSolvers, ConvergeToTheExactPressureBetweenCollidingStreams) {
  const auto errors = [](double speed) {
    const double exact = ExactRiemann({1, speed, 1}, {1, -speed, 1}).pressure;
    const double sound = sqrt(1.4);
    const Flux flux = hllc({1, speed, 0, 0, 1}, {1, -speed, 0, 0, 1});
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
      const auto state = unit_air.state(density, share, energy);
      const auto compressed = [&](double strain) {
        return unit_air
            .state(density * (1 + strain), share, energy + strain * (energy + state.pressure))
            .pressure;
      };
      EXPECT_NEAR((compressed(1e-6) - compressed(-1e-6)) / 2e-6 / state.modulus, 1, 1e-7);
    }
  }
}

TEST(HotAir, FollowsHarmonicOscillatorsAndInvertsItself) {
  const Mixture gas{IdealGas(1.4, 287.05, 0, 0.72), tnt, Mixture::Closure::hot_air};
  for (const double temperature : {300.0, 600.0, 1000.0, 2000.0, 3000.0, 6000.0}) {
    const auto mode = [&](double theta) { return theta / std::expm1(theta / temperature); };
    const double energy = 287.05 * (2.5 * temperature + 0.79 * mode(3390) + 0.21 * mode(2270));
    const auto state = gas.state(2, 0, 2 * energy);
    EXPECT_NEAR(state.pressure / (2 * energy), 287.05 * temperature / energy, 0.005);
    EXPECT_NEAR(gas.energy_of_air(2, state.pressure) / (2 * energy), 1, 1e-12);
    // Along an isentrope, d(ρe) = (ρe + p) dρ/ρ.
    const double rise = 1e-6;
    const auto next =
        gas.state(2 * (1 + rise), 0, 2 * energy + rise * (2 * energy + state.pressure));
    EXPECT_NEAR((next.pressure - state.pressure) / rise / state.modulus, 1, 1e-5);
  }
}

}  // namespace
}  // namespace shardwave
