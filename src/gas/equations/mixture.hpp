/// The equation of state of detonation products mixed with air.
#pragma once

#include <cstdint>

#include "gas/equations/ideal_gas.hpp"
#include "gas/equations/jwl.hpp"

namespace shardwave {

/// A Mie–Grüneisen law whose cold part is that of JWL. With Y the products' share of the mass, and
/// e the specific energy beyond the cold part:
///
///     p = p_cold(ρY) + Γ ρ e
///
/// The closure gives the Grüneisen coefficient Γ.
struct Mixture {
  enum class Closure : std::uint8_t {
    /// For a scheme whose air is a perfect gas, and that carries no products once they are thin:
    ///
    ///     1/Γ = s Y/ω + (1 − s Y)/(γ − 1)
    ///
    /// s falls smoothly from 1 to 0 as the products expand from 10 to 100 times the explosive's
    /// volume. So they follow JWL while its exponentials matter, and then turn into air with no
    /// jump in pressure or energy.
    ideal_air,
    /// For a scheme that carries the products to the end:
    ///
    ///     Γ = Y ω + (1 − Y) Γ_air(e)
    ///
    /// Γ_air falls from γ − 1 as nitrogen and oxygen begin to vibrate, which adds R to the heat
    /// capacity. It is within 0.005 of that of harmonic oscillators of 3,390 K and 2,270 K.
    hot_air,
  };

  template <class Real>
  struct State {
    Real pressure;
    /// The bulk modulus ρc².
    Real modulus;
    /// The thermal energy ρe.
    Real heat;
  };

  /// Both are in J/kg, and are fitted to those oscillators. Air is a perfect gas up to the first,
  /// which is 585 K. When its energy exceeds the first by the second, Γ_air is half way to its
  /// limit.
  static constexpr double vibration_onset = 0.42e6;
  static constexpr double vibration_scale = 1.25e6;

  /// Kernels name the closure at compile time. `volume` is 1/ρ, and `energy` is the internal energy
  /// per volume.
  template <Closure kind, class Real>
  SHARDWAVE_INLINE State<Real> state(const Real& density, const Real& volume, const Real& share,
                                     const Real& energy) const {
    const auto cold = products.cold<Real>(density * share);
    const Real heat = energy - cold.energy;
    Gruneisen<Real> ratio;
    if constexpr (kind == Closure::hot_air) {
      ratio = gruneisen_with_hot_air(volume, share, heat);
    } else {
      ratio = gruneisen_with_ideal_air(density, share);
    }
    return {cold.pressure + ratio.value * heat,
            cold.modulus + (Real(1) + ratio.value + ratio.slope) * ratio.value * heat, heat};
  }

  SHARDWAVE_INLINE State<double> state(double density, double share, double energy) const {
    return closure == Closure::hot_air
               ? state<Closure::hot_air>(density, 1 / density, share, energy)
               : state<Closure::ideal_air>(density, 1 / density, share, energy);
  }

  /// The internal energy per volume of air alone, which inverts `state`.
  double energy_of_air(double density, double pressure) const {
    if (closure == Closure::ideal_air) return air.energy_per_pressure * pressure;
    const double gamma = air.gamma;
    const double perfect = pressure / (gamma - 1);
    if (perfect <= vibration_onset * density) return perfect;
    // With w = e − onset, p/ρ = (γ − 1) e − fall e w / (w + scale) is a quadratic equation in w.
    const double fall = square(gamma - 1) / gamma;
    const double excess = pressure / density - (gamma - 1) * vibration_onset;
    const double a = gamma - 1 - fall;
    const double b = (gamma - 1) * vibration_scale - fall * vibration_onset - excess;
    return density *
           (vibration_onset + (sqrt(b * b + 4 * a * excess * vibration_scale) - b) / (2 * a));
  }

  /// Whether products of this partial density stay close to ideal air even in a strong shock and
  /// its reflection, which compress them about thirty times.
  bool counts_as_air(double products_density) const {
    return products_density < products.density / 500;
  }

  IdealGas air;
  Jwl products = tnt;
  Closure closure = Closure::ideal_air;

 private:
  /// Γ, and d ln Γ / d ln ρ along an isentrope.
  template <class Real>
  struct Gruneisen {
    Real value;
    Real slope;
  };

  template <class Real>
  SHARDWAVE_INLINE Gruneisen<Real> gruneisen_with_hot_air(const Real& volume, const Real& share,
                                                          const Real& heat) const {
    const double gamma = air.gamma;
    const Real excess = max(heat * volume - Real(vibration_onset), Real(0));
    const Real inverse = Real(1) / (excess + Real(vibration_scale));
    const Real fall = Real(square(gamma - 1) / gamma) * (Real(1) - share) * inverse;
    // Along an isentrope de = Γ e dρ/ρ, so the slope is e dΓ/de.
    return {
        Real(gamma - 1) + share * Real(products.omega + 1 - gamma) - fall * excess,
        select(excess > Real(0), -fall * inverse * Real(vibration_scale) * heat * volume, Real(0))};
  }

  template <class Real>
  SHARDWAVE_INLINE Gruneisen<Real> gruneisen_with_ideal_air(const Real& density,
                                                            const Real& share) const {
    const Real dense(products.density / 10);
    const Real thin(products.density / 100);
    const Real x = min(max((density * share - thin) / (dense - thin), Real(0)), Real(1));
    const Real gap = share * Real(1 / products.omega - air.energy_per_pressure);
    const Real value =
        select(x > Real(0),
               Real(1) / (Real(air.energy_per_pressure) + gap * x * x * (Real(3) - Real(2) * x)),
               Real(air.gamma - 1));
    return {value, -value * gap * Real(6) * x * (Real(1) - x) * density * share / (dense - thin)};
  }
};

}  // namespace shardwave
