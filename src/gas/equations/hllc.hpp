/// The HLLC Riemann solver of Toro, Spruce and Speares (Shock Waves 4, 1994), for any equation of
/// state. The names are those of Toro's Riemann Solvers and Numerical Methods for Fluid Dynamics,
/// 3rd ed., section 10.4. The face is normal to the first component of the velocity, u.
#pragma once

#include "gas/equations/state.hpp"

namespace shardwave {

/// The speeds S_L and S_R of the slowest and the fastest wave.
template <class Real>
struct WaveSpeeds {
  Real left;
  Real right;
};

/// Step 1. Davis's estimates, from the velocity u and the sound speed a on each side:
///
///     S_L = min(u_L − a_L, u_R − a_R)        S_R = max(u_L + a_L, u_R + a_R)
///
/// They are widened so that S_L < 0 < S_R. Supersonic flow then gets its upwind flux from the
/// formula for the star region, with an error of under 10⁻⁶ of the jump, and vector code needs no
/// branch.
template <class Real>
SHARDWAVE_INLINE WaveSpeeds<Real> davis_speeds(const Real& u_left, const Real& a_left,
                                               const Real& u_right, const Real& a_right) {
  const Real least = Real(1e-6) * a_left;
  return {min(min(u_left - a_left, u_right - a_right), -least),
          max(max(u_left + a_left, u_right + a_right), least)};
}

/// `species` is the number of mass fractions that the gas carries.
template <class Real, int D, int species>
struct Hllc {
  /// U = (ρ, ρv, E), and then the density of each species. E is the total energy per volume.
  using Conserved = Vec<Real, D + 2 + species>;
  /// W = (ρ, v, p). With species it goes on with their mass fractions, and ends with ρe/p.
  using Primitive = Vec<Real, D + 2 + (species > 0 ? species + 1 : 0)>;
  static constexpr int pressure = D + 1;
  static constexpr int energy = D + 1;
  static constexpr int first_species = D + 2;
  static constexpr int energy_per_pressure = D + 2 + species;

  /// A gas without species is a perfect gas, and needs its ρe/p = 1/(γ − 1) as the last argument.
  SHARDWAVE_INLINE static Conserved flux(const Primitive& left, const Primitive& right,
                                         const WaveSpeeds<Real>& s,
                                         double perfect_energy_per_pressure = 0) {
    // Step 2. The contact wave speed, with m_K = ρ_K (S_K − u_K) for K = L and R:
    //
    //     S* = (p_L − p_R + m_R u_R − m_L u_L) / (m_R − m_L)
    const Real m_left = left[0] * (s.left - left[1]);
    const Real m_right = right[0] * (s.right - right[1]);
    const Real numerator = left[pressure] - right[pressure] + m_right * right[1] - m_left * left[1];
    const Real denominator = m_right - m_left;
    const Real s_star = numerator / denominator;

    // Step 3. The face lies in the star region K = L if S* > 0, and otherwise in K = R. The
    // denominator is positive, so the choice need not wait for the division.
    const auto is_left = numerator > Real(0);
    const auto side = [&](int f) -> Real { return select(is_left, left[f], right[f]); };
    const Real s_k = select(is_left, s.left, s.right);
    const Real m_k = select(is_left, m_left, m_right);
    const Real p_k = side(pressure);
    const auto v_k = make_vec<D>([&](int k) { return side(k + 1); });
    Real heat_per_pressure(perfect_energy_per_pressure);
    if constexpr (species > 0) heat_per_pressure = side(energy_per_pressure);

    // Step 4. The pressure in the star region:
    //
    //     p* = p_K + m_K (S* − u_K)
    const Real p_star = p_k + m_k * (s_star - v_k[0]);

    // Step 5. The flux, with D* = (0, 1, 0, 0, S*):
    //
    //     F*_K = (S* (S_K U_K − F_K) + S_K p* D*) / (S_K − S*)
    //
    // `factor` is S* / (S_K − S*), written so that the two divisions run side by side. The normal
    // momentum's row simplifies to S* times the mass flux, plus p*.
    const Real factor = numerator / (s_k * denominator - numerator);
    Conserved result;
    result[0] = factor * m_k;
    result[1] = result[0] * s_star + p_star;
    for (int k = 1; k < D; ++k) result[k + 1] = result[0] * v_k[k];
    result[energy] = factor * (p_k * (heat_per_pressure * (s_k - v_k[0]) - v_k[0]) +
                               Real(0.5) * m_k * dot(v_k, v_k) + p_star * s_k);
    for (int f = first_species; f < first_species + species; ++f) result[f] = result[0] * side(f);
    return result;
  }
};

}  // namespace shardwave
