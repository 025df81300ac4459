#include <numeric>
#include <vector>

#include "paper/spline_cases.hpp"

namespace shardwave {
namespace {

constexpr double side = 1.15;

/// The centroid of the fall in pressure along a ray from the origin, beyond its peak.
template <int D>
double shock_radius(const SplineGas<D>& gas, const Point& direction) {
  constexpr int samples = 2000;
  const double spacing = gas.on_grid().grid.axes[0].upper() / samples;
  std::vector<double> pressure(samples);
  for (int k = 0; k < samples; ++k) {
    pressure[k] = gas.sample(((k + 0.5) * spacing / norm(direction)) * direction).pressure;
  }
  const auto peak = std::ranges::max_element(pressure);
  return spacing * (peak - pressure.begin() + std::accumulate(peak, pressure.end(), 0.0) / *peak);
}

/// The shock is at r = (E t² / α ρ)^(1/(d + 2)), so at r = 1 when t = ρ = 1 and E = α. For γ = 1.4,
/// α is from Kamm and Timmes, "On efficient generation of numerically robust Sedov solutions".
template <int D>
double sedov_error(const std::string& name, int elements, const std::vector<Point>& rays) {
  constexpr double energy = D == 2 ? 0.984074 : 0.851072;
  const double charge = 2 * side / elements;
  const double volume = (D == 2 ? 0.5 : 2.0 / 3) * two_pi * std::pow(charge, D);
  GasSpec spec = unit_gas(filled<Point>(side), {elements, elements, elements});
  spec.ambient = gas_with(1, 1e-6);
  spec.regions = {{Sphere{{}, charge}, gas_with(1, 0.4 * energy / volume)}};
  SplineGas<D> gas(spec, {});
  const double initial = gas.totals().energy;
  EXPECT_NEAR(initial * (1 << D) / energy, 1, 1e-3);
  run_for(gas, 1);
  EXPECT_NEAR(gas.totals().energy / initial, 1, 1e-10);
  EXPECT_TRUE(is_positive(gas));

  std::vector<double> radii(rays.size());
  std::ranges::transform(rays, radii.begin(), [&](auto& ray) { return shock_radius(gas, ray); });
  const auto [least, most] = std::ranges::minmax(radii);
  EXPECT_LE(measured(name + ", out of round", most - least), 0.02);
  return measured(name + ", radius error",
                  std::reduce(radii.begin(), radii.end()) / radii.size() - 1);
}

/// A captured shock is a few elements wide, and its centroid lies about half an element ahead of
/// the true shock.
template <int D>
void expect_sedov(const std::string& name, int elements, const std::vector<Point>& rays) {
  const double coarse = sedov_error<D>(name + ", coarse", elements / 2, rays);
  const double fine = sedov_error<D>(name, elements, rays);
  EXPECT_LT(abs(fine), abs(coarse));
  EXPECT_LT(abs(fine), 0.02);
  EXPECT_LT(measured(name + ", error in elements", abs(fine) * elements / side), 0.75);
}

TEST(Sedov, Cylindrical) {
  expect_sedov<2>("Sedov 2D", full_size() ? 128 : 64, {{1, 0, 0}, {0, 1, 0}, {2, 1, 0}, {1, 1, 0}});
}

TEST(Sedov, Spherical) {
  expect_sedov<3>("Sedov 3D", full_size() ? 48 : 32,
                  {{1, 0, 0}, {0, 0, 1}, {1, 1, 0}, {0, 2, 1}, {1, 1, 1}});
}

}  // namespace
}  // namespace shardwave
