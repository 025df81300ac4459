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
      prefetch_frontier(memory_.nodes, memory_.pairs, block, Field::reference,
                        Field::stiffness + 1);
      prefetch_frontier(memory_.pair_shadows.values, memory_.pair_shadows.slots, block, 0,
                        D + D * D);
      const NodeView<Real> own = pack_at<Real>(memory_.nodes, block * block_size + lane);
      own_view().set(Field::reference,
                     own.template get<Vec<Real, read_end - Field::reference>>(Field::reference));
      sum_ = filled<NodeLoad<Real, D>>(0);
      shortest_ = Real(1);
      for (int slot = memory_.pairs.start[block]; slot < memory_.pairs.start[block + 1];) {
        slot = find_motions(slot);
        if (mean_dilation) find_mean_dilations();
        lean ? advance_states<true>() : advance_states<false>();
        if (mean_dilation) add_pressures();
        add_pulls();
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
  static constexpr int read_end = Field::degree + 1;

  struct Staged {
    PairMotion<Real, D> motion;
    Symmetric<Real, D> half_load;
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

  /// Fills the batch from `slot` on, and returns where the next one starts.
  [[gnu::noinline, gnu::flatten]] int find_motions(int slot) {
    const SlotAccess<Real, Field::reference, read_end> neighbors(memory_.nodes, memory_.pairs,
                                                                 lane_, spare_);
    const NodeView<Real> own = own_view();
    const int end = memory_.pairs.start[block_ + 1];
    const double crushed = law_.breaks() ? 1 / most_compression : 0;
    int count = 0;
    for (; slot < end && count < batch_size; ++slot) {
      prefetch(rows_of<double>(memory_.pair_values, PairLayout<D>::size, slot + 6, 0), 0, 0,
               PairLayout<D>::size);
      if (law_rows_.count > 0) __builtin_prefetch(variables_at(slot + 6).first, 0, 2);
      const Real intact = pair_at(slot).get(PairLayout<D>::intact);
      if (!any(intact > Real(0))) continue;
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
    }
    count_ = count;
    return slot;
  }

  [[gnu::noinline, gnu::flatten]] void find_mean_dilations() {
    const SlotAccess<Real, Field::half_gradient, Field::force> neighbors(
        memory_.nodes, memory_.pairs, lane_, spare_gradients_);
    const Real own_damage =
        pack_at<Real>(memory_.nodes, block_ * block_size + lane_).get(Field::damage);
    for (int n = 0; n < count_; ++n) {
      Staged& staged = batch_[n];
      const NodeView<Real> other = neighbors.read(staged.slot);
      const auto mean = [&](int half) {
        return other.template get<Mat<Real, D>>(half) + own_view().template get<Mat<Real, D>>(half);
      };
      // Beside a crack, F̄ rests on too few bonds to keep a pair from collapsing.
      const auto sound =
          select(own_damage + other.get(Field::damage) > Real(0), Real(0), staged.intact) > Real(0);
      dilations_[n] = use_mean_dilation(sound, plus_identity(mean(Field::half_gradient)),
                                        mean(Field::half_step_gradient), staged.motion);
    }
  }

  /// Takes the pressure out of each pair's load, and gives it to the two nodes' stresses.
  [[gnu::noinline, gnu::flatten]] void add_pressures() {
    const SlotAccess<Real, D, D + D * D> shadows(memory_.pair_shadows.values,
                                                 memory_.pair_shadows.slots, lane_, spare_shadow_);
    for (int n = 0; n < count_; ++n) {
      const Mat<Real, D> stress = take_pressure(dilations_[n], batch_[n].half_load);
      for (int k = 0; k < D; ++k) sum_[k + 1] += stress[k];
      shadows.add_to(batch_[n].slot, [&](const NodeView<Real>& shadow) { shadow.add(D, stress); });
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
      MaterialPoint<Real, D> state{pair.template get<Symmetric<Real, D>>(PairLayout<D>::stress),
                                   staged.intact};
      const Real volume = pair.get(PairLayout<D>::volume);
      const PairLoad<Real, D> load = advance_pair<lean>(
          law_, max(volume, Real(0)), staged.motion, dt_, commit, state, variables_at(staged.slot));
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

  [[gnu::noinline, gnu::flatten]] void add_pulls() {
    const SlotAccess<Real, 0, D + D * D> shadows(memory_.pair_shadows.values,
                                                 memory_.pair_shadows.slots, lane_, spare_shadow_);
    NodeLoad<Real, D> sum = sum_;
    for (int n = 0; n < count_; ++n) {
      const Staged& staged = batch_[n];
      shadows.add_to(staged.slot, [&](const NodeView<Real>& shadow) {
#pragma GCC unroll 3
        for (int k = 0; k < D; ++k) {
          const PairPull<Real, D> pull = find_pull(staged.motion, staged.half_load, k);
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
  MeanDilation<Real, D> dilations_[batch_size];
  Vec<Real, Field::force> spare_gradients_;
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
