/// The points of the solid: this rank's nodes of all bodies, and their motion. They know nothing
/// of what joins them.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "model/solid_spec.hpp"
#include "parallel/archive.hpp"
#include "solid/node_array.hpp"

namespace shardwave {

/// A node this many spacings from a mirror, or nearer, is against it.
inline constexpr double against_mirror = 0.75;

struct PlacedNode {
  Point position{};
  /// In 2D, with the body's thickness.
  double volume = 0;
  double spacing = 0;
  /// Its cell in the body's mesh, if it has one.
  int cell = -1;
  /// Of a node of shells or beams: its mass, and half their thickness. Its `cell` is its vertex.
  double mass = 0;
  double radius = 0;
};

/// This rank's run of the nodes of one body that share a material.
struct PlacedPart {
  Material material;
  std::vector<PlacedNode> nodes;
};

/// Collective: lays out the case's body number `index`.
using NodePlacer =
    std::function<std::vector<PlacedPart>(const Body& body, std::size_t index, int dimension)>;

struct NodeRange {
  int begin = 0;
  int end = 0;

  /// The end of its last block.
  int padded_end() const { return round_up(end, block_size); }
};

/// The nodes of one body that share a material.
struct NodePart {
  NodeRange range;
  int body = 0;
  Material material;
  /// On all ranks together.
  std::int64_t first_id = 0;
  std::int64_t count = 0;
};

/// How to divide the nodes among the ranks. A list has an entry for each id in this
/// rank's `even_share` of all.
struct NodeDivision {
  std::optional<std::vector<int>> owners;
  /// Used if there are no owners; empty for intact nodes.
  std::vector<double> costs;
};

/// About what a node costs a step, against an intact one.
inline double node_cost(bool fixed, double damage) { return fixed ? 0.05 : 1 - damage / 2; }

/// Each part starts a new block. The gaps, and a block at each end that lets a vector load run
/// over, hold padding: nodes of no volume and no spacing that nothing refers to.
template <int D>
struct Nodes {
  /// Collective.
  Nodes(std::span<const Body> specs, const NodePlacer& place, const NodeDivision& division = {});

  Vec<double, D> position(int node) const {
    return reference.vec<D>(node) + displacement.vec<D>(node);
  }
  /// The nodes in a range, without the padding.
  std::vector<int> nodes_in(NodeRange range) const;
  std::size_t bytes() const;
  /// −1 for a node of another rank.
  int slot_of(std::int64_t wanted) const;
  /// Collective: the rank that has each of these.
  std::vector<int> owners_of(const std::vector<std::int64_t>& ids) const;
  void serialize(const Archive& archive);

  /// Saves get(node) for each node that `chosen` accepts, or restores it by set(node, value).
  template <class Get, class Set, class Chosen>
  void serialize_each(const Archive& archive, const std::string& name, Columns columns,
                      const Get& get, const Set& set, const Chosen& chosen) const {
    struct Row {
      double id;
      std::decay_t<decltype(get(0))> value;
    };
    columns.insert(columns.begin(), {"id"});
    if (!archive.reading()) {
      return archive.put<Row>(name, columns, [&](const auto& add) {
        for (int i = 0; i < slots; ++i) {
          if (id[i] >= 0 && chosen(i)) add({static_cast<double>(id[i]), get(i)});
        }
      });
    }
    archive.take<Row>(name, columns, [&](const std::vector<Row>& rows) {
      for (const Row& row : to_owners(archive, name, rows)) set(slot_of(row.id), row.value);
    });
  }
  template <class Get, class Set>
  void serialize_each(const Archive& archive, const std::string& name, Columns columns,
                      const Get& get, const Set& set) const {
    serialize_each(archive, name, std::move(columns), get, set, [](int) { return true; });
  }
  /// The same for N components of an array, from `first` on. They are one column unless
  /// `columns` are given.
  template <int N = D>
  void serialize_array(const Archive& archive, const std::string& name, NodeArray& array,
                       int first = 0, Columns columns = {}) const {
    if (columns.empty()) columns = {{name, N}};
    serialize_each(
        archive, name, std::move(columns), [&](int i) { return array.vec<N>(i, first); },
        [&](int i, const Vec<double, N>& value) { array.at(i).set(first, value); });
  }

  /// Collective: sends each row of an archive's table to the rank that has node `row.id`.
  template <class Row>
  std::vector<Row> to_owners(const Archive& archive, const std::string& name,
                             const std::vector<Row>& rows) const {
    std::vector<std::int64_t> ids;
    for (const Row& row : rows) {
      if (!(row.id >= 0 && row.id < total)) archive.require(false, name);
      ids.push_back(row.id);
    }
    const std::vector<int> owners = owners_of(ids);
    return route(rows, [&](const Row& row) { return owners[&row - rows.data()]; });
  }

  /// Adds an impulse to the mid-step velocity of a step `dt`, and returns the work it does.
  double kick(int node, const Vec<double, D>& impulse, double dt) {
    double work = 0;
    for (int k = 0; k < D; ++k) {
      const double give = inverse_mass[k][node];
      work += impulse[k] * (velocity[k][node] + give * (impulse[k] - dt * force[k][node]) / 2);
      velocity[k][node] += give * impulse[k];
      if (give == 0 && primary[node] == node) support_impulse[k][node] -= impulse[k];
    }
    return work;
  }

  /// The same for the push of a support.
  double prop(int node, const Vec<double, D>& impulse, double dt) {
    if (primary[node] == node) support_impulse.at(node).add(0, impulse);
    return kick(node, impulse, dt);
  }

  int slots = 0;
  /// The count on all ranks together.
  std::int64_t total = 0;
  /// The rank of each id in this rank's `even_share` of all.
  std::vector<int> directory;
  /// The range of a body of several materials includes the padding between its parts.
  std::vector<NodeRange> bodies;
  /// Within a body, the weakest comes first.
  std::vector<NodePart> parts;
  NodeArray reference;
  NodeArray displacement;
  NodeArray velocity;
  /// Of all terms, as the time integrator last took it.
  NodeArray force;
  /// 1 / mass for each component, and 0 for one whose velocity is prescribed.
  NodeArray inverse_mass;
  /// What supports have given since Reactions last took it.
  NodeArray support_impulse;
  /// The impulse that each primary has taken in contact with other bodies. It is zero at time 0,
  /// and the solid only adds to it.
  NodeArray contact_impulse;
  std::vector<double> volume;
  std::vector<double> spacing;
  std::vector<double> mass;
  /// How far its material reaches, for contact.
  std::vector<double> radius;
  /// 1 for a node of shells or beams. The first rank has all of those.
  std::vector<std::uint8_t> thin;
  /// Itself, or the node that it moves as one with until a tear parts them. A secondary has no
  /// inverse mass, and its primary has that of them all.
  std::vector<int> primary;
  /// From 0 to 1. The elements that join a node keep it up to date.
  std::vector<double> damage;
  /// Each node's cell in its body's mesh, or −1.
  std::vector<int> cell;
  /// Which of the separate pieces of that mesh it is in. Nothing joins two pieces.
  std::vector<int> piece;
  /// Each node's number among all, however they are divided; −1 for padding. They ascend.
  std::vector<std::int64_t> id;
  /// What loads and supports have done on this rank's nodes.
  double applied_work = 0;
};

/// The dotted key of a body in the case, such as "body.0.spacing".
std::string body_key(std::size_t body, const std::string& member = "");

}  // namespace shardwave
