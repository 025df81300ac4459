#include "paper/spline_cases.hpp"

namespace shardwave {
namespace {

constexpr double wave_amplitude = 1e-3;

/// A channel of length 1 along x, periodic across.
GasSpec viscous_channel(BoundaryKind ends, double viscosity) {
  const int elements = full_size() ? 64 : 32;
  GasSpec spec =
      unit_gas({1, 2.0 / elements, 2.0 / elements}, {elements, 2, 2}, BoundaryKind::periodic);
  spec.boundary[0][0].kind = spec.boundary[0][1].kind = ends;
  spec.viscosity = viscosity;
  return spec;
}

Field sine_wave(double mean, double wavenumber) {
  return formula(
      [=](const Point& x) { return mean + wave_amplitude * std::sin(wavenumber * x[0]); });
}

/// The relative error of the rate at which the sine wave in `signal` decays.
template <int D, class Signal>
double decay_error(const GasSpec& spec, double wavenumber, double exact_rate,
                   const Signal& signal) {
  SplineGas<D> gas(spec, {});
  const auto amplitude = [&] {
    double sum = 0;
    for (int k = 0; k < 256; ++k) {
      const double x = (k + 0.5) / 256;
      sum += signal(gas.sample({x, 0, 0})) * std::sin(wavenumber * x);
    }
    return sum;
  };
  const double start = amplitude();
  run_for(gas, 0.5 / exact_rate);
  return abs(log(start / amplitude()) / 0.5 - 1);
}

/// A shear wave decays at ν k².
template <int D>
double shear_error(BoundaryKind ends, double viscosity, double wavenumber) {
  GasSpec spec = viscous_channel(ends, viscosity);
  spec.ambient.velocity[D - 1] = sine_wave(0, wavenumber);
  return decay_error<D>(spec, wavenumber, viscosity * square(wavenumber),
                        [](const GasSample& gas) { return gas.velocity[D - 1]; });
}

TEST(Diffusion, ShearWave) {
  EXPECT_LE(measured("viscous decay", shear_error<2>(BoundaryKind::periodic, 0.002, two_pi)), 0.02);
  EXPECT_LE(measured("viscous decay 3D", shear_error<3>(BoundaryKind::periodic, 0.01, two_pi)),
            0.02);
}

TEST(Diffusion, ViscosityThatSetsTheStep) {
  EXPECT_LE(measured("syrup decay", shear_error<2>(BoundaryKind::periodic, 1, two_pi)), 0.02);
}

TEST(Diffusion, FlowBetweenNoSlipWalls) {
  EXPECT_LE(measured("no-slip decay", shear_error<2>(BoundaryKind::no_slip, 0.01, two_pi / 2)),
            0.02);
}

TEST(Diffusion, SlipWallsHaveNoDrag) {
  GasSpec spec = viscous_channel(BoundaryKind::wall, 0.01);
  spec.ambient.velocity[1] = 0.1;
  SplineGas<2> gas(spec, {});
  run_for(gas, 1);
  EXPECT_NEAR(gas.sample({0, 0, 0}).velocity[1], 0.1, 1e-12);
}

/// A wave of entropy decays at ν k²/Pr, as long as that is slow beside sound.
TEST(Diffusion, HeatWave) {
  GasSpec spec = viscous_channel(BoundaryKind::periodic, 0.002);
  spec.ambient.density = sine_wave(1, two_pi);
  const auto entropy = [](const GasSample& gas) {
    return log(gas.pressure) - 1.4 * log(gas.density);
  };
  const double rate = spec.viscosity / spec.prandtl * square(two_pi);
  EXPECT_LE(measured("thermal decay", decay_error<2>(spec, two_pi, rate, entropy)), 0.02);
}

}  // namespace
}  // namespace shardwave
