/// The four sweeps of a force evaluation:
///
///   ∇u_i = Σ_j (u_j − u_i) ⊗ φ_ij,   f_i = Σ_j (P_ij g + S_i φ_ij − S_j φ_ji)
#include "math/target.hpp"
#include "solid/elements/peridynamic/pair_sweep.hpp"
#include "solid/elements/peridynamic/weight_sweep.hpp"

namespace shardwave {
namespace {

/// How much compression raises the frequencies squared: J times the largest eigenvalue of C⁻¹,
/// which is bounded by its largest row sum. That is the bulk modulus's part; see `shear_factor`.
template <class Real, int D>
Real compression_factor(const Mat<Real, D>& deformation) {
  const Mat<Real, D> area = cofactor(deformation);
  const Mat<Real, D> metric = product(transpose(area), area);
  Real largest(0);
  for (int i = 0; i < D; ++i) {
    Real row(0);
    for (int j = 0; j < D; ++j) row += abs(metric[i][j]);
    largest = max(largest, row);
  }
  const Real volume_ratio = dot(deformation[0], area[0]);
  // An inverted node's bonds break in this same step.
  return select(volume_ratio > Real(0), largest / volume_ratio, Real(1));
}

/// In uniaxial compression the shear modulus's part grows by about J^(−5/3) more.
template <class Real, int D>
Real shear_factor(const Mat<Real, D>& deformation) {
  const Real volume_ratio = dot(deformation[0], cofactor(deformation)[0]);
  return Real(1) / square(select(volume_ratio > Real(0), min(volume_ratio, Real(1)), Real(1)));
}

/// A crumb that hangs on by a few bonds can fold flat with almost no stress, and would then set the
/// step of the whole run. It becomes a free particle: the sooner, the more damage it has. A sound
/// node does at `most_compression`.
template <class Real, int D>
Real free_crushed_nodes(const NodeView<Real>& own, const Real& stiffness, const Real& factor) {
  using Field = NodeField<D>;
  // Of NodeField::stiffness × damage × h². It is the stiffness × h² of an intact corner of a cubic
  // lattice at the default horizon, the stiffest node there is. So whatever its damage, a node is
  // freed only once it is compressed enough to shorten the step.
  constexpr double stiffest = 13;
  const auto crushed =
      stiffness * own.get(Field::damage) * square(own.get(Field::spacing)) > Real(stiffest) ||
      factor > Real(most_compression);
  const Real raised = factor * own.get(Field::stiffness);
  if (!any(crushed)) return raised;
  own.set(Field::degree, select(crushed, Real(0), own.get(Field::degree)));
  return select(crushed, Real(0), raised);
}

template <class Real, int D>
[[gnu::noinline]] SHARDWAVE_KERNEL void remake_block(const BondMemory<D>& memory,
                                                     const MaterialLaw& law, int part, int block) {
#pragma GCC unroll 1
  for (int lane = 0; lane < block_size; lane += lanes<Real>) {
    remake_weights<Real>(memory, law, part, block, lane);
  }
  memory.stale[block] = 0;
}

/// Calls visit(slot, w_ij Q(ξ), neighbours) for each directed slot of a pack. The neighbours show
/// their fields from the reference position up to `end`.
template <class Real, int D, int end, class Visit>
void for_each_neighbor(const BondMemory<D>& memory, int block, int lane, const Visit& visit) {
  using Field = NodeField<D>;
  using Vector = Vec<Real, D>;
  prefetch_frontier(memory.nodes, memory.directed, block, Field::reference, end);
  prefetch(rows_of<double>(memory.operators, operator_size<D>, block + 1, 0), 0, 0,
           operator_size<D>);
  Vec<Real, end> spare;
  const SlotAccess<Real, Field::reference, end> neighbors(memory.nodes, memory.directed, lane,
                                                          spare);
  const Vector origin =
      pack_at<Real>(memory.nodes, block * block_size + lane).template get<Vector>(Field::reference);
  const int last = memory.directed.start[block + 1];
  for (int slot = memory.directed.start[block]; slot < last; ++slot) {
    const auto weight = rows_of<Real>(memory.weights, 1, slot, lane);
    __builtin_prefetch(weight.first + 32 * block_size);
    const NodeView<Real> other = neighbors.read(slot);
    visit(slot,
          weighted_basis(weight.get(0), other.template get<Vector>(Field::reference) - origin),
          other);
  }
}

template <class Real, int D>
SHARDWAVE_KERNEL void sweep_gradients(const BondMemory<D>& shared, const Chunk& chunk,
                                      const MaterialLaw& law, SweepTally& tally) {
  using Field = NodeField<D>;
  using Both = Vec<Real, 2 * D>;  // u, then Δu
  [[maybe_unused]] const FlushDenormals flush;
  const BondMemory<D> memory = shared;
  const bool breaks = law.breaks();
  Real stiffness(0);
  for_each_pack<Real>(chunk, [&](int block, int lane) {
    if (memory.stale[block] != 0) remake_block<Real>(shared, law, chunk.range, block);
    prefetch(memory.nodes, (block + 2) * block_size, Field::half_gradient, Field::stiffness + 1);
    const NodeView<Real> own = pack_at<Real>(memory.nodes, block * block_size + lane);
    const NodeView<Real> rows = rows_of<Real>(memory.operators, operator_size<D>, block, lane);
    const Both origin = own.template get<Both>(Field::displacement);
    auto gradients = filled<Mat<Real, 2 * D, D>>(0);
    for_each_neighbor<Real, D, Field::half_gradient>(
        memory, block, lane,
        [&](int /*slot*/, const Basis<Real, D>& basis, const NodeView<Real>& other) {
          const Vec<Real, D> phi = product(rows.template get<GradientOperator<Real, D>>(0), basis);
#pragma GCC unroll 6
          for (int k = 0; k < 2 * D; ++k)
            gradients[k] += (other.get(Field::displacement + k) - origin[k]) * phi;
        });
    own.set(Field::half_gradient, Real(0.5) * gradients);
    const Mat<Real, D> deformation =
        plus_identity(make_vec<D>([&](int k) { return gradients[k]; }));
    const Real compression = compression_factor(deformation);
    const Real factor = compression * shear_factor(deformation);
    const Real own_stiffness = own.get(Field::stiffness);
    stiffness = max(stiffness,
                    breaks ? free_crushed_nodes<Real, D>(own, compression * own_stiffness, factor)
                           : factor * own_stiffness);
  });
  tally.stiffness = max_of_lanes(stiffness);
}

template <class Real, int D>
SHARDWAVE_KERNEL void sweep_pairs(const BondMemory<D>& memory, const Chunk& chunk,
                                  const MaterialLaw& law, double dt, bool commit,
                                  SweepTally& tally) {
  [[maybe_unused]] const FlushDenormals flush;
  PairSweep<Real, D>(memory, law, dt, commit, tally).run(chunk);
}

template <class Real, int D>
SHARDWAVE_KERNEL void sweep_stresses(const BondMemory<D>& shared, const Chunk& chunk) {
  using Vector = Vec<Real, D>;
  [[maybe_unused]] const FlushDenormals flush;
  const BondMemory<D> memory = shared;
  const ShadowMemory& out = memory.force_shadows;
  for_each_pack<Real>(chunk, [&](int block, int lane) {
    prefetch_frontier(out.values, out.slots, block, 0, D);
    const auto load = take_shadows<Real, NodeLoad<Real, D>>(memory.pair_shadows, block, lane);
    const GradientOperator<Real, D> rows =  // S_i K_i
        product(make_vec<D>([&](int k) { return load[k + 1]; }),
                rows_of<Real>(memory.operators, operator_size<D>, block, lane)
                    .template get<GradientOperator<Real, D>>(0));
    Vector force = load[0];
    Vector spare;
    const SlotAccess<Real, 0, D> shadows(out.values, out.slots, lane, spare);
    for_each_neighbor<Real, D, NodeField<D>::displacement>(
        memory, block, lane,
        [&](int slot, const Basis<Real, D>& basis, const NodeView<Real>& /*other*/) {
          const Vector pull = product(rows, basis);
          force += pull;
          shadows.add_to(slot, [&](const NodeView<Real>& shadow) {
            shadow.set(0, shadow.template get<Vector>(0) - pull);
          });
        });
    own_shadow<Real>(out, chunk, block, lane).add(0, force);
  });
}

template <class Real, int D>
SHARDWAVE_KERNEL void sweep_forces(const BondMemory<D>& shared, const Chunk& chunk) {
  [[maybe_unused]] const FlushDenormals flush;
  const BondMemory<D> memory = shared;
  for_each_pack<Real>(chunk, [&](int block, int lane) {
    pack_at<Real>(memory.nodes, block * block_size + lane)
        .set(NodeField<D>::force,
             take_shadows<Real, Vec<Real, D>>(memory.force_shadows, block, lane));
  });
}

}  // namespace

template <Isa isa, int D>
BondKernels<D> make_bond_kernels() {
  return {sweep_gradients<Wide, D>, sweep_pairs<Wide, D>, sweep_stresses<Wide, D>,
          sweep_forces<Wide, D>};
}

template BondKernels<2> make_bond_kernels<this_isa, 2>();
template BondKernels<3> make_bond_kernels<this_isa, 3>();

}  // namespace shardwave
