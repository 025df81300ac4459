/// An F-bar treatment (de Souza Neto and others, Int. J. Solids Struct. 33, 1996).
///
/// Plastic material flows with no change of volume. Asking that of every pair, dozens to a node,
/// locks the body and fills it with spurious pressure. So a pair may take its change of volume from
/// F̄, the mean of its nodes' gradients; its pressure then acts through F̄ too, as W p cof F̄. Its
/// volume is J̃ = J^(1 − s) J̄^s, and the loads carry J̃ / J and J̃ / J̄, so that they are the gradient
/// of its energy.
#pragma once

#include "solid/elements/peridynamic/pair_update.hpp"

namespace shardwave {

/// A crack band has to see its own opening, and in plane stress nothing locks.
SHARDWAVE_INLINE bool takes_mean_dilation(const MaterialLaw& law) {
  return law.yields() && !law.has_crack_band() && !law.plane_stress();
}

template <class Real, int D>
struct MeanDilation {
  Mat<Real, D> area;  // cof F̄
  /// J̄ before the step and after it. The first is 0 in lanes that do not use it.
  Real start_volume;
  Real end_volume;
  /// s J̃ / J̄, with s the share of the dilation that comes from F̄; 0 in lanes that do not use it.
  Real mean_weight;
  Real share;
  /// J̃ / J
  Real own_weight;
};

/// From F̄ and its change in the step, in the lanes where `live` is above zero.
template <class Real, int D>
SHARDWAVE_INLINE void find_mean_volumes(const Real& live, const Mat<Real, D>& deformation,
                                        const Mat<Real, D>& change, MeanDilation<Real, D>& mean) {
  const Mat<Real, D> area = cofactor(deformation);
  const Mat<Real, D> start = deformation - change;
  mean.area = area;
  mean.end_volume = dot(deformation[0], area[0]);
  mean.start_volume = select(live > Real(0), dot(start[0], cofactor(start)[0]), Real(0));
}

/// Moves the motion's change of volume toward that of F̄, and finds the weights of the loads.
template <class Real, int D>
SHARDWAVE_INLINE void use_mean_dilation(MeanDilation<Real, D>& dilation,
                                        PairMotion<Real, D>& motion) {
  const Real start_volume = dilation.start_volume;
  const Real end_volume = dilation.end_volume;
  const auto sound = min(min(start_volume, end_volume), motion.volume_ratio) > Real(0);
  // F̄ is blind to a pair that collapses between two that stretch. The tenth that is left stops
  // that, and locks with a hundredth of the bulk modulus.
  const Real share = select(sound, Real(0.9), Real(0));
  const auto log_ratio = [&](const Real& mean, const Real& own) {
    const Real z = select(sound, mean - own, Real(0)) / select(sound, mean + own, Real(1));
    return z * (Real(2) + z * z * (Real(2.0 / 3) + z * z * Real(0.4)));
  };
  const Real before = log_ratio(start_volume, motion.start_volume);
  const Real after = log_ratio(end_volume, motion.end_volume);
  const Real swell = small_expm1((1.0 / D) * share * (after - before));
  motion.step = plus_identity((Real(1) + swell) * motion.step, swell);
  // Past a factor of 2 the pair is collapsing, and a larger load would only cut the step.
  const auto power = [](const Real& exponent, const Real& log) {
    return Real(1) + small_expm1(exponent * min(max(log, Real(-0.7)), Real(0.7)));
  };
  motion.start_volume *= power(share, before);
  dilation.mean_weight = share * power(share - Real(1), after);
  dilation.share = share;
  dilation.own_weight = power(share, after);
}

/// Removes that share of the mean of the first D normal stresses from a load, and returns it. Times
/// cof F̄, it goes to the stresses of the two nodes.
template <class Real, int D>
SHARDWAVE_INLINE Real take_pressure(const MeanDilation<Real, D>& dilation,
                                    Symmetric<Real, D>& load) {
  Real mean(0);
  for (int k = 0; k < D; ++k) mean += (1.0 / D) * load[k];
  for (int k = 0; k < D; ++k) load[k] -= dilation.share * mean;
  load = dilation.own_weight * load;
  return dilation.mean_weight * mean;
}

}  // namespace shardwave
