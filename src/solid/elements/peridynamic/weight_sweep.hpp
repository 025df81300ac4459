/// Remakes the gradient weights of a pack of nodes from the damage of their bonds.
#pragma once

#include "solid/elements/peridynamic/lanes.hpp"

namespace shardwave {

/// A node's share of the stiffness matrix has two parts: its bonds as springs, and its gradient.
/// This sum of their diagonals estimates the highest frequency, (ω / c)². The two factors are
/// calibrated against power iteration, over square, cubic and polar lattices, horizons of 2.5 and
/// 3.5, both supports and orders, and ν from 0 to 0.49. The true ω is 0.65 to 1 of the estimate
/// there, which StableStep.TheEstimateBoundsTheHighestFrequencyClosely tests.
template <class Real>
SHARDWAVE_INLINE Real estimate_stiffness(const Real& springs, const Real& gradient) {
  return Real(4.6) * springs + Real(0.95) * gradient;
}

/// A crack band's opening must stay out of the nodes' gradients, or the bonds beside the crack
/// would take it for strain, soften too, and add a third or more to its energy. So a bond all but
/// leaves the fit once it softens, and its nodes take linear weights: quadratic ones would depend
/// on it however small its weight. The floor keeps a node's rank until its bonds have broken: it is
/// ten times the tolerance of MomentMatrix::factor. The eighth power is calibrated on the notched
/// bar of `validation/run cracks`, where it leaves the bonds beside a crack 0 to 6% of its energy.
template <class Real>
SHARDWAVE_INLINE Real share_in_band(const Real& intact) {
  return select(intact > Real(0), max(square(square(square(intact))), Real(1e-3)), Real(0));
}

template <class Real, int D>
SHARDWAVE_INLINE void remake_weights(const BondMemory<D>& memory, const MaterialLaw& law, int part,
                                     int block, int lane) {
  using Field = NodeField<D>;
  using Vector = Vec<Real, D>;
  const NodeView<Real> own = pack_at<Real>(memory.nodes, block * block_size + lane);
  const Vector origin = own.template get<Vector>(Field::reference);
  const Real spacing = own.get(Field::spacing);
  Vec<Real, Field::displacement> spare;
  const SlotAccess<Real, Field::spacing, Field::displacement> neighbors(
      memory.nodes, memory.directed, lane, spare);
  const int first = memory.directed.start[block];
  const int end = memory.directed.start[block + 1];

  MomentMatrix<Real, D> moments;
  Real undamaged(0);
  Real remaining(0);
  Real springs(0);
  for (int slot = first; slot < end; ++slot) {
    const std::size_t at = std::size_t{block_size} * slot + lane;
    double intact[lanes<Real>];
    for (int k = 0; k < lanes<Real>; ++k) {
      const std::uint32_t pair = memory.pair_of[at + k];
      intact[k] = pair == BondTable::none
                      ? -1
                      : memory.pair_values[PairLayout<D>::offset(pair, PairLayout<D>::intact)];
    }
    const auto present = load<Real>(intact) >= Real(0);
    const NodeView<Real> other = neighbors.read(slot);
    const Vector bond = other.template get<Vector>(Field::reference) - origin;
    const Real mean_spacing = Real(0.5) * (spacing + other.get(Field::spacing));
    const Real whole =
        select(present, memory.influence(bond, mean_spacing) * other.get(Field::volume), Real(0));
    const Real weight = whole * abs(load<Real>(intact));
    const Real fitted = law.has_crack_band() ? whole * share_in_band(load<Real>(intact)) : weight;
    store_to(memory.weights + at, fitted);
    moments.add(fitted, bond);
    remaining += weight;
    undamaged += whole;
    springs += weight / select(present, dot(bond, bond), Real(1));
  }
  const Real per_weight = Real(1) / max(undamaged, Real(1e-300));
  const Real intact_share = remaining * per_weight;

  Real degree = min(moments.factor(spacing, !law.breaks()), own.get(Field::degree));
  if (law.has_crack_band()) degree = select(remaining < undamaged, min(degree, Real(1)), degree);
  for (;;) {
    const GradientOperator<Real, D> rows = moments.gradient_operator(degree);
    Vector sum = filled<Vector>(0);
    Real squares(0);
    for (int slot = first; slot < end; ++slot) {
      const Real weight = load<Real>(memory.weights + std::size_t{block_size} * slot + lane);
      const Vector bond = neighbors.read(slot).template get<Vector>(Field::reference) - origin;
      const Vector phi = product(rows, weighted_basis(weight, bond));
      sum += phi;
      squares += dot(phi, phi);
    }
    const Real gradient = intact_share * (dot(sum, sum) + squares);
    const Real stiffness = estimate_stiffness(springs * per_weight, gradient);
    const auto too_stiff = select(degree > Real(1), gradient * square(spacing), Real(0)) >
                           select(remaining < undamaged, Real(stiffest_damaged_weights),
                                  Real(stiffest_intact_weights));
    if (any(too_stiff)) {
      degree = select(too_stiff, Real(1), degree);
      continue;
    }
    const auto bonded = degree > Real(0);
    own.set(Field::degree, degree);
    rows_of<Real>(memory.operators, operator_size<D>, block, lane).set(0, rows);
    const Real bound =
        select(remaining < undamaged, Real(HUGE_VAL), Real(memory.stiffness_cap[part]));
    own.set(Field::stiffness, select(bonded, min(stiffness, bound), Real(0)));
    own.set(
        Field::damage,
        select(bonded, max(own.get(Field::damage), (undamaged - remaining) * per_weight), Real(1)));
    return;
  }
}

}  // namespace shardwave
