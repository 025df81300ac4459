/// Updates the pairs of a pack of nodes, a few slots at a time, and adds their pull to the shadows.
#pragma once

#include "solid/elements/peridynamic/lanes.hpp"
#include "solid/elements/peridynamic/mean_dilation.hpp"
#include "solid/elements/peridynamic/pair_update.hpp"

namespace shardwave {

template <class Real, int D>
class PairSweep {
 public:
  SHARDWAVE_INLINE PairSweep(const BondMemory<D>& memory, const MaterialLaw& law, double dt,
                             bool commit, SweepTally& tally)
      : memory_(memory), law_(law), dt_(dt), commit_(commit), tally_(tally) {}

  SHARDWAVE_INLINE void run(const Chunk& chunk) {
    law_rows_ = memory_.law_rows[chunk.range];
    const bool mean_dilation = takes_mean_dilation(law_);
    const bool lean = law_.is_lean();
    Real stiffness(0);
    for_each_pack<Real>(chunk, [&](int block, int lane) {
      block_ = block;
      lane_ = lane;
      prefetch_frontier(memory_.nodes, memory_.pairs, block, Field::reference, read_end);
      prefetch_frontier(memory_.pair_shadows.values, memory_.pair_shadows.slots, block, 0,
                        D + D * D);
      const NodeView<Real> own = pack_at<Real>(memory_.nodes, block * block_size + lane);
      own_view().set(Field::reference,
                     own.template get<Vec<Real, read_end - Field::reference>>(Field::reference));
      sum_ = filled<NodeLoad<Real, D>>(0);
      shortest_ = Real(1);
      for (int slot = memory_.pairs.start[block]; slot < memory_.pairs.start[block + 1];) {
        slot = mean_dilation ? advance_batch<true>(slot, lean) : advance_batch<false>(slot, lean);
      }
      own_shadow<Real>(memory_.pair_shadows, chunk, block, lane).add(0, sum_);
      stiffness = max(stiffness, own.get(Field::stiffness) / shortest_);
    });
    tally_.work = sum_of_lanes(work_);
    tally_.stiffness = max(tally_.stiffness, max_of_lanes(stiffness));
  }

 private:
  using Field = NodeField<D>;
  using Vector = Vec<Real, D>;
  static constexpr int batch_size = D == 2 ? 12 : 4;
  /// How far ahead the state of the pairs is prefetched.
  static constexpr int slots_ahead = 16;
  static constexpr int read_end = Field::damage + 1;

  struct Staged {
    PairMotion<Real, D> motion;
    /// The trial stress, and after `advance_states` the PairLoad::half.
    Symmetric<Real, D> half_load;
    MeanDilation<Real, D> dilation;
    MaterialLaw::Trial<Real, D> trial;
    ElasticScalars<Real> scalars;
    Real intact;
    int slot;
  };

  SHARDWAVE_INLINE NodeView<Real> own_view() {
    return {reinterpret_cast<double*>(&own_), lanes<Real>};
  }
  SHARDWAVE_INLINE NodeView<Real, BondValue> pair_at(int slot) const {
    return rows_of<Real>(memory_.pair_values, PairLayout<D>::size, slot, lane_);
  }

  SHARDWAVE_INLINE NodeView<Real, BondValue> variables_at(int slot) const {
    return rows_of<Real>(memory_.law_values + law_rows_.start, law_rows_.count,
                         slot - law_rows_.first_slot, lane_);
  }

  SHARDWAVE_INLINE void prefetch_state(int slot) const {
    prefetch(rows_of<double>(memory_.pair_values, PairLayout<D>::size, slot, 0), 0, 0,
             PairLayout<D>::size);
    prefetch(NodeView<double>{variables_at(slot).first, block_size}, 0, 0, law_rows_.count);
  }

  SHARDWAVE_INLINE Symmetric<Real, D> stress_at(int slot) const {
    return pair_at(slot).template get<Symmetric<Real, D>>(PairLayout<D>::stress);
  }

