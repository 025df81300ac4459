/// One step of one pair of nodes, in bond-associated correspondence peridynamics. This is the
/// force state of the paper's (9):
///
///   F̄ = (F_i + F_j) / 2,   g = ξ / |ξ|²,   F_ij = F̄ + (x_j − x_i − F̄ ξ) ⊗ g
///   I + G = F_ij (F_ij − ΔF_ij)⁻¹,   P = W (1 − D) σ cof F_ij
///
/// P g pulls on the two nodes, and P (I − g ⊗ ξ) / 2 goes to the stress S of each: together the
/// exact adjoint of the kinematics.
#pragma once

#include "materials/continuum/material_law.hpp"

namespace shardwave {

/// One component of a displacement field near a pair: its jump across it, and its mean gradient.
template <class Real, int D>
struct PairField {
  Real jump;
  Vec<Real, D> gradient;
};

template <class Real, int D>
struct PairMotion {
  Vec<Real, D> bond;  // ξ
  Vec<Real, D> dual;  // g
  Mat<Real, D> area;  // cof F_ij
  Mat<Real, D> step;  // G
  /// det F_ij, before the step and after it.
  Real start_volume;
  Real end_volume;
  /// The lesser of the two; not above zero where the material is crushed, or inside out.
  Real volume_ratio;
  /// |x_j − x_i|² / |ξ|²
  Real stretch_squared;
};

/// The motion in a step, from total(k) and step(k), the PairField of each component. A lane that
/// is not `live` does not move, whatever finite values it is given. One whose `stretch_squared`
/// is under `crushed` counts as crushed.
template <class Real, int D, class Mask, class Total, class Step>
SHARDWAVE_INLINE void find_motion(const Mask& live, const Vec<Real, D>& bond, const Total& total,
                                  const Step& step, double crushed, PairMotion<Real, D>& motion) {
  const Real inverse_length_squared = Real(1) / select(live, dot(bond, bond), Real(1));
  const Vec<Real, D> dual = inverse_length_squared * bond;
  motion.bond = bond;
  motion.dual = dual;
  const auto pair_gradient = [&](const PairField<Real, D>& field) {
    return field.gradient + (field.jump - dot(field.gradient, bond)) * dual;
  };
  Real length_squared(0);
  const Mat<Real, D> deformation = plus_identity(make_vec<D>([&](int k) {
    const PairField<Real, D> field = total(k);
    length_squared += square(bond[k] + field.jump);
    return pair_gradient(field);
  }));
  motion.stretch_squared = select(live, length_squared * inverse_length_squared, Real(1));
  const Mat<Real, D> area = cofactor(deformation);
  const Real end_volume = dot(deformation[0], area[0]);
  motion.area = area;

  const Mat<Real, D> change = make_vec<D>([&](int k) { return pair_gradient(step(k)); });
  const Mat<Real, D> start = deformation - change;
  const Mat<Real, D> start_area = cofactor(start);
  const Real volume = select(live, dot(start[0], start_area[0]), Real(1));
  motion.start_volume = volume;
  motion.end_volume = select(live, end_volume, Real(1));
  motion.volume_ratio =
      select(motion.stretch_squared < Real(crushed), Real(0), min(motion.end_volume, volume));
  const auto sound = select(live, motion.volume_ratio, Real(0)) > Real(0);
  const Real inverse = select(sound, Real(1), Real(0)) / select(sound, volume, Real(1));
  motion.step = inverse * product(change, transpose(start_area));
}

template <class Real, int D>
struct PairLoad {
  /// W (1 − D) σ / 2
  Symmetric<Real, D> half;
  Real work;
};

/// Takes `state` from its elastic trial through the rest of the motion's step. `volume` is W, and
/// `rows` are the law's variables.
template <bool lean = false, class Real, int D, class Rows>
SHARDWAVE_INLINE PairLoad<Real, D> advance_pair(const MaterialLaw& law, const Real& volume,
                                                const PairMotion<Real, D>& motion,
                                                const MaterialLaw::Trial<Real, D>& trial, double dt,
                                                bool commit, MaterialPoint<Real, D>& state,
                                                const Rows& rows) {
  Real thickness = D == 2 ? law.thickness<Real, lean>(rows) : Real(1);
  const Real before = motion.start_volume * (D == 2 ? volume * thickness : volume);
  const Real work = law.finish<lean>(state, thickness, rows, motion.step, trial, dt, commit);
  state.intact = select(motion.volume_ratio > Real(0), state.intact, Real(0));
  const Real half = Real(0.5) * volume * state.intact;
  return {(D == 2 ? half * thickness : half) * state.stress, before * work};
}

/// One component of a pair's force on node i, whose opposite j gets, and that row of their S.
template <class Real, int D>
struct PairPull {
  Real force;
  Vec<Real, D> node_stress;
};

template <class Real, int D>
SHARDWAVE_INLINE PairPull<Real, D> find_pull(const PairMotion<Real, D>& motion,
                                             const Symmetric<Real, D>& half_load, int k) {
  const Vec<Real, D> half_piola = dot(to_matrix<D>(half_load)[k], motion.area);
  const Real half_force = dot(half_piola, motion.dual);
  return {half_force + half_force, half_piola - half_force * motion.bond};
}

}  // namespace shardwave
