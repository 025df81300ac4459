/// One direction of the MUSCL-Hancock scheme (Toro, Riemann Solvers and Numerical Methods for Fluid
/// Dynamics, 3rd ed., section 14.4), for a perfect gas or for a mixture with hot air.
///
/// The first component of a velocity or momentum is the one along that direction.
#pragma once

#include "gas/equations/hllc.hpp"
#include "gas/equations/mixture.hpp"
#include "gas/equations/slope_limiters.hpp"

namespace shardwave {

/// A moving wall is given to the sweep with the normal (blank_normal, 0, 0). It then bears only the
/// cell's own pressure, and leaves the cell no slope. moving_wall.hpp gives the rest of its flux.
inline constexpr float blank_normal = 1e-15F;

template <class Real, int D, bool hot>
struct MusclHancock {
  /// The species of a hot gas are the products and their unburnt part.
  using Riemann = Hllc<Real, D, hot ? 2 : 0>;
  using Conserved = typename Riemann::Conserved;
  using Primitive = typename Riemann::Primitive;
  static constexpr int pressure = Riemann::pressure;
  static constexpr int energy = Riemann::energy;

  struct Cell {
    Primitive state;
    /// These three are 1/ρ, ρc² and c.
    Real volume;
    Real modulus;
    Real sound_speed;
  };

  SHARDWAVE_INLINE static Vec<Real, D> velocity(const Primitive& state) {
    return make_vec<D>([&](int k) { return state[k + 1]; });
  }

  SHARDWAVE_INLINE static Cell cell(const Mixture& gas, const Conserved& conserved) {
    Cell own;
    own.volume = Real(1) / conserved[0];
    own.state[0] = conserved[0];
    Real twice_kinetic(0);
    for (int k = 1; k <= D; ++k) {
      own.state[k] = conserved[k] * own.volume;
      twice_kinetic += conserved[k] * own.state[k];
    }
    const Real internal = conserved[energy] - Real(0.5) * twice_kinetic;
    if constexpr (hot) {
      constexpr int products = Riemann::first_species;
      for (int k = products; k < products + 2; ++k)
        own.state[k] = min(max(conserved[k] * own.volume, Real(0)), Real(1));
      const auto found = gas.state<Mixture::Closure::hot_air>(conserved[0], own.volume,
                                                              own.state[products], internal);
      // A step can leave dense products below their cold curve. They still need a pressure.
      own.state[pressure] = max(found.pressure, Real(1e-3) * internal);
      own.modulus = max(found.modulus, own.state[pressure]);
      own.state[Riemann::energy_per_pressure] = internal / own.state[pressure];
    } else {
      own.state[pressure] = Real(gas.air.gamma - 1) * internal;
      own.modulus = Real(gas.air.gamma) * own.state[pressure];
    }
    own.sound_speed = sqrt(own.modulus * own.volume);
    return own;
  }

  /// Finds the states on a cell's two faces after half a step, from the differences to the cells
  /// `behind` and `ahead` of it. `ratio` is Δt/Δx. Where they would not be positive, they are the
  /// cell's own state.
  SHARDWAVE_INLINE static void predict(const Cell& own, const Primitive& behind,
                                       const Primitive& ahead, const Real& ratio, Primitive& lower,
                                       Primitive& upper) {
    constexpr int size = sizeof(Primitive) / sizeof(Real);
    const Primitive rise = make_vec<size>([&](int f) { return central_step(behind[f], ahead[f]); });
    Primitive middle = own.state - (ratio * own.state[1]) * rise;
    const Real expansion = ratio * rise[1];
    middle[0] -= own.state[0] * expansion;
    middle[1] -= ratio * own.volume * rise[pressure];
    middle[pressure] -= own.modulus * expansion;
    lower = middle - rise;
    upper = middle + rise;
    auto failed = min(middle[0] - abs(rise[0]), middle[pressure] - abs(rise[pressure])) <= Real(0);
    if constexpr (hot) failed = failed || middle[size - 1] <= abs(rise[size - 1]);
    if (any(failed)) [[unlikely]] {
      for (int f = 0; f < size; ++f) {
        lower[f] = select(failed, own.state[f], lower[f]);
        upper[f] = select(failed, own.state[f], upper[f]);
      }
    }
  }

  /// `sound_speed` is the larger of the two cells', which saves the square roots at the face.
  SHARDWAVE_INLINE static Conserved flux(const Mixture& gas, const Primitive& left,
                                         const Primitive& right, const Real& sound_speed) {
    return Riemann::flux(left, right, davis_speeds(left[1], sound_speed, right[1], sound_speed),
                         gas.air.energy_per_pressure);
  }

  /// The flux through a face that a wall shuts. `side` is 1 for gas below the face and −1 for gas
  /// above it. The wall's own `normal` has a positive first component.
  ///
  /// The gas's pressure acts on the face. The pressure that a piston would add, to stop the motion
  /// along the normal, acts along that normal on the face's share of the wall's area. So a slanted
  /// wall does not hold back the gas that runs along it.
  SHARDWAVE_INLINE static Conserved wall_flux(const Mixture& gas, const Primitive& state,
                                              const Real& sound_speed, const Vec<Real, D>& normal,
                                              double side, const Real& ratio) {
    const Real speed = Real(side) * dot(velocity(state), normal);
    const Real lead = Real((gas.air.gamma + 1) / 4) * speed;
    const Real rise =
        max(state[0] * speed * (lead + sqrt(lead * lead + square(sound_speed))), -state[pressure]);
    Conserved result = filled<Conserved>(0);
    for (int k = 0; k < D; ++k) result[k + 1] = rise * normal[0] * normal[k];
    // Gas that slides along the wall piles up at this face until the next sweep moves it on. The
    // flux includes half a step of that compression, or the two sweeps together would accelerate
    // it.
    const Real sliding = select(normal[0] > Real(2 * blank_normal),
                                Real(side) * state[1] - speed * normal[0], Real(0));
    result[1] += max(state[pressure] + Real(0.5) * ratio * state[0] * square(sound_speed) * sliding,
                     Real(0));
    return result;
  }

  /// The difference between a state and its mirror image in a wall.
  SHARDWAVE_INLINE static Primitive jump_to_image(const Primitive& state,
                                                  const Vec<Real, D>& normal) {
    const Real speed = Real(2) * dot(velocity(state), normal);
    Primitive difference = filled<Primitive>(0);
    for (int k = 0; k < D; ++k) difference[k + 1] = speed * normal[k];
    return difference;
  }
};

}  // namespace shardwave
