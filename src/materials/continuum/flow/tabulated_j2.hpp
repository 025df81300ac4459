/// J2 plasticity whose yield stress is piecewise linear in ε̄ᵖ, and constant past the last point.
///
/// The return mapping is exact over any number of segments. It leaves t = σ_eq + 3G ε̄ᵖ unchanged,
/// and on the yield surface t rises with ε̄ᵖ. So the trial t gives the new ε̄ᵖ, by the inverse of
/// that curve.
#pragma once

#include "exec/constant_table.hpp"
#include "materials/continuum/law.hpp"

namespace shardwave {

struct TabulatedJ2Spec {
  /// The points [ε̄ᵖ, σ_y] of the hardening curve, from ε̄ᵖ = 0.
  std::vector<std::array<double, 2>> points;
};

struct TabulatedJ2 {
  using Spec = TabulatedJ2Spec;
  static constexpr std::string_view model = "j2";
  static constexpr std::string_view chosen_by = "hardening";
  static constexpr std::array state{variable::plastic_strain};

  static Spec read(const LawKeys& keys) {
    auto points = keys.curve(chosen_by, quantity::ratio, quantity::pressure);
    const auto yield = keys.optional_number("yield_stress", quantity::pressure, Limits::positive());
    if (yield && points[0][0] > 0) points.insert(points.begin(), {0, *yield});
    keys.require(chosen_by, points[0][0] == 0,
                 "must start at a plastic strain of 0, or above it if yield_stress is given");
    keys.require(chosen_by, points[0][1] > 0, "its stresses must be above 0");
    keys.require("yield_stress", !yield || abs(*yield - points[0][1]) <= 1e-12 * *yield,
                 "differs from the first stress of hardening; leave it out");
    for (std::size_t k = 1; k < points.size(); ++k) {
      // Softening would localise in one layer of nodes, whatever their spacing.
      keys.require(chosen_by, points[k][1] >= points[k - 1][1],
                   "its stress may not fall; give true stress, and a failure law for softening");
    }
    const bool has_slope =
        keys.optional_number("hardening_modulus", quantity::pressure, Limits::any()).has_value();
    keys.require("hardening_modulus", !has_slope, "cannot be given with hardening");
    return {points};
  }

  TabulatedJ2(const Spec& spec, const Material& material)
      : initial_yield(spec.points.front()[1]), three_shear(3 * Elasticity(material).shear) {
    std::vector<Segment> table;
    for (const auto& [strain, stress] : spec.points) {
      const double start = stress + three_shear * strain;
      if (!table.empty()) {
        Segment& before = table.back();
        before.compliance = (strain - before.strain) / (start - before.start);
      }
      table.push_back({start, strain, 1 / three_shear});
    }
    segments = constant_table(std::move(table));
  }

  double strength() const { return initial_yield; }

  template <class Real, int D>
  SHARDWAVE_INLINE void return_map(Symmetric<Real, D>& stress, std::array<Real, 1>& own,
                                   const MaterialStep<Real, D>& /*step*/) const {
    auto& [plastic_strain] = own;
    const auto deviator = deviatoric(stress);
    const Real equivalent_squared = von_mises_squared(deviator);
    if (!any(equivalent_squared > Real(square(initial_yield)))) return;
    const Real equivalent = max(sqrt(equivalent_squared), Real(initial_yield));
    const Real trial = equivalent + three_shear * plastic_strain;
    Real reached(0);
    for (const Segment& segment : segments) {
      const auto beyond = trial > Real(segment.start);
      if (!any(beyond)) break;
      reached =
          select(beyond, segment.strain + segment.compliance * (trial - segment.start), reached);
    }
    // A point below first yield must not depend on the others of its pack, even by rounding.
    const Real increment =
        select(equivalent > Real(initial_yield), max(reached - plastic_strain, Real(0)), Real(0));
    stress -= (three_shear * increment / equivalent) * deviator;
    plastic_strain += increment;
  }

  /// From t = `start` on, ε̄ᵖ = `strain` + `compliance` (t − `start`).
  struct Segment {
    // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 takes the implied "< 0" for a pointer.
    auto operator<=>(const Segment&) const = default;

    double start;
    double strain;
    double compliance;
  };

  double initial_yield;
  double three_shear;
  std::span<const Segment> segments;
};

}  // namespace shardwave
