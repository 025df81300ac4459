#include "solid/elements/peridynamic/bonds.hpp"

#include <algorithm>
#include <map>

#include "exec/loops.hpp"

namespace shardwave {

template <int D>
Bonds<D>::Bonds(const Nodes<D>& nodes, std::span<const Body> bodies,
                std::span<const RigidWall> walls)
    : own_slots(nodes.slots), mirrors(walls.begin(), walls.end()), fields(Field::count, own_slots) {
  for (const NodePart& part : nodes.parts) {
    const int end = bodies[part.body].has_bonds() ? part.range.end : part.range.begin;
    parts.push_back(
        {{part.range.begin, end}, part.body, part.first_id, !bodies[part.body].has_bonds()});
    laws.emplace_back(part.material, D == 2 && bodies[part.body].plane == Plane::stress);
    stiffness_cap.push_back(HUGE_VAL);
    places_.emplace_back();
    for (const StateVariable& variable : laws.back().variables()) {
      if (find_variable(variables, variable) < 0) variables.push_back(variable);
      places_.back().push_back(find_variable(variables, variable));
      fresh_.variables[places_.back().back()] = variable.initial;
    }
  }
  for (int i = 0; i < own_slots; ++i) {
    ghosts.sites.push_back({nodes.id[i], nodes.reference.template vec<D>(i), nodes.spacing[i]});
    fields[Field::spacing][i] = nodes.spacing[i];
    fields[Field::volume][i] = nodes.volume[i];
    fields.at(i).set(Field::reference, ghosts.sites.back().start);
  }
  if (on_any_rank(std::ranges::max(nodes.piece) > 0))
    pieces_.assign(nodes.piece.begin(), nodes.piece.end());
}

template <int D>
void Bonds<D>::split_into_pieces(std::vector<std::vector<int>>& members) const {
  std::vector<double> pieces = pieces_;
  pieces.resize(ghosts.slots());
  ghosts.copy(pieces);
  std::vector<std::vector<int>> split;
  for (const std::vector<int>& body : members) {
    std::map<double, std::vector<int>> by_piece;
    for (const int i : body) by_piece[pieces[images.source(i)]].push_back(i);
    for (auto& [piece, list] : by_piece) split.push_back(std::move(list));
  }
  members = std::move(split);
}

template <int D>
FamilyLists Bonds<D>::search(const Influence& reach) {
  ghosts = Ghosts<D>(std::span(ghosts.sites).first(own_slots), parts, fields, Field::reference,
                     reach.horizon);
  std::vector<std::vector<int>> members(parts.back().body + 1);
  for (std::size_t p = 0; p < parts.size(); ++p) {
    for (const NodeRange& range : {parts[p].range, ghosts.ranges[p]}) {
      for (int i = range.begin; i < range.end; ++i) members[parts[p].body].push_back(i);
    }
  }
  images = Images<D>(ghosts.sites, mirrors, reach.horizon, members);
  NodeArray wider(Field::count, images.slots());
  for (int k = 0; k < Field::count; ++k) std::copy_n(fields[k], own_slots, wider[k]);
  fields = std::move(wider);
  copy_geometry();
  ghosts.template copy<1>(fields, Field::damage);
  images.copy_numbers(fields, Field::damage, 1);
  if (!pieces_.empty()) split_into_pieces(members);
  const double* spacing = fields[Field::spacing];
  return find_families<D>(fields, Field::reference, {spacing, spacing + images.slots()}, members,
                          own_slots, reach);
}

template <int D>
void Bonds<D>::copy_geometry() {
  ghosts.template copy<Field::displacement>(fields, 0);
  images.copy_numbers(fields, Field::spacing, Field::reference);
  images.copy_position(fields, Field::reference);
}

template <int D>
void Bonds<D>::adopt(const FamilyLists& families) {
  std::vector<bool> bonded(images.first());
  for (int j = own_slots; j < images.slots(); ++j) {
    if (!families.of(j).empty()) bonded[images.source(j)] = true;
  }
  ghosts.halo.prune([&](int ghost) -> bool { return bonded[ghost]; });

  std::vector<NodeRange> ranges;
  ranges.reserve(2 * parts.size());
  for (const BondedPart& part : parts) ranges.push_back(part.range);
  ranges.insert(ranges.end(), ghosts.ranges.begin(), ghosts.ranges.end());
  table = BondTable(families, ranges, static_cast<int>(parts.size()));
  pair_shadow = NodeArray(D + D * D, table.pair_shadows.nodes + block_size);
  force_shadow = NodeArray(D, table.directed_shadows.nodes + block_size);
  pair_values.assign(table.pairs.slots.size() * block_size * PairLayout<D>::size, 0);
  law_rows.clear();
  std::size_t count = 0;
  for (const NodeRange& range : ranges) {
    const int first = table.pairs.start[range.begin / block_size];
    const std::size_t slots = table.pairs.start[range.padded_end() / block_size] - first;
    const std::size_t rows = laws[law_rows.size() % laws.size()].variables().size();
    law_rows.push_back({first, static_cast<int>(rows), count});
    count += slots * rows * block_size;
  }
  law_values.assign(count, 0);
  weights.assign(std::size_t{block_size} * table.directed.start[own_slots / block_size], 0);
  stale.assign(table.pairs.start.size() - 1, 1);
  operators.assign(static_cast<std::size_t>(own_slots) * operator_size<D>, 0);
}

template <int D>
std::size_t Bonds<D>::range_of(std::uint32_t pair) const {
  const auto slot = static_cast<int>(pair / block_size);
  return std::ranges::upper_bound(law_rows, slot, {}, &LawRows::first_slot) - law_rows.begin() - 1;
}

template <int D>
PairState<D> Bonds<D>::state(std::uint32_t pair) const {
  State state = fresh_;
  state.intact = intact(pair);
  state.stress = stress(pair);
  const std::size_t range = range_of(pair);
  int row = 0;
  for (const int place : places_[range % parts.size()]) {
    state.variables[place] = law_values[law_rows[range].offset(pair, row++)];
  }
  return state;
}

template <int D>
void Bonds<D>::set_state(std::uint32_t pair, const State& state) {
  value(pair, PairLayout<D>::intact) = state.intact;
  for (int k = 0; k < symmetric_size<D>; ++k)
    value(pair, PairLayout<D>::stress + k) = state.stress[k];
  const std::size_t range = range_of(pair);
  int row = 0;
  for (const int place : places_[range % parts.size()]) {
    law_values[law_rows[range].offset(pair, row++)] = state.variables[place];
  }
}

template <int D>
std::unordered_map<std::int64_t, int> Bonds<D>::slots_by_key() const {
  std::unordered_map<std::int64_t, int> found;
  for (int i = 0; i < images.end(); ++i) {
    if (key(i) >= 0) found.emplace(key(i), i);
  }
  return found;
}

template <int D>
std::int64_t Bonds<D>::count_pairs() const {
  std::int64_t count = table.pair_count;
  for (int j = own_slots; j < images.first(); ++j) {
    table.for_each_bond(j, [&](int i, std::uint32_t /*pair*/) { count -= is_passive(i, j); });
  }
  return sum_over_ranks(count);
}

template struct Bonds<2>;
template struct Bonds<3>;

}  // namespace shardwave
