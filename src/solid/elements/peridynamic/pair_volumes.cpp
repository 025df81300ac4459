#include "solid/elements/peridynamic/pair_volumes.hpp"

#include <algorithm>

#include "exec/loops.hpp"

namespace shardwave {
namespace {

/// e(midpoint) = (e_i + e_j)/2 − ⅛ ξ·∇∇e·ξ, and a cell's mean is e_i + h²/24 ∇²e. So the pairs
/// leave out V_i C_i : ∇∇e, with C = h²/24 I + ⅛ ⟨ξ ⊗ ξ⟩. Returns the vector that, dotted with
/// ω V_j Q(ξ) (e_j − e_i) and summed over the family, gives that.
template <int D>
Basis<double, D> curvature_weights(const Bonds<D>& bonds, int i) {
  MomentMatrix<double, D> moments;
  Basis<double, D> spread{};
  double pair_volume = 0;
  bonds.table.for_each_bond(i, [&](int j, std::uint32_t pair) {
    moments.add(bonds.weight(i, j), bonds.span(i, j));
    const double whole = bonds.volume(pair) / bonds.images.share(j);
    spread += weighted_basis(whole, bonds.span(i, j));
    pair_volume += whole;
  });
  const double spacing = bonds.fields[NodeField<D>::spacing][i];
  if (pair_volume <= 0 || moments.factor(spacing, true) < 2) return {};
  const Basis<double, D> twice_c = make_vec<basis_size<D>>([&](int k) {
    return k < D ? 0 : spread[k] / (4 * pair_volume) + (k < 2 * D ? square(spacing) / 12 : 0);
  });
  return bonds.fields[NodeField<D>::volume][i] * moments.solve(twice_c, 2);
}

/// What ½ Σ_j W_ij should come to at each node.
template <int D>
std::vector<double> wanted_shares(const Bonds<D>& bonds) {
  std::vector<Basis<double, D>> curvature(bonds.ghosts.slots());
  parallel_for_each(bonds.slots(), [&](int i) { curvature[i] = curvature_weights(bonds, i); });
  bonds.ghosts.copy(curvature);
  const double* volume = bonds.fields[NodeField<D>::volume];
  std::vector<double> shares(bonds.slots());
  parallel_for_each(bonds.slots(), [&](int i) {
    double change = 0;
    bonds.table.for_each_bond(i, [&](int j, std::uint32_t /*pair*/) {
      const double weight = bonds.weight(i, j);
      const Vec<double, D> back = bonds.images.reflected(j, bonds.span(j, i));
      change += dot(curvature[bonds.images.source(j)],
                    weighted_basis(weight * volume[i] / volume[j], back));
      change -= dot(curvature[i], weighted_basis(weight, bonds.span(i, j)));
    });
    // The correction is limited, because a ragged surface can call for an unsafe one.
    shares[i] = volume[i] + std::clamp(change, -volume[i] / 2, volume[i] / 2);
  });
  return shares;
}

}  // namespace

template <int D>
void set_pair_volumes(Bonds<D>& bonds, std::span<const double> scales) {
  const double* volume = bonds.fields[NodeField<D>::volume];
  std::vector<double> inverse_total(bonds.ghosts.slots());
  parallel_for_each(bonds.slots(), [&](int i) {
    bonds.table.for_each_bond(i, [&](int j, std::uint32_t pair) {
      if (j > i) bonds.set_volume(pair, volume[i] * bonds.weight(i, j), false);
    });
  });
  parallel_for_each(bonds.slots(), [&](int i) {
    double total = 0;
    bonds.table.for_each_bond(i,
                              [&](int /*j*/, std::uint32_t pair) { total += bonds.volume(pair); });
    inverse_total[i] = total > 0 ? volume[i] / total : 0;
  });
  bonds.ghosts.copy(inverse_total);
  parallel_for_each(bonds.slots(), [&](int i) {
    bonds.table.for_each_bond(i, [&](int j, std::uint32_t pair) {
      if (j < i) return;
      const int source = bonds.images.source(j);
      const double factor = bonds.images.share(j) * scales[i] * scales[source] *
                            (inverse_total[i] + inverse_total[source]);
      bonds.set_volume(pair, bonds.volume(pair) * factor, bonds.is_passive(i, j));
    });
  });
}

template <int D>
std::vector<double> fit_pair_volumes(Bonds<D>& bonds) {
  // Symmetric Sinkhorn scaling; a sweep about halves the error.
  constexpr int sweeps = 8;
  std::vector<double> scales(bonds.ghosts.slots(), 1);
  set_pair_volumes(bonds, scales);
  const std::vector<double> shares = wanted_shares(bonds);
  std::vector<double> next = scales;
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    parallel_for_each(bonds.slots(), [&](int i) {
      double sum = 0;
      bonds.table.for_each_bond(i, [&](int j, std::uint32_t pair) {
        sum += scales[bonds.images.source(j)] * bonds.volume(pair) / bonds.images.share(j);
      });
      if (sum > 0) next[i] = sqrt(scales[i] * 2 * shares[i] / sum);
    });
    scales.swap(next);
    bonds.ghosts.copy(scales);
  }
  set_pair_volumes(bonds, scales);
  return scales;
}

template void set_pair_volumes(Bonds<2>&, std::span<const double>);
template void set_pair_volumes(Bonds<3>&, std::span<const double>);
template std::vector<double> fit_pair_volumes(Bonds<2>&);
template std::vector<double> fit_pair_volumes(Bonds<3>&);

}  // namespace shardwave
