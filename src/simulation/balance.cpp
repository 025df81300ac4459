#include "simulation/balance.hpp"

namespace shardwave {
namespace {

struct DivisionRow {
  double id;
  double rank;
  double cost;
};

Columns division_columns() { return {{"id"}, {"rank"}, {"cost"}}; }

/// Calls visit(node, cost).
template <int D, class Visit>
void for_each_cost(const SolidSolver<D>& solid, std::span<const Body> bodies, const Visit& visit) {
  for (const NodePart& part : solid.nodes().parts) {
    for (int i = part.range.begin; i < part.range.end; ++i) {
      const Nodes<D>& nodes = solid.nodes();
      // A torn shell costs as much as a sound one.
      const double damage = part.freedoms > D ? 0 : nodes.damage[i];
      visit(i, nodes.first_at_vertex[i] == i ? node_cost(bodies[part.body].fixed, damage) : 0);
    }
  }
}

}  // namespace

template <int D>
double find_imbalance(const SolidSolver<D>& solid, std::span<const Body> bodies) {
  double own = 0;
  for_each_cost(solid, bodies, [&](int /*node*/, double cost) { own += cost; });
  const double most = max_over_ranks(own);
  return most * rank_count() / sum_over_ranks(own);
}

template <int D>
void save_division(const Archive& parent, const SolidSolver<D>& solid,
                   std::span<const Body> bodies) {
  std::int64_t total = solid.nodes().total;
  const Archive archive = parent.part("division", 3);
  archive.value("count", total);
  bool format_1_layout = bodies[0].format_1_layout;
  archive.value("format_1_layout", format_1_layout);
  bool holds_openings = bodies[0].holds_openings;
  archive.value("holds_openings", holds_openings);
  archive.put<DivisionRow>("nodes", division_columns(), [&](const auto& add) {
    for_each_cost(solid, bodies, [&](int i, double cost) {
      add({1.0 * solid.nodes().id[i], 1.0 * rank_index(), cost});
    });
  });
}

void read_layout(const Archive& parent, std::span<Body> bodies) {
  if (bodies.empty()) return;
  const Archive archive = parent.part("division", 3);
  bool format_1_layout = true;
  bool holds_openings = true;
  if (archive.version() > 1) archive.value("format_1_layout", format_1_layout);
  if (archive.version() > 2) archive.value("holds_openings", holds_openings);
  for (Body& body : bodies) {
    body.format_1_layout = format_1_layout;
    body.holds_openings = holds_openings;
  }
}

NodeDivision read_division(const Archive& parent) {
  if (rank_count() == 1) return {};
  std::int64_t total = 0;
  const Archive archive = parent.part("division", 3);
  archive.value("count", total);
  const Share own = even_share(total);
  std::vector<int> owners(own.end - own.begin);
  std::vector<double> costs(owners.size());
  const auto collector = [&](const DivisionRow& row) {
    const bool known = !archive.same_division() || (row.rank >= 0 && row.rank < rank_count());
    if (!(known && row.id >= 0 && row.id < total)) archive.require(false, "nodes");
    return even_owner(total, static_cast<std::int64_t>(row.id));
  };
  archive.take<DivisionRow>("nodes", division_columns(), [&](const std::vector<DivisionRow>& rows) {
    for (const DivisionRow& row : route(rows, collector)) {
      const auto place = static_cast<std::int64_t>(row.id) - own.begin;
      owners[place] = static_cast<int>(row.rank);
      costs[place] = row.cost;
    }
  });
  if (archive.same_division()) return {std::move(owners), {}};
  return {std::nullopt, std::move(costs)};
}

template double find_imbalance(const SolidSolver<2>&, std::span<const Body>);
template double find_imbalance(const SolidSolver<3>&, std::span<const Body>);
template void save_division(const Archive&, const SolidSolver<2>&, std::span<const Body>);
template void save_division(const Archive&, const SolidSolver<3>&, std::span<const Body>);

}  // namespace shardwave
