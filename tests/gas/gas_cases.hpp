/// What the gas tests share: small cases, a time loop, and a way to report what was measured.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <numbers>
#include <utility>

#include "gas/gas_solver.hpp"
#include "measured.hpp"

namespace shardwave {

inline constexpr double two_pi = 2 * std::numbers::pi;

inline Field formula(std::function<double(const Point&)> function) {
  Field field;
  field.function = std::move(function);
  return field;
}

inline GasStateSpec gas_with(const Field& density, const Field& pressure, const Field& vx = 0,
                             const Field& vy = 0) {
  return {pressure, std::nullopt, density, {vx, vy, 0}};
}

/// An inviscid gas with ρ = p = R = 1, from the origin to `corner`.
inline GasSpec unit_gas(const Point& corner, std::array<int, 3> elements,
                        BoundaryKind sides = BoundaryKind::wall) {
  GasSpec spec;
  spec.box.max = corner;
  spec.elements = elements;
  spec.ambient = gas_with(1, 1);
  spec.gas_constant = 1;
  spec.viscosity = 0;
  for (auto& axis : spec.boundary) axis[0].kind = axis[1].kind = sides;
  return spec;
}

/// A unit box with an off-centre blast of 100 times the ambient pressure; in 2D, with one
/// element along z.
inline GasSpec blast_box(std::array<int, 3> elements, BoundaryKind sides) {
  GasSpec spec = unit_gas({1, 1, 1}, elements, sides);
  spec.viscosity = 1e-4;
  spec.regions = {{Sphere{{0.3, 0.4, elements[2] > 1 ? 0.35 : 0}, 0.12}, gas_with(4, 100, 1, -2)}};
  return spec;
}

/// Both take automatic steps.
inline void take_steps(GasSolver& gas, int count) {
  for (int step = 0; step < count; ++step) gas.step(gas.stable_step());
}

inline void run_for(GasSolver& gas, double duration) {
  for (double left = duration; left > 0;) {
    const double dt = min(gas.stable_step(), left);
    gas.step(dt);
    left -= dt;
  }
}

}  // namespace shardwave
