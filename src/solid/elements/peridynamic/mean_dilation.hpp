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
  /// s J̃ / J̄, with s the share of the dilation that comes from F̄; 0 in lanes that do not use it.
  Real mean_weight;
  Real share;
  /// J̃ / J
  Real own_weight;
};

/// Moves the motion's change of volume toward that of F̄, in the `live` lanes.
template <class Real, int D, class Mask>
SHARDWAVE_INLINE MeanDilation<Real, D> use_mean_dilation(const Mask& live,
                                                         const Mat<Real, D>& deformation,
                                                         const Mat<Real, D>& change,
                                                         PairMotion<Real, D>& motion) {
  const Mat<Real, D> area = cofactor(deformation);
  const Mat<Real, D> start = deformation - change;
  const Real end_volume = dot(deformation[0], area[0]);
  const Real start_volume = dot(start[0], cofactor(start)[0]);
  const auto sound =
      select(live, min(min(start_volume, end_volume), motion.volume_ratio), Real(0)) > Real(0);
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
  return {area, share * power(share - Real(1), after), share, power(share, after)};
}

/// Removes that share of the mean of the first D normal stresses from a load, and returns the node
/// stress that it becomes.
template <class Real, int D>
SHARDWAVE_INLINE Mat<Real, D> take_pressure(const MeanDilation<Real, D>& dilation,
                                            Symmetric<Real, D>& load) {
  Real mean(0);
  for (int k = 0; k < D; ++k) mean += (1.0 / D) * load[k];
  for (int k = 0; k < D; ++k) load[k] -= dilation.share * mean;
  load = dilation.own_weight * load;
  return (dilation.mean_weight * mean) * dilation.area;
}

}  // namespace shardwave
