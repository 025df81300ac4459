#include <fmt/format.h>

#include <numeric>

#include "gas/block_gas.hpp"
#include "gas/exact_riemann.hpp"
#include "gas/gas_cases.hpp"
#include "math/isa.hpp"

namespace shardwave {
namespace {

GasSpec on_blocks(GasSpec spec, int levels = 0, Precision precision = Precision::float64) {
  spec.scheme = GasMethod::finite_volume;
  spec.levels = levels;
  spec.precision = precision;
  return spec;
}

/// A bound for the tubes below.
double fastest_signal(const TubeState& left, const TubeState& right) {
  const auto speed = [](const TubeState& state) {
    return abs(state.velocity) + sqrt(1.4 * state.pressure / state.density);
  };
  return max(speed(left), speed(right)) + 1;
}

/// L1 error of density over the greater of the two, in a tube of length 1 with 200 of its finest
/// cells.
template <int D>
double block_tube_error(const TubeState& left, const TubeState& right, double end, int axis = 0,
                        int levels = 0, Precision precision = Precision::float64) {
  const int elements = 200 >> levels;
  GasSpec spec = unit_gas(filled<Point>(1.0 / elements), {1, 1, 1});
  spec.box.max[axis] = 1;
  spec.elements[axis] = elements;
  spec.ambient = gas_with(right.density, right.pressure);
  spec.ambient.velocity[axis] = right.velocity;
  GasRegion region{spec.box, gas_with(left.density, left.pressure)};
  std::get<Box>(region.shape).max[axis] = 0.5;
  region.state.velocity[axis] = left.velocity;
  spec.regions = {region};
  spec.boundary[axis] = {{{BoundaryKind::inflow, region.state}, {BoundaryKind::open, {}}}};
  BlockGas gas(on_blocks(spec, levels, precision), {}, D);
  // Steps of one length, so that tubes along any axis take the same ones.
  const int steps = static_cast<int>(std::ceil(end * elements * 1.2 * fastest_signal(left, right)));
  for (int k = 0; k < steps; ++k) gas.step(end / steps);
  EXPECT_EQ(gas.fallbacks().at("floored_cells"), 0);
  const ExactRiemann exact(left, right);
  constexpr int samples = 2000;
  double error = 0;
  for (int k = 0; k < samples; ++k) {
    Point point{};
    point[axis] = (k + 0.5) / samples;
    error += abs(gas.sample(point).density - exact.density((point[axis] - 0.5) / end)) / samples;
  }
  return error / max(left.density, right.density);
}

TEST(FiniteVolumes, SolveRiemannProblemsAlongEveryAxis) {
  const TubeState dense{1, 0, 1};
  const TubeState thin{0.125, 0, 0.1};
  const double sod = measured("finite volumes, Sod, L1", block_tube_error<2>(dense, thin, 0.2));
  EXPECT_LT(sod, 0.003);
  for (int axis = 0; axis < 3; ++axis)
    EXPECT_NEAR(block_tube_error<3>(dense, thin, 0.2, axis), sod, 1e-10);
  EXPECT_NEAR(block_tube_error<3>(dense, thin, 0.2, 1, 0, Precision::float32), sod, 1e-5);
  // The contact and the fan are left to the base grid, which is four times as coarse.
  EXPECT_LT(
      measured("finite volumes, Sod on 2 levels, L1", block_tube_error<2>(dense, thin, 0.2, 1, 2)),
      4 * sod);
  EXPECT_LT(measured("finite volumes, two fans, L1",
                     block_tube_error<2>({1, -2, 0.4}, {1, 2, 0.4}, 0.15)),
            0.01);
  EXPECT_LT(measured("finite volumes, Lax, L1",
                     block_tube_error<2>({0.445, 0.698, 3.528}, {0.5, 0, 0.571}, 0.13)),
            0.03);
}

TEST(FiniteVolumes, StayPositiveAndConservativeAtAPressureRatioOfABillion) {
  for (const Precision precision : {Precision::float64, Precision::float32}) {
    for (const double density : {1e-3, 1.0, 1e4}) {
      GasSpec spec = unit_gas({1, 1, 1}, {21, 19, 1});
      spec.regions = {{Sphere{{0.3, 0.4, 0}, 0.1}, gas_with(density, 1e9)}};
      BlockGas gas(on_blocks(spec, 2, precision), {}, 2);
      const GasTotals start = gas.totals();
      take_steps(gas, 60);
      const double rounding = precision == Precision::float32 ? 1e-5 : 1e-13;
      EXPECT_NEAR(gas.totals().mass / start.mass, 1, rounding);
      EXPECT_NEAR(gas.totals().energy / start.energy, 1, rounding);
      const GasFrame frame = gas.frame();
      EXPECT_GT(std::ranges::min(frame.pressure), 0);
      EXPECT_GT(std::ranges::min(frame.density), 0);
    }
  }
}

/// The shock is at r = 1 when t = 1 (Kamm and Timmes, for γ = 1.4). It is the centroid of the fall
/// in pressure.
template <int D>
void expect_sedov_on_blocks(int elements, int levels) {
  constexpr double box_side = 1.15;
  constexpr double energy = D == 2 ? 0.984074 : 0.851072;
  const double width = std::ldexp(box_side / elements, -levels);
  const double volume = (D == 2 ? 0.5 : 2.0 / 3) * two_pi * std::pow(2 * width, D);
  GasSpec spec = unit_gas(filled<Point>(box_side), {elements, elements, elements});
  spec.ambient = gas_with(1, 1e-6);
  spec.regions = {{Sphere{{}, 2 * width}, gas_with(1, 0.4 * energy / volume)}};
  BlockGas gas(on_blocks(spec, levels), {}, D);
  run_for(gas, 1);
  double worst = 0;
  for (const Point& ray : {Point{1, 0, 0}, Point{0, 1, 0}, Point{2, 1, 0}, Point{1, 1, D - 2}}) {
    std::vector<double> pressure(1000);
    for (int k = 0; k < 1000; ++k)
      pressure[k] = gas.sample(((k + 0.5) * 1.15e-3 / norm(ray)) * ray).pressure;
    const auto peak = std::ranges::max_element(pressure);
    const double radius = 1.15e-3 * (static_cast<double>(peak - pressure.begin()) +
                                     std::accumulate(peak, pressure.end(), 0.0) / *peak);
    worst = max(worst, abs(radius - 1));
  }
  EXPECT_LT(measured(fmt::format("finite volumes, Sedov {}D, error of the radius", D), worst),
            width);
}

TEST(FiniteVolumes, PutSedovsShockWithinAFinestCell) {
  expect_sedov_on_blocks<2>(32, 2);
  expect_sedov_on_blocks<3>(16, 2);
}

/// L1 error of density in Shu's isentropic vortex, which a wind carries across the edge of a finer
/// box.
double block_vortex_error(int elements, bool refined) {
  const auto swirl = [](const Point& x, double center) {
    return 5 / two_pi * exp((1 - square(x[0] - center) - square(x[1] - center)) / 2);
  };
  const auto density = [=](const Point& x, double center) {
    return std::pow(1 - square(swirl(x, center)) / 7, 2.5);
  };
  GasSpec spec = unit_gas({16, 16, 0}, {elements, elements, 1}, BoundaryKind::periodic);
  if (refined) spec.refine = {{{4.01, 4.01, 0}, {7.99, 11.99, 0}}, 8.0 / elements};
  spec.ambient =
      gas_with(formula([=](const Point& x) { return density(x, 7.5); }),
               formula([=](const Point& x) { return std::pow(density(x, 7.5), 1.4); }),
               formula([=](const Point& x) { return 1 - (x[1] - 7.5) * swirl(x, 7.5); }),
               formula([=](const Point& x) { return 1 + (x[0] - 7.5) * swirl(x, 7.5); }));
  BlockGas gas(on_blocks(spec), {}, 2);
  run_for(gas, 1);
  constexpr int samples = 101;
  double sum = 0;
  IndexBox<2>{{0, 0}, {samples, samples}}.for_each([&](const GridIndex<2>& index) {
    const Point x = (16.0 / samples) * Point{index[0] + 0.5, index[1] + 0.5, 0};
    sum += abs(gas.sample(x).density - density(x, 8.5));
  });
  return sum / square(samples);
}

TEST(FiniteVolumes, AreSecondOrderOnASmoothFlowAndAcrossLevels) {
  for (const bool refined : {false, true}) {
    const double order =
        std::log2(block_vortex_error(128, refined) / block_vortex_error(256, refined));
    EXPECT_GT(
        measured(refined ? "finite volumes, order across levels" : "finite volumes, order", order),
        1.9);
  }
}

TEST(FiniteVolumes, KeepMomentumInAPeriodicBoxOfAnySize) {
  BlockGas gas(on_blocks(blast_box({9, 17, 12}, BoundaryKind::periodic), 1), {}, 3);
  const GasTotals start = gas.totals();
  take_steps(gas, 25);
  EXPECT_LT(norm(gas.totals().momentum - start.momentum), 1e-13);
  EXPECT_NEAR(gas.totals().energy / start.energy, 1, 1e-13);
}

TEST(FiniteVolumes, AgreeOnEveryInstructionSet) {
  const Isa active = active_isa();
  for (const Precision precision : {Precision::float64, Precision::float32}) {
    std::vector<Point> found;
    for (const Isa isa : available_isas()) {
      set_active_isa(isa);
      BlockGas flat(on_blocks(blast_box({20, 18, 1}, BoundaryKind::wall), 0, precision), {}, 2);
      BlockGas solid(on_blocks(blast_box({10, 9, 11}, BoundaryKind::wall), 0, precision), {}, 3);
      run_for(flat, 0.05);
      run_for(solid, 0.05);
      found.push_back(flat.sample({0.5, 0.6, 0}).velocity + solid.sample({0.5, 0.5, 0.4}).velocity);
      EXPECT_LT(norm(found.back() - found[0]),
                (precision == Precision::float32 ? 1e-4 : 1e-11) * norm(found[0]))
          << name_of(isa);
    }
  }
  set_active_isa(active);
}

}  // namespace
}  // namespace shardwave