  /// Takes a batch from `slot` on through all stages, and returns where the next one starts. Each
  /// stage is a short loop that fits the registers, and whose iterations the processor can overlap.
  template <bool mean_dilation>
  SHARDWAVE_INLINE int advance_batch(int slot, bool lean) {
    const int next = find_motions<mean_dilation>(slot);
    if constexpr (mean_dilation) use_mean_dilations();
    prepare_laws();
    lean ? predict_stresses<true>() : predict_stresses<false>();
    lean ? advance_states<true>() : advance_states<false>();
    add_pulls<mean_dilation>();
    return next;
  }

  template <bool mean_dilation>
  [[gnu::noinline, gnu::flatten]] int find_motions(int slot) {
    const SlotAccess<Real, Field::reference, read_end> neighbors(memory_.nodes, memory_.pairs,
                                                                 lane_, spare_);
    const NodeView<Real> own = own_view();
    const int end = memory_.pairs.start[block_ + 1];
    const double crushed = law_.breaks() ? 1 / most_compression : 0;
    int count = 0;
    for (; slot < end && count < batch_size; ++slot) {
      const Real intact = pair_at(slot).get(PairLayout<D>::intact);
      if (!any(intact > Real(0))) {
        prefetch_state(slot + slots_ahead);
        continue;
      }
      const NodeView<Real> other = neighbors.read(slot);
      Staged& staged = batch_[count++];
      staged.slot = slot;
      // A free particle, of degree 0, lets go of its bonds.
      staged.intact = min(intact, min(own.get(Field::degree), other.get(Field::degree)));
      const auto field = [&](int value, int half_gradient) {
        return [&, value, half_gradient](int k) {
          return PairField<Real, D>{other.get(value + k) - own.get(value + k),
                                    other.template get<Vector>(half_gradient + D * k) +
                                        own.template get<Vector>(half_gradient + D * k)};
        };
      };
      find_motion(
          staged.intact > Real(0),
          other.template get<Vector>(Field::reference) - own.template get<Vector>(Field::reference),
          field(Field::displacement, Field::half_gradient),
          field(Field::step, Field::half_step_gradient), crushed, staged.motion);
      if constexpr (!mean_dilation) continue;
      const auto mean = [&](int half) {
        return other.template get<Mat<Real, D>>(half) + own.template get<Mat<Real, D>>(half);
      };
      // Beside a crack, F̄ rests on too few bonds to keep a pair from collapsing.
      const Real sound = select(own.get(Field::damage) + other.get(Field::damage) > Real(0),
                                Real(0), staged.intact);
      find_mean_volumes(sound, plus_identity(mean(Field::half_gradient)),
                        mean(Field::half_step_gradient), staged.dilation);
    }
    count_ = count;
    return slot;
  }

  [[gnu::noinline, gnu::flatten]] void use_mean_dilations() {
    for (int n = 0, count = count_; n < count; ++n)
      use_mean_dilation(batch_[n].dilation, batch_[n].motion);
  }

  [[gnu::noinline, gnu::flatten]] void prepare_laws() {
    for (int n = 0, count = count_; n < count; ++n) {
      Staged& staged = batch_[n];
      prefetch_state(staged.slot + slots_ahead);
      staged.scalars = law_.prepare(stress_at(staged.slot), staged.motion.step);
    }
  }

  template <bool lean>
  [[gnu::noinline, gnu::flatten]] void predict_stresses() {
    for (int n = 0, count = count_; n < count; ++n) {
      Staged& staged = batch_[n];
      MaterialPoint<Real, D> state{stress_at(staged.slot), staged.intact};
      staged.trial = law_.predict<lean>(state, staged.motion.step, staged.scalars);
      staged.half_load = state.stress;
    }
  }

