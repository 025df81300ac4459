#include "solid/elements/peridynamic/pair_archive.hpp"

#include <algorithm>

namespace shardwave {
namespace {

constexpr const char* pair_table = "pairs";

/// A row is a node's id, the other's key, the pair's MaterialPoint, and these variables. The pair's
/// volume follows from the rest.
struct PairTable {
  std::string name;
  /// The variables' indices in Bonds::variables.
  std::vector<int> places;
};

template <int D>
constexpr int first_variable = 3 + symmetric_size<D>;

template <int D>
Columns columns_of(const PairTable& table, const Bonds<D>& bonds) {
  Columns columns{{"id"}, {"other_key"}, {"intact"}, {"stress", symmetric_size<D>}};
  for (const int place : table.places)
    columns.push_back({std::string(bonds.variables[place].name)});
  return columns;
}

/// Returns a table for each part, with the variables of that part's law.
template <int D>
std::vector<PairTable> tables_by_part(const Bonds<D>& bonds) {
  std::vector<PairTable> tables;
  for (const MaterialLaw& law : bonds.laws) {
    tables.push_back({"parts/" + std::to_string(tables.size()) + "/pairs", {}});
    for (const StateVariable& variable : law.variables()) {
      tables.back().places.push_back(find_variable(bonds.variables, variable));
    }
  }
  return tables;
}

/// Version 1 has one table, with no names for its columns. They come as the parts that can move
/// first need them, and for each part in the order of this list.
template <int D>
PairTable table_of_version_1(const Bonds<D>& bonds) {
  PairTable table{pair_table, {}};
  for (std::size_t part = 0; part < bonds.parts.size(); ++part) {
    for (const char* name : {"plastic_strain", "thickness", "heat", "ductility_used",
                             "band_strength", "band_toughness", "band_onset"}) {
      const int place = find_variable(bonds.variables, {name});
      if (!bonds.parts[part].fixed && find_variable(bonds.laws[part].variables(), {name}) >= 0 &&
          std::ranges::count(table.places, place) == 0) {
        table.places.push_back(place);
      }
    }
  }
  return table;
}

/// Sends each row to the ranks that keep its pair. A passive copy may differ in its last bits, so
/// it has a row of its own, which serves only a rank that has the same nodes as before.
template <int D>
std::vector<double> route_pairs(const Archive& archive, const Nodes<D>& nodes,
                                const std::vector<double>& rows, int width) {
  constexpr int keys_per_id = Bonds<D>::keys_per_id;
  std::vector<std::int64_t> ids;
  for (auto row = rows.begin(); row != rows.end(); row += width) {
    for (const double id : {row[0], row[1] / keys_per_id}) {
      if (!(id >= 0 && id < nodes.total)) archive.require(false, pair_table);
      ids.push_back(static_cast<std::int64_t>(id));
    }
  }
  const std::vector<int> owners = nodes.owners_of(ids);
  std::vector<std::vector<double>> outgoing(rank_count());
  for (std::size_t n = 0; n < ids.size(); n += 2) {
    const double* row = rows.data() + n / 2 * width;
    const auto send = [&](int rank) {
      outgoing[rank].insert(outgoing[rank].end(), row, row + width);
    };
    if (archive.same_division() || row[1] != keys_per_id * ids[n + 1]) {
      send(owners[n]);
    } else if (ids[n] < ids[n + 1]) {
      send(owners[n]);
      if (owners[n + 1] != owners[n]) send(owners[n + 1]);
    }
  }
  return exchange_items(outgoing);
}

/// Calls use(own node, other node, state) for each saved pair of this rank.
template <int D, class Use>
void take_pairs(const Archive& archive, const Nodes<D>& nodes, const Bonds<D>& bonds,
                const Use& use) {
  const auto slots = bonds.slots_by_key();
  const auto slot_of = [&](double key) {
    const auto found = slots.find(static_cast<std::int64_t>(key));
    if (found == slots.end()) archive.require(false, pair_table);
    return found->second;
  };
  for (const PairTable& table :
       archive.version() == 1 ? std::vector{table_of_version_1(bonds)} : tables_by_part(bonds)) {
    const Columns columns = columns_of(table, bonds);
    const int width = row_width(columns);
    archive.take_numbers(table.name, columns, [&](const std::vector<double>& share) {
      const std::vector<double> rows = route_pairs(archive, nodes, share, width);
      for (const double* row = rows.data(); row != rows.data() + rows.size(); row += width) {
        PairState<D> state = bonds.fresh_state();
        state.intact = row[2];
        std::copy_n(row + 3, symmetric_size<D>, state.stress.entry);
        const double* next = row + first_variable<D>;
        for (const int place : table.places) state.variables[place] = *next++;
        const auto [i, j] = std::minmax({slot_of(Bonds<D>::keys_per_id * row[0]), slot_of(row[1])});
        use(i, j, state);
      }
    });
  }
}

template <int D>
void put_pairs(const Archive& archive, const Nodes<D>& nodes, const Bonds<D>& bonds,
               std::span<const NodeRange> ranges) {
  const std::vector<PairTable> tables = tables_by_part(bonds);
  for (std::size_t part = 0; part < tables.size(); ++part) {
    archive.put_numbers(tables[part].name, columns_of(tables[part], bonds), [&](const auto& add) {
      const auto put = [&](int i, int j, const PairState<D>& state) {
        std::array<double, first_variable<D> + max_state_variables> row{
            static_cast<double>(nodes.id[i]), static_cast<double>(bonds.key(j)), state.intact};
        double* next = std::ranges::copy(state.stress.entry, row.data() + 3).out;
        for (const int place : tables[part].places) *next++ = state.variables[place];
        add(row.data());
      };
      const NodeRange body = nodes.bodies[bonds.parts[part].body];
      for (const NodeRange& range : ranges) {
        for (int i = std::max(range.begin, body.begin); i < std::min(range.end, body.end); ++i) {
          bonds.table.for_each_bond(i, [&](int j, std::uint32_t pair) {
            if (j > i && bonds.part_of(pair) == part) put(i, j, bonds.state(pair));
          });
        }
      }
    });
  }
}

}  // namespace

template <int D>
void serialize_pairs(const Archive& archive, const Nodes<D>& nodes, Bonds<D>& bonds,
                     std::span<const NodeRange> ranges) {
  if (!archive.reading()) return put_pairs(archive, nodes, bonds, ranges);
  take_pairs(archive, nodes, bonds, [&](int i, int j, const PairState<D>& state) {
    const std::uint32_t pair = bonds.table.find_pair(i, j);
    if (pair == BondTable::none) archive.require(false, pair_table);
    bonds.set_state(pair, state);
  });
}

template <int D>
void drop_unsaved_pairs(const Archive& archive, const Nodes<D>& nodes, const Bonds<D>& bonds,
                        FamilyLists& families) {
  std::vector<bool> saved(families.neighbors.size());
  const auto mark = [&](int i, int j) {
    const auto family = families.of(i);
    const auto found = std::ranges::lower_bound(family, j);
    if (found == family.end() || *found != j) archive.require(false, pair_table);
    saved[&*found - families.neighbors.data()] = true;
  };
  take_pairs(archive, nodes, bonds, [&](int i, int j, const PairState<D>& /*state*/) {
    mark(i, j);
    mark(j, i);
  });
  filter_entries(families, [&](int /*node*/, std::int64_t entry) -> bool { return saved[entry]; });
}

template void serialize_pairs(const Archive&, const Nodes<2>&, Bonds<2>&,
                              std::span<const NodeRange>);
template void serialize_pairs(const Archive&, const Nodes<3>&, Bonds<3>&,
                              std::span<const NodeRange>);
template void drop_unsaved_pairs(const Archive&, const Nodes<2>&, const Bonds<2>&, FamilyLists&);
template void drop_unsaved_pairs(const Archive&, const Nodes<3>&, const Bonds<3>&, FamilyLists&);

}  // namespace shardwave
