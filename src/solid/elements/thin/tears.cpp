#include "solid/elements/thin/tears.hpp"

#include <utility>

#include "materials/continuum/material_law.hpp"
#include "math/disjoint_sets.hpp"
#include "parallel/row_order.hpp"

namespace shardwave {

bool can_tear(const Body& body) {
  return !body.fixed && std::ranges::any_of(body.materials(), [](const Material& material) {
    return MaterialLaw(material).breaks();
  });
}

bool Tears::holds(const Nodes<3>& nodes, int patch, int from, int to) const {
  const Patch& shell = patches_[patch];
  for (int side = 0; side < shell.corners && !shell.is_beam(); ++side) {
    const int first = nodes.first_at_vertex[shell.nodes[side]];
    const int second = nodes.first_at_vertex[shell.nodes[(side + 1) % shell.corners]];
    if (std::minmax(first, second) == std::minmax(from, to))
      return anchors_[patch] == sound || anchors_[patch] == side;
  }
  return false;
}

/// The anchor is a support if there is one, and otherwise the side most nearly along the crack.
int Tears::choose_anchor(const Nodes<3>& nodes, const Failure& failure) const {
  const auto& [patch, opening] = failure;
  const Patch& own = patches_[patch];
  const auto is_fixed = [&](int node) { return connections_.rigid_hold(node).is_fixed_in_space(); };
  if (own.is_beam()) {
    const auto worth = [&](int end) {
      return is_fixed(own.nodes[end]) ? 2 : patches_.around(own.nodes[end]).size() > 1;
    };
    return worth(1) > worth(0) ? 1 : 0;
  }
  int best = adrift;
  double most = -HUGE_VAL;
  for (int side = 0; side < own.corners; ++side) {
    const int from = nodes.first_at_vertex[own.nodes[side]];
    const int to = nodes.first_at_vertex[own.nodes[(side + 1) % own.corners]];
    const Point edge =
        nodes.position(own.nodes[(side + 1) % own.corners]) - nodes.position(own.nodes[side]);
    double worth = is_fixed(from) && is_fixed(to) ? 2 : -HUGE_VAL;
    for (const int other : patches_.around(from)) {
      // The last term breaks ties, so that rounding does not choose between equal sides.
      if (other != patch && holds(nodes, other, from, to))
        worth = max(worth, -abs(dot(unit_vector(edge), opening)) -
                               0.3 * nodes.damage[patches_[other].nodes[0]] - 1e-3 * side);
    }
    if (worth > most) std::tie(most, best) = std::pair(worth, side);
  }
  return best;
}

void Tears::part_vertex(Nodes<3>& nodes, int vertex) const {
  const std::span<const int> around = patches_.around(vertex);
  std::vector<int> members;
  for (const int p : around) {
    members.push_back(*std::ranges::find(patches_[p].nodes, vertex,
                                         [&](int i) { return nodes.first_at_vertex[i]; }));
  }
  const auto is_attached = [&](std::size_t n) {
    const double anchor = anchors_[around[n]];
    const Patch& patch = patches_[around[n]];
    return anchor == sound || (patch.is_beam() && anchor != adrift &&
                               patch.nodes[static_cast<int>(anchor)] == members[n]);
  };
  DisjointSets groups(around.size());
  for (std::size_t n = 0; n < around.size(); ++n) {
    const Patch& own = patches_[around[n]];
    bool on_shell = false;
    for (std::size_t k = 0; k < around.size(); ++k) {
      if (nodes.primary[members[k]] != nodes.primary[members[n]]) continue;
      const bool to_shell = !patches_[around[k]].is_beam();
      // A beam stays joined to other beams, and to one untorn shell.
      bool joined = own.is_beam() && is_attached(n) && is_attached(k) && !(to_shell && on_shell);
      on_shell |= joined && to_shell;
      for (const int corner : own.own_nodes()) {
        const int end = nodes.first_at_vertex[corner];
        joined |= holds(nodes, around[n], vertex, end) && holds(nodes, around[k], vertex, end);
      }
      if (joined) groups.join(static_cast<int>(n), static_cast<int>(k));
    }
  }
  // The members are in ascending order, as their patches are.
  std::vector<int> primaries(members.size());
  for (int n = 0; n < std::ssize(members); ++n) primaries[n] = members[groups.root(n)];
  nodes.part(members, primaries);
}

void Tears::show_damage(Nodes<3>& nodes, int patch, double share) const {
  for (const int node : patches_[patch].own_nodes())
    nodes.damage[node] = max(nodes.damage[node], torn_damage * min(share, 1));
}

/// The corners of an element that can fail are its own, so they all have its damage.
void Tears::refresh_ghosts(Nodes<3>& nodes, std::span<std::uint8_t> waiting) {
  struct State {
    double anchor;
    double damage;
    std::uint8_t waiting;
  };
  patches_.ghosts.refresh(
      [&](int p) {
        return State{anchors_[p], nodes.damage[patches_[p].nodes[0]], waiting[p]};
      },
      [&](int p, const State& state) {
        anchors_[p] = state.anchor;
        waiting[p] = state.waiting;
        for (const int node : patches_[p].own_nodes()) nodes.damage[node] = state.damage;
      });
}

/// An element's anchor depends on its neighbours, so it waits for those with lower numbers. That
/// takes more than one round only if they are on other ranks.
void Tears::tear(Nodes<3>& nodes, std::vector<Failure> failures) {
  std::vector<std::uint8_t> waiting(anchors_.size());
  for (const Failure& failure : failures) waiting[failure.patch] = 1;
  refresh_ghosts(nodes, waiting);
  if (!on_any_rank(!failures.empty())) return;
  std::vector<int> vertices;
  for (int p = 0; p < std::ssize(waiting); ++p) {
    for (int c = 0; waiting[p] != 0 && c < patches_[p].corners; ++c)
      vertices.push_back(nodes.first_at_vertex[patches_[p].nodes[c]]);
  }
  const auto must_wait = [&](const Patch& own) {
    return std::ranges::any_of(own.own_nodes(), [&](int node) {
      return std::ranges::any_of(patches_.around(node), [&](int other) {
        return waiting[other] != 0 && patches_[other].number < own.number;
      });
    });
  };
  std::ranges::sort(failures, {}, &Failure::patch);
  std::int64_t newly_torn = 0;
  do {
    for (const Failure& failure : std::exchange(failures, {})) {
      const int p = failure.patch;
      if (must_wait(patches_[p])) {
        failures.push_back(failure);
        continue;
      }
      newly_torn += is_torn(p) ? 0 : 1;
      anchors_[p] = is_torn(p) ? adrift : choose_anchor(nodes, failure);
      show_damage(nodes, p, 1);
      waiting[p] = 0;
    }
    refresh_ghosts(nodes, waiting);
  } while (on_any_rank(!failures.empty()));
  count_ += sum_over_ranks(newly_torn);

  std::ranges::sort(vertices);
  vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
  for (const int vertex : vertices) {
    if (!nodes.is_ghost(vertex)) part_vertex(nodes, vertex);
  }
  nodes.regroup();
}

/// Each rank labels its own nodes and ghosts. Labels then spread by one rank in each round.
void Tears::spread_labels(const Nodes<3>& nodes, std::span<std::int64_t> labels) const {
  DisjointSets pieces(nodes.all_slots);
  for (const Patch& patch : patches_.known()) {
    for (const int node : patch.own_nodes()) {
      pieces.join(node, patch.nodes[0]);
      pieces.join(node, nodes.primary[node]);
    }
  }
  bool changed = true;
  const auto lower = [&](int node, std::int64_t label) {
    std::int64_t& lowest = labels[pieces.root(node)];
    changed |= label < lowest;
    lowest = std::min(lowest, label);
  };
  for (int i = 0; i < nodes.all_slots; ++i) lower(i, labels[i]);
  while (on_any_rank(std::exchange(changed, false)))
    nodes.ghosts.refresh([&](int i) { return labels[pieces.root(i)]; }, lower);
  for (int i = 0; i < nodes.all_slots; ++i) labels[i] = labels[pieces.root(i)];
}

void Tears::serialize(const Archive& solid_archive, Nodes<3>& nodes) {
  const Archive archive = solid_archive.part("tears", 1);
  archive.value("steps", steps_);
  archive.value("count", count_);
  std::vector<RowOrder::Item> items;
  for (const Patch& patch : patches_.own()) items.push_back({patch.number});
  RowOrder(std::move(items))
      .serialize(archive, "anchors", {{"anchor"}},
                 [&](int patch, int, int) -> double& { return anchors_[patch]; });
  for (int p = 0; p < std::ssize(patches_.own()); ++p) {
    const double anchor = anchors_[p];
    archive.require(anchor == adrift || (anchor >= sound && anchor < patches_[p].corners),
                    "anchors");
  }
  nodes.serialize_each(
      archive, "damage", {{"damage"}}, [&](int i) { return nodes.damage[i]; },
      [&](int i, double damage) { nodes.damage[i] = damage; },
      [&](int i) { return !patches_.around(i).empty(); });
  if (archive.reading()) tear(nodes, {});
}

}  // namespace shardwave