  template <bool lean>
  [[gnu::noinline, gnu::flatten]] void advance_states() {
    // Copies, since a vector store may alias any member.
    const bool commit = commit_;
    const int count = count_;
    Real work = work_;
    Real shortest = shortest_;
    for (int n = 0; n < count; ++n) {
      Staged& staged = batch_[n];
      const auto pair = pair_at(staged.slot);
      MaterialPoint<Real, D> state{staged.half_load, staged.intact};
      const Real volume = pair.get(PairLayout<D>::volume);
      const PairLoad<Real, D> load =
          advance_pair<lean>(law_, max(volume, Real(0)), staged.motion, staged.trial, dt_, commit,
                             state, variables_at(staged.slot));
      staged.half_load = load.half;
      work += load.work;
      shortest = min(shortest, select(volume < Real(0), Real(1), staged.motion.stretch_squared));
      if (!commit) continue;
      staged.intact = pair.get(PairLayout<D>::intact);
      pair.set(PairLayout<D>::stress, state.stress);
      pair.set(PairLayout<D>::intact, state.intact);
      if (any(state.intact != staged.intact)) [[unlikely]] {
        note_damage(staged);
      }
    }
    work_ = work;
    shortest_ = shortest;
  }

  template <bool mean_dilation>
  [[gnu::noinline, gnu::flatten]] void add_pulls() {
    const SlotAccess<Real, 0, D + D * D> shadows(memory_.pair_shadows.values,
                                                 memory_.pair_shadows.slots, lane_, spare_shadow_);
    NodeLoad<Real, D> sum = sum_;
    for (int n = 0; n < count_; ++n) {
      const Staged& staged = batch_[n];
      Symmetric<Real, D> load = staged.half_load;
      const Real pressure = mean_dilation ? take_pressure(staged.dilation, load) : Real(0);
      shadows.add_to(staged.slot, [&](const NodeView<Real>& shadow) {
#pragma GCC unroll 3
        for (int k = 0; k < D; ++k) {
          PairPull<Real, D> pull = find_pull(staged.motion, load, k);
          if constexpr (mean_dilation) pull.node_stress += pressure * staged.dilation.area[k];
          sum[0][k] += pull.force;
          sum[k + 1] += pull.node_stress;
          shadow.set(k, shadow.get(k) - pull.force);
          shadow.add(D + D * k, pull.node_stress);
        }
      });
    }
    sum_ = sum;
  }

  template <class Mask>
  SHARDWAVE_INLINE static std::int64_t count_lanes(const Mask& mask) {
    return static_cast<std::int64_t>(sum_of_lanes(select(mask, Real(1), Real(0))));
  }

  /// Counts a change from `staged.intact`, and marks the blocks at both ends of the slot.
  SHARDWAVE_INLINE void note_damage(const Staged& staged) {
    const auto mark = [&](int node) {
      __atomic_store_n(memory_.stale + node / block_size, 1, __ATOMIC_RELAXED);
    };
    mark(block_ * block_size);
    const Slot code = memory_.pairs.slots[staged.slot];
    if (code >= 0) {
      mark(code);
      mark(code + block_size - 1);
    } else {
      for (const int node : memory_.pairs.gathered[~code]) mark(node);
    }
    const Real after = pair_at(staged.slot).get(PairLayout<D>::intact);
    const auto counts = pair_at(staged.slot).get(PairLayout<D>::volume) >= Real(0);
    tally_.broken +=
        count_lanes(counts && select(after > Real(0), Real(0), staged.intact) > Real(0));
    if (const auto inverted = counts && staged.motion.volume_ratio <= Real(0); any(inverted)) {
      tally_.inverted += count_lanes(inverted);
      tally_.inverted_node = block_ * block_size;
    }
  }

  Staged batch_[batch_size];
  Vec<Real, read_end> own_;
  Vec<Real, read_end> spare_;
  Vec<Real, D + D * D> spare_shadow_;
  NodeLoad<Real, D> sum_;

  Real shortest_;
  Real work_ = Real(0);
  const BondMemory<D> memory_;
  const MaterialLaw& law_;
  LawRows law_rows_;
  double dt_;
  bool commit_;
  SweepTally& tally_;
  int block_ = 0;
  int lane_ = 0;
  int count_ = 0;
};

}  // namespace shardwave
