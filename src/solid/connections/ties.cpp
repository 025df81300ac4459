#include "solid/connections/ties.hpp"

#include <fmt/format.h>

#include "model/errors.hpp"
#include "parallel/extent.hpp"
#include "solid/connections/tie_links.hpp"

namespace shardwave {
namespace {

Box reach_of_body(const Nodes<3>& nodes, NodeRange body) {
  Extent extent;
  for (const int i : nodes.nodes_in(body)) {
    const auto reach = filled<Point>(1.5 * nodes.radius[i]);
    extent.add(Box{nodes.position(i) - reach, nodes.position(i) + reach});
  }
  return extent.on_all_ranks().value_or(Box{});
}

/// Gathers on the first rank, sorted by id, all nodes of tied shells and beams, and those nodes of
/// tied solids that lie near the other body.
std::vector<TiedNode> gather_tied_nodes(const Nodes<3>& nodes, std::span<const Body> bodies,
                                        std::span<const Tie> ties) {
  std::vector<Box> reaches;
  reaches.reserve(bodies.size());
  for (const NodeRange& body : nodes.bodies) reaches.push_back(reach_of_body(nodes, body));
  std::vector<TiedNode> own;
  for (int b = 0; b < std::ssize(bodies); ++b) {
    std::vector<Box> near;
    for (const Tie& tie : ties) {
      if (tie.bodies[0] == b || tie.bodies[1] == b)
        near.push_back(reaches[tie.bodies[0] + tie.bodies[1] - b]);
    }
    for (const int i : nodes.nodes_in(nodes.bodies[b])) {
      if (std::ranges::none_of(near, [&](const Box& box) {
            return bodies[b].is_thin() ||
                   signed_distance(box, nodes.position(i), 3) < nodes.spacing[i];
          }))
        continue;
      // Until the list is sorted, `home` holds the difference between the two ids.
      const auto home = bodies[b].is_thin()
                            ? static_cast<int>(nodes.id[i] - nodes.id[nodes.first_at_vertex[i]])
                            : -1;
      own.push_back({nodes.id[i], nodes.position(i), nodes.spacing[i], nodes.radius[i], b, home});
    }
  }
  std::vector<TiedNode> all = on_first_rank(own);
  std::ranges::sort(all, {}, &TiedNode::id);
  for (int n = 0; n < std::ssize(all); ++n) all[n].home = all[n].home < 0 ? -1 : n - all[n].home;
  return all;
}

/// Gathers the patches of the tied bodies on the first rank, with indices into `tied` as nodes.
Patches gather_tied_patches(const Nodes<3>& nodes, const Patches& patches,
                            std::span<const Tie> ties, std::span<const TiedNode> tied) {
  struct Sent {
    Patch patch;
    std::array<std::int64_t, 4> ids;
  };
  std::vector<bool> is_tied(nodes.bodies.size());
  for (const Tie& tie : ties) is_tied[tie.bodies[0]] = is_tied[tie.bodies[1]] = true;
  std::vector<Sent> own;
  for (const Patch& patch : patches.own()) {
    if (!is_tied[patch.body]) continue;
    std::ranges::transform(patch.nodes, own.emplace_back(Sent{patch, {}}).ids.begin(),
                           [&](int i) { return nodes.id[i]; });
  }
  std::vector<Patch> all;
  for (const auto& [patch, ids] : on_first_rank(own)) {
    std::ranges::transform(ids, all.emplace_back(patch).nodes.begin(), [&](std::int64_t id) {
      return static_cast<int>(std::ranges::lower_bound(tied, id, {}, &TiedNode::id) - tied.begin());
    });
  }
  std::ranges::sort(all, {}, &Patch::number);
  std::vector<int> homes(tied.size());
  for (int n = 0; n < std::ssize(tied); ++n) homes[n] = tied[n].home < 0 ? n : tied[n].home;
  const auto count = static_cast<int>(all.size());
  return {std::move(all), count, std::move(homes)};
}

}  // namespace

std::vector<Connection> connect_ties(const Nodes<3>& nodes, const Patches& patches,
                                     std::span<const Body> bodies, std::span<const Tie> ties) {
  if (ties.empty()) return {};
  const std::vector<TiedNode> tied = gather_tied_nodes(nodes, bodies, ties);
  const Patches between = gather_tied_patches(nodes, patches, ties, tied);
  std::vector<Connection> list;
  for (const Tie& tie : ties) {
    const std::string both =
        fmt::format("'{}' and '{}'", bodies[tie.bodies[0]].name, bodies[tie.bodies[1]].name);
    std::vector<Link> links = find_links(tie, tied, between);
    if (!on_any_rank(!links.empty())) {
      throw InputError(
          fmt::format("tie.{}.{}", list.size(), tie.shape ? "shape" : "bodies"),
          fmt::format("bodies {} do not touch{}. A shell reaches half its thickness from its nodes",
                      both, tie.shape ? " inside this shape" : ""));
    }
    const bool is_bond = !tie.bond_strengths.empty();
    list.push_back({is_bond ? ConnectionKind::bond : ConnectionKind::tie, tie.bodies,
                    (is_bond ? "the bond between " : "the tie between ") + both, false,
                    std::nullopt, std::move(links)});
  }
  return list;
}

}  // namespace shardwave
