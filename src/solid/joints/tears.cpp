#include "solid/joints/tears.hpp"

#include <utility>

#include "math/disjoint_sets.hpp"
#include "solid/guests.hpp"

namespace shardwave {

bool Tears::holds(int patch, int from, int to) const {
  const Patch& shell = patches_.list[patch];
  for (int side = 0; side < shell.corners && !shell.is_beam(); ++side) {
    const int first = patches_.homes[shell.nodes[side]];
    const int second = patches_.homes[shell.nodes[(side + 1) % shell.corners]];
    if (std::minmax(first, second) == std::minmax(from, to))
      return anchors_[patch] == sound || anchors_[patch] == side;
  }
  return false;
}

/// A support, if there is one; else the side that lies most nearly along the crack.
int Tears::choose_anchor(const Nodes<3>& nodes, int patch, const Point& opening) const {
  const Patch& own = patches_.list[patch];
  if (own.is_beam()) {
    const auto worth = [&](int end) {
      return joints_->is_fixed_in_space(own.nodes[end])
                 ? 2
                 : patches_.around(own.nodes[end]).size() > 1;
    };
    return worth(1) > worth(0) ? 1 : 0;
  }
  int best = adrift;
  double most = -HUGE_VAL;
  for (int side = 0; side < own.corners; ++side) {
    const int from = patches_.homes[own.nodes[side]];
    const int to = patches_.homes[own.nodes[(side + 1) % own.corners]];
    const Point edge =
        nodes.position(own.nodes[(side + 1) % own.corners]) - nodes.position(own.nodes[side]);
    double worth =
        joints_->is_fixed_in_space(from) && joints_->is_fixed_in_space(to) ? 2 : -HUGE_VAL;
    for (const int other : patches_.around(from)) {
      // Rounding must not choose between two sides alike.
      if (other != patch && holds(other, from, to))
        worth = max(worth, -abs(dot(unit_vector(edge), opening)) -
                               0.3 * nodes.damage[patches_.list[other].nodes[0]] - 1e-3 * side);
    }
    if (worth > most) std::tie(most, best) = std::pair(worth, side);
  }
  return best;
}

void Tears::part_vertex(Nodes<3>& nodes, int vertex) {
  const std::span<const int> around = patches_.around(vertex);
  std::vector<int> members;
  for (const int p : around) {
    members.push_back(*std::ranges::find(patches_.list[p].nodes, vertex,
                                         [&](int i) { return patches_.homes[i]; }));
  }
  const auto is_attached = [&](std::size_t n) {
    const double anchor = anchors_[around[n]];
    const Patch& patch = patches_.list[around[n]];
    return anchor == sound || (patch.is_beam() && anchor != adrift &&
                               patch.nodes[static_cast<int>(anchor)] == members[n]);
  };
  DisjointSets groups(around.size());
  for (std::size_t n = 0; n < around.size(); ++n) {
    const Patch& own = patches_.list[around[n]];
    bool on_shell = false;
    for (std::size_t k = 0; k < around.size(); ++k) {
      if (nodes.primary[members[k]] != nodes.primary[members[n]]) continue;
      const bool to_shell = !patches_.list[around[k]].is_beam();
      // A beam keeps to other beams, and to one sound shell.
      bool joined = own.is_beam() && is_attached(n) && is_attached(k) && !(to_shell && on_shell);
      on_shell |= joined && to_shell;
      for (const int corner : own.own_nodes()) {
        const int end = patches_.homes[corner];
        joined |= holds(around[n], vertex, end) && holds(around[k], vertex, end);
      }
      if (joined) groups.join(static_cast<int>(n), static_cast<int>(k));
    }
  }
  // Members ascend, as their patches do.
  std::vector<int> primaries(members.size());
  for (int n = 0; n < std::ssize(members); ++n) primaries[n] = members[groups.root(n)];
  joints_->part(nodes, members, primaries);
}

void Tears::tear(Nodes<3>& nodes, int patch, const Point& opening) {
  own_count_ += is_torn(patch) ? 0 : 1;
  anchors_[patch] = is_torn(patch) ? adrift : choose_anchor(nodes, patch, opening);
  for (const int node : patches_.list[patch].own_nodes()) {
    nodes.damage[node] = torn_damage;
    part_vertex(nodes, patches_.homes[node]);
  }
  changed_ = true;
}

void Tears::add_internal_forces(Nodes<3>& nodes, const NodeArray& /*displacement*/, double /*dt*/,
                                bool /*commit*/, NodeArray& /*force*/) {
  if (++steps_ % interval != 0) return;
  for (const auto& look : watchers_) look(nodes);
  if (std::exchange(changed_, false)) joints_->regroup(nodes);
  count_ = sum_over_ranks(own_count_);
}

void Tears::spread_labels(std::span<std::int64_t> labels) const {
  DisjointSets pieces(labels.size());
  for (const Patch& patch : patches_.list) {
    for (const int node : patch.own_nodes()) {
      pieces.join(node, patch.nodes[0]);
      pieces.join(node, joints_->heads[node]);
    }
  }
  // Ids ascend with the slots, and nothing else joins these nodes.
  for (int node = 0; node < std::ssize(labels); ++node) labels[node] = labels[pieces.root(node)];
}

Compression Tears::most_compressed(const Nodes<3>& nodes) const {
  Compression most;
  for (const Patch& patch : patches_.list) {
    const auto measure = [&](const std::array<Point, 4>& at) {
      return norm(patch.is_beam() ? at[1] - at[0] : area_vector(at));
    };
    const double stretch =
        measure(corners_of(patch, [&](int i) { return nodes.position(i); })) /
        measure(corners_of(patch, [&](int i) { return nodes.reference.vec<3>(i); }));
    if (stretch < most.stretch) most = {stretch, nodes.position(patch.nodes[0])};
  }
  return most;
}

void Tears::serialize(const Archive& solid_archive, Nodes<3>& nodes, double /*time*/) {
  const Archive archive = solid_archive.part("tears", 1);
  archive.value("steps", steps_);
  archive.value("count", count_);
  if (archive.reading()) own_count_ = rank_index() == 0 ? count_ : 0;
  serialize_first_ranks(archive, "anchors", {{"anchor"}}, std::ssize(anchors_),
                        [&](int patch, int /*column*/) -> double& { return anchors_[patch]; });
  for (std::size_t p = 0; p < anchors_.size(); ++p) {
    const double anchor = anchors_[p];
    archive.require(anchor == adrift || (anchor >= sound && anchor < patches_.list[p].corners),
                    "anchors");
  }
  nodes.serialize_each(
      archive, "damage", {{"damage"}}, [&](int i) { return nodes.damage[i]; },
      [&](int i, double damage) { nodes.damage[i] = damage; },
      [&](int i) { return nodes.thin[i] != 0; });
}

}  // namespace shardwave
