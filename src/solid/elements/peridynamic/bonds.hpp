/// The bonds of all bodies: their connectivity, and the state of each pair and node.
#pragma once

#include <cstdint>
#include <limits>
#include <unordered_map>
#include <utility>
#include <vector>

#include "solid/elements/peridynamic/images.hpp"
#include "solid/elements/peridynamic/kernels.hpp"

namespace shardwave {

/// The full state of a pair, in a form common to all laws.
template <int D>
struct PairState : MaterialPoint<double, D> {
  /// The state variables, in the order of Bonds::variables.
  std::array<double, max_state_variables> variables{};
};

template <int D>
struct Bonds {
  using Field = NodeField<D>;
  using State = PairState<D>;

  /// A node's key is its id times this, plus the bits of the planes that it is mirrored in.
  static constexpr int keys_per_id = 64;

  /// Starts with this rank's nodes alone, with no ghosts, images or bonds.
  Bonds(const Nodes<D>& nodes, std::span<const Body> bodies, std::span<const RigidWall> walls);

  /// Collective: finds ghosts and images anew, and then the families, in the configuration that
  /// `fields` has as its reference. The table is out of date until `adopt`.
  FamilyLists search(const Influence& reach);
  /// Collective. Builds a new table, in which pairs have no volume and all weights are out of date.
  void adopt(const FamilyLists& families);
  /// Collective: gives ghosts and images the spacing, volume and reference of their nodes.
  void copy_geometry();

  /// The number of slots of this rank's own nodes.
  int slots() const { return own_slots; }
  /// A key that identifies a node or a mirror image, and is the same on every rank.
  std::int64_t key(int node) const {
    return keys_per_id * ghosts.sites[images.source(node)].id + images.mirrors(node);
  }
  /// Maps each key to its node's slot.
  std::unordered_map<std::int64_t, int> slots_by_key() const;
  /// Whether the pair of own node i is the passive copy of one that another rank applies.
  bool is_passive(int i, int j) const {
    return j < images.first() && j >= own_slots && key(j) < key(i);
  }
  /// Collective. The number of pairs on all ranks.
  std::int64_t count_pairs() const;

  double volume(std::uint32_t pair) const {
    const double size = abs(value(pair, PairLayout<D>::volume));
    return size > least_volume ? size : 0;
  }
  void set_volume(std::uint32_t pair, double volume, bool passive) {
    value(pair, PairLayout<D>::volume) =
        static_cast<BondValue>(passive ? -max(volume, least_volume) : volume);
  }
  double intact(std::uint32_t pair) const { return value(pair, PairLayout<D>::intact); }

  Symmetric<double, D> stress(std::uint32_t pair) const {
    return make_vec<symmetric_size<D>>(
        [&](int k) { return value(pair, PairLayout<D>::stress + k); });
  }

  /// The part whose law a pair takes.
  std::size_t part_of(std::uint32_t pair) const { return range_of(pair) % parts.size(); }

  /// The state of a pair at time 0.
  const State& fresh_state() const { return fresh_; }

  /// A variable that the pair's law lacks is read as its initial value, and is not written.
  State state(std::uint32_t pair) const;
  void set_state(std::uint32_t pair, const State& state);
  /// The value of one of the variables of the pair's law.
  double law_value(std::uint32_t pair, int row) const {
    return law_values[law_rows[range_of(pair)].offset(pair, row)];
  }

  /// The bond vector ξ, in the families' reference configuration.
  Vec<double, D> span(int i, int j) const {
    return fields.vec<D>(j, Field::reference) - fields.vec<D>(i, Field::reference);
  }
  /// The weight ω V_j of a bond.
  double weight(int i, int j) const {
    const double* spacing = fields[Field::spacing];
    return influence(span(i, j), (spacing[i] + spacing[j]) / 2) * fields[Field::volume][j];
  }

  BondMemory<D> memory() {
    const auto pointers = [](const SlotList& list) {
      return SlotPointers{list.start.data(), list.slots.data(), list.gathered.data()};
    };
    const auto with_values = [&](const Shadows& shadows, NodeArray& values) {
      return ShadowMemory{values.at(0), pointers(shadows.slots), shadows.own.data(),
                          shadows.start.data(), shadows.firsts.data()};
    };
    return {fields.at(0),
            operators.data(),
            pointers(table.pairs),
            pointers(table.directed),
            with_values(table.pair_shadows, pair_shadow),
            with_values(table.directed_shadows, force_shadow),
            table.pair_of.data(),
            pair_values.data(),
            law_values.data(),
            law_rows.data(),
            weights.data(),
            stale.data(),
            stiffness_cap.data(),
            influence};
  }

  std::size_t bytes() const {
    return fields.bytes() + pair_shadow.bytes() + force_shadow.bytes() + table.bytes() +
           sizeof(double) * operators.size() +
           sizeof(BondValue) * (pair_values.size() + law_values.size() + weights.size());
  }

  /// The smallest stored volume, so that a passive pair of zero volume still has a sign.
  static constexpr double least_volume = std::numeric_limits<BondValue>::min();

  int own_slots;
  std::vector<BondedPart> parts;
  std::vector<RigidWall> mirrors;
  Ghosts<D> ghosts;
  Influence influence;
  /// The material law of each part.
  std::vector<MaterialLaw> laws;
  /// The union of the state variables of all laws.
  std::vector<StateVariable> variables;
  Images<D> images;
  BondTable table;
  NodeArray fields;
  NodeArray pair_shadow;
  NodeArray force_shadow;
  AlignedVector<double> operators;
  AlignedVector<BondValue> pair_values;
  AlignedVector<BondValue> law_values;
  /// The layout of `law_values` for each range of the table.
  std::vector<LawRows> law_rows;
  AlignedVector<BondValue> weights;
  std::vector<std::uint8_t> stale;
  /// The bound on each part's stiffness; see BondMemory::stiffness_cap.
  std::vector<double> stiffness_cap;

 private:
  BondValue& value(std::uint32_t pair, int row) {
    return pair_values[PairLayout<D>::offset(pair, row)];
  }
  double value(std::uint32_t pair, int row) const {
    return pair_values[PairLayout<D>::offset(pair, row)];
  }
  std::size_t range_of(std::uint32_t pair) const;
  void split_into_pieces(std::vector<std::vector<int>>& members) const;

  /// For each part, the index in `variables` of each of its law's variables.
  std::vector<std::vector<int>> places_;
  State fresh_;
  /// A copy of Nodes::piece. It is empty unless some body has several pieces.
  std::vector<double> pieces_;
};

}  // namespace shardwave
