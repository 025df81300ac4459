#include "solid/elements/peridynamic/current_families.hpp"

#include <algorithm>
#include <optional>

#include "exec/loops.hpp"
#include "solid/elements/peridynamic/pair_archive.hpp"
#include "solid/elements/peridynamic/pair_volumes.hpp"

namespace shardwave {
namespace {

/// The bonds before a search, seen from the nodes, ghosts and images after it.
template <int D>
class FormerBonds {
 public:
  using State = PairState<D>;

  /// Collective. Gathers the former pairs of the ghosts from their owners.
  FormerBonds(const Bonds<D>& old, const Bonds<D>& now)
      : old_(old),
        now_(now),
        old_slots_(old.slots_by_key()),
        onset_(find_variable(old.variables, variable::band_onset)) {
    std::vector<std::vector<GhostPair>> outgoing(rank_count());
    for (const Halo::Link& link : old.ghosts.halo.links()) {
      for (const int i : link.owned) {
        old.table.for_each_bond(i, [&](int j, std::uint32_t pair) {
          if (old.intact(pair) <= 0) return;
          outgoing[link.rank].push_back({{old.key(i), old.key(j)}, old.state(pair)});
        });
      }
    }
    ghost_pairs_ = exchange_items(outgoing);
    std::ranges::sort(ghost_pairs_, {}, &GhostPair::keys);
  }

  /// The state of the pair of own node i and node j, if they were bonded.
  std::optional<State> state(int i, int j) const {
    const auto found = old_slots_.find(now_.key(j));
    const auto pair =
        found == old_slots_.end() ? BondTable::none : old_.table.find_pair(i, found->second);
    return pair == BondTable::none ? std::nullopt : std::optional(old_.state(pair));
  }

  /// The state for a new pair: the mean of the unbroken pairs that join its nodes through a third
  /// node. Nodes with no such path lie on opposite sides of a crack.
  std::optional<State> state_between(int i, int j) const {
    const double* damage = now_.fields[NodeField<D>::damage];
    // Two damaged nodes may be joined around the tip of a crack that runs between them.
    if (damage[i] > 0 && damage[j] > 0) return std::nullopt;
    const std::vector<StateVariable>& variables = old_.variables;
    State mean;
    int count = 0;
    old_.table.for_each_bond(i, [&](int k, std::uint32_t first) {
      if (old_.intact(first) <= 0 || k >= old_.images.first()) return;
      const std::optional<State> second = k < old_.slots() ? state(k, j) : ghost_state(k, j);
      if (!second || second->intact <= 0) return;
      for (const State& state : {old_.state(first), *second}) {
        mean.stress +=
            (onset_ >= 0 && state.variables[onset_] > 0 ? state.intact : 1) * state.stress;
        for (std::size_t v = 0; v < variables.size(); ++v) mean.variables[v] += state.variables[v];
        ++count;
      }
    });
    if (count == 0) return std::nullopt;
    mean.stress = (1.0 / count) * mean.stress;
    for (std::size_t v = 0; v < variables.size(); ++v) {
      mean.variables[v] = variables[v].inherited ? mean.variables[v] / count : variables[v].initial;
    }
    return mean;
  }

 private:
  struct GhostPair {
    std::array<std::int64_t, 2> keys;
    State state;
  };

  std::optional<State> ghost_state(int old_ghost, int j) const {
    const std::array keys{old_.key(old_ghost), now_.key(j)};
    const auto found = std::ranges::lower_bound(ghost_pairs_, keys, {}, &GhostPair::keys);
    if (found == ghost_pairs_.end() || found->keys != keys) return std::nullopt;
    return found->state;
  }

