/// The products of a detonation.
#pragma once

#include <cmath>
#include <numbers>

#include "math/real.hpp"
#include "model/gas_spec.hpp"

namespace shardwave {

/// Jones, Wilkins and Lee's equation of state (Lee, Hornig and Kury, UCRL-50422, 1968),
/// with V = ρ₀/ρ:
///
///     p = A (1 − ω/(R₁V)) e^(−R₁V) + B (1 − ω/(R₂V)) e^(−R₂V) + ω ρe  =  p_cold + ω (ρe − ρe_cold)
struct Jwl {
  /// What the products have at a temperature of zero: p, ρe and ρc².
  template <class Real>
  struct Cold {
    Real pressure;
    Real energy;
    Real modulus;
  };

  template <class Real>
  SHARDWAVE_INLINE Cold<Real> cold(const Real& rho) const {
    // Beyond this, the exponentials are lost in the rounding of any pressure.
    constexpr double largest_exponent = 50;
    const auto dense = rho * Real(largest_exponent) > Real(r2 * density);
    if (!any(dense)) return {Real(0), Real(0), Real(0)};
    const Real volume = Real(density) / select(dense, rho, Real(density));
    const Real first = select(dense, Real(a) * exp(Real(-r1) * volume), Real(0));
    const Real second = select(dense, Real(b) * exp(Real(-r2) * volume), Real(0));
    return {first + second, (first / Real(r1) + second / Real(r2)) / volume,
            volume * (Real(r1) * first + Real(r2) * second)};
  }

  double radius_of(double mass) const {
    return std::cbrt(0.75 / std::numbers::pi * mass / density);
  }
  double energy_of(double mass) const { return mass * energy / density; }

  double density;
  double a;
  double b;
  double r1;
  double r2;
  double omega;
  /// The detonation energy E₀ per volume of the explosive.
  double energy;
  double detonation_speed;
};

/// The constants of TNT are from Dobratz and Crawford's LLNL Explosives Handbook.
inline constexpr Jwl tnt{1630, 371.2e9, 3.231e9, 4.15, 0.95, 0.30, 7.0e9, 6930};

inline const Jwl& products_of(Explosive explosive) {
  // The entries follow the order of the enumeration.
  static constexpr Jwl all[] = {tnt};
  return all[static_cast<int>(explosive)];
}

inline double radius_of(const Charge& charge) {
  return products_of(charge.explosive).radius_of(charge.mass);
}

}  // namespace shardwave