  const Bonds<D>& old_;
  const Bonds<D>& now_;
  std::unordered_map<std::int64_t, int> old_slots_;
  int onset_;
  std::vector<GhostPair> ghost_pairs_;
};

}  // namespace

template <int D>
CurrentFamilies<D>::CurrentFamilies(const Bonds<D>& bonds, std::vector<double> scales)
    : scales_(std::move(scales)),
      drift_(bonds.slots()),
      deformation_(bonds.slots(), plus_identity(Mat<double, D>{})),
      searched_at_(D, bonds.slots()) {
  note_search(bonds);
}

template <int D>
void CurrentFamilies<D>::note_search(const Bonds<D>& bonds) {
  for (int k = 0; k < D; ++k) {
    std::copy_n(bonds.fields[NodeField<D>::reference + k], bonds.slots(), searched_at_[k]);
  }
  scales_.resize(bonds.ghosts.slots());
  bonds.ghosts.copy(scales_);
}

template <int D>
bool CurrentFamilies<D>::follow(Bonds<D>& bonds) {
  using Field = NodeField<D>;
  using Vector = Vec<double, D>;
  std::vector<double> strayed(bonds.slots());
  parallel_for_each(bonds.slots(), [&](int i) {
    const NodeView<double> node = bonds.fields.at(i);
    const auto step = 2 * node.get<Mat<double, D>>(Field::half_step_gradient);
    const Mat<double, D> deformation = plus_identity(step);
    const double growth = dot(deformation[0], cofactor(deformation)[0]);
    if (growth > 0) node.set(Field::volume, growth * node.get(Field::volume));
    node.add(Field::reference, node.get<Vector>(Field::step));
    node.set(Field::displacement, Vector{});
    node.set(Field::step, Vector{});
    node.set(Field::half_step_gradient, Mat<double, D>{});
    drift_[i] += step;
    deformation_[i] = product(deformation, deformation_[i]);
    // A damaged node may spin freely and gets no new bonds, so it does not trigger a search.
    if (node.get(Field::damage) > 0) return;
    for (const Vector& row : drift_[i].entry) strayed[i] = max(strayed[i], norm(row));
  });
  bonds.copy_geometry();
  const bool search =
      on_any_rank(std::ranges::max(strayed) * sqrt(D) * bonds.influence.horizon > skin);
  if (search) search_again(bonds);
  set_pair_volumes(bonds, scales_);
  std::ranges::fill(bonds.stale, 1);
  return search;
}

template <int D>
void CurrentFamilies<D>::search_again(Bonds<D>& bonds) {
  const Bonds<D> old = bonds;
  FamilyLists families = bonds.search(with_skin(bonds.influence));
  const FormerBonds<D> former(old, bonds);
  filter_entries(families, [&](int node, std::int64_t entry) {
    const auto [i, j] = std::minmax({node, families.neighbors[entry]});
    return former.state(i, j) ||
           (!parted_.contains({i, bonds.key(j)}) && former.state_between(i, j));
  });
  for (int i = 0; i < bonds.slots(); ++i) {
    old.table.for_each_bond(i, [&](int j, std::uint32_t pair) {
      const auto same = [&](int now) { return bonds.key(now) == old.key(j); };
      if (old.intact(pair) <= 0 && std::ranges::none_of(families.of(i), same)) {
        parted_.emplace(i, old.key(j));
      }
    });
  }

  bonds.adopt(families);
  parallel_for_each(bonds.slots(), [&](int i) {
    bonds.table.for_each_bond(i, [&](int j, std::uint32_t pair) {
      if (j < i) return;
      if (const auto before = former.state(i, j)) {
        bonds.set_state(pair, *before);
      } else if (const auto inherited = former.state_between(i, j)) {
        bonds.set_state(pair, *inherited);
      }
    });
  });
  std::ranges::fill(drift_, Mat<double, D>{});
  note_search(bonds);
}

template <int D>
void CurrentFamilies<D>::serialize(const Archive& archive, const Nodes<D>& nodes, Bonds<D>& bonds) {
  using Field = NodeField<D>;
  if (archive.reading()) {
    nodes.serialize_array(archive, "searched_at", bonds.fields, Field::reference);
    FamilyLists families = bonds.search(with_skin(bonds.influence));
    drop_unsaved_pairs(archive, nodes, bonds, families);
    bonds.adopt(families);
    note_search(bonds);
  } else {
    nodes.serialize_array(archive, "searched_at", searched_at_);
  }
  if (archive.version() > 2) {
    nodes.serialize_each(
        archive, "deformation", {{"deformation", D * D}}, [&](int i) { return deformation_[i]; },
        [&](int i, const Mat<double, D>& value) { deformation_[i] = value; });
  }
  nodes.template serialize_array<D + 1>(archive, "shape", bonds.fields, Field::volume,
                                        {{"volume"}, {"reference", D}});
  nodes.serialize_each(
      archive, "drift", {{"drift", D * D}}, [&](int i) { return drift_[i]; },
      [&](int i, const Mat<double, D>& drift) { drift_[i] = drift; });
  struct Parted {
    double id;
    double key;
  };
  if (!archive.reading()) {
    return archive.put<Parted>("parted", {{"id"}, {"other_key"}}, [&](const auto& add) {
      for (const auto& [i, key] : parted_) add({1.0 * nodes.id[i], 1.0 * key});
    });
  }
  archive.take<Parted>("parted", {{"id"}, {"other_key"}}, [&](const std::vector<Parted>& rows) {
    for (const Parted& row : nodes.to_owners(archive, "parted", rows)) {
      parted_.emplace(nodes.slot_of(row.id), row.key);
    }
  });
  bonds.copy_geometry();
  set_pair_volumes(bonds, scales_);
}

template class CurrentFamilies<2>;
template class CurrentFamilies<3>;

}  // namespace shardwave
