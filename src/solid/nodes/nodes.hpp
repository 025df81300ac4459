/// The nodes of the solid and their degrees of freedom. They know nothing of what joins them.
///
/// A node of a solid has D translations. A node of shells or beams also has three rotations, and in
/// a laminate three more degrees of freedom by which the plies slip.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "exec/loops.hpp"
#include "model/solid_spec.hpp"
#include "parallel/archive.hpp"
#include "parallel/halo.hpp"
#include "solid/nodes/node_array.hpp"

namespace shardwave {

/// A node within this many spacings of a symmetry plane counts as lying against it.
inline constexpr double against_mirror = 0.75;

/// The first component of the rotations, and of the slips, among the degrees of freedom.
inline constexpr int first_rotation = 3;
inline constexpr int first_slip = 6;

struct PlacedNode {
  Point position{};
  /// In 2D, the volume includes the body's thickness.
  double volume = 0;
  double spacing = 0;
  /// Its cell in the body's mesh, if it has one. For shells and beams, its vertex.
  int cell = -1;
  /// These are given for shells and beams. In a solid they follow from the volume and the spacing.
  double mass = 0;
  double radius = 0;
  double rotary_inertia = 0;
  double slip_inertia = 0;
};

/// This rank's share of the nodes of one body that have the same material.
struct PlacedPart {
  Material material;
  std::vector<PlacedNode> nodes;
  /// The degrees of freedom beyond the translations: 0, 3 or 6. With any, the part starts with one
  /// node for each vertex, and may go on with further nodes at those vertices.
  int turning_freedoms = 0;
};

/// Collective. Lays out the nodes of the case's body number `index`.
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
  /// The first id and the number of the part's nodes, on all ranks together.
  std::int64_t first_id = 0;
  std::int64_t count = 0;
  /// The degrees of freedom of each of its nodes.
  int freedoms = 0;
};

/// Consecutive nodes that the integrator advances together.
struct NodeRun : NodeRange {
  int freedoms = 0;
};

/// The motion of a node with rotations in one step, stored together for the elements to read.
struct NodeStep {
  /// The position at the end of the step.
  Point position{};
  /// The increments over the step.
  Point displacement{};
  Point rotation{};
  Point slip{};
};

/// How to divide the nodes among the ranks. A list has an entry for each id in this
/// rank's `even_share` of all.
struct NodeDivision {
  std::optional<std::vector<int>> owners;
  /// The cost of each node, used if `owners` is unset. If it is empty, all nodes count as intact.
  std::vector<double> costs;
};

/// The approximate cost per step of the first node at a vertex, relative to an intact node. The
/// other nodes at a vertex cost little.
inline double node_cost(bool fixed, double damage) { return fixed ? 0.05 : 1 - damage / 2; }

/// Each part starts a new block. The gaps, and a block at each end that lets a vector load run
/// over, hold padding: nodes of no volume and no spacing that nothing refers to. Ghosts, which are
/// copies of other ranks' nodes, come after all of those.
///
/// Where a body can tear, each corner of each element is a node of its own. Those at one vertex
/// move as one until a tear parts them: a *primary* node has their summed inertia and takes all
/// their forces, and the *secondary* nodes copy its motion. So no tear makes a node or deletes any
/// mass. All the nodes at a vertex belong to one rank.
template <int D>
struct Nodes {
  /// Collective.
  Nodes(std::span<const Body> specs, const NodePlacer& place, const NodeDivision& division = {});

  SHARDWAVE_INLINE Vec<double, D> position(int node) const {
    return reference.vec<D>(node) + displacement.vec<D>(node);
  }
  /// The nodes in a range, without the padding.
  std::vector<int> nodes_in(NodeRange range) const;
  std::size_t bytes() const;
  /// The slot of the node with this id, or −1 if another rank owns it.
  int slot_of(std::int64_t wanted) const;
  /// Like `slot_of`, but it also finds ghosts.
  int slot_or_ghost_of(std::int64_t wanted) const;
  bool is_ghost(int node) const { return node >= slots; }
  /// Whether any body of the case has rotations.
  bool has_rotations() const { return freedoms > D; }
  /// Collective. Returns the rank that owns each of these nodes.
  std::vector<int> owners_of(const std::vector<std::int64_t>& ids) const;
  /// Collective: links copies of these nodes to their owners. The copy of `ids[n]` is item
  /// `first_copy + n`.
  Halo halo_of(const std::vector<std::int64_t>& ids, int first_copy) const;

  /// Collective. `ids` must be sorted, and include all the nodes at each of their vertices.
  void add_ghosts(const std::vector<std::int64_t>& ids);

  /// Gives each primary node the inverse inertia of its group, along the degrees of freedom that
  /// are not in `constrained`.
  void sum_inertias();

  /// Separates the nodes at one of this rank's vertices: group[n] gets the primary node chosen[n].
  /// `regroup` must follow the last call.
  void part(std::span<const int> group, std::span<const int> chosen);
  /// Collective. Updates everything that depends on `primary`.
  void regroup();

  /// Copies the translations of an array from the primary nodes to their secondary ones.
  void copy_to_secondaries(NodeArray& array) const;
  /// Collective: gives the ghosts the first N components that their owners have in an array.
  template <int N>
  void copy_to_ghosts(NodeArray& array) const {
    if (!has_rotations()) return;
    ghosts.refresh([&](int i) { return array.vec<N>(i); },
                   [&](int ghost, const Vec<double, N>& value) { array.at(ghost).set(0, value); });
  }
  /// Collective: gives the ghosts their owners' displacements and steps.
  void refresh_ghosts();
  /// Collective: moves the forces on ghosts to their owners.
  void collect_ghost_forces();

  void serialize(const Archive& archive);
  /// Saves or restores the rotations and the primary nodes.
  void serialize_rotations(const Archive& archive, bool has_angles);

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
  /// Saves or restores N components of an array, from `first` on. They form one column unless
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

  /// Adds an impulse to the mid-step velocity of a primary node in a step `dt`, and returns the
  /// work that it does.
  double add_impulse(int node, const Vec<double, D>& impulse, double dt) {
    double work = 0;
    for (int k = 0; k < D; ++k) {
      const double inverse = inverse_mass[k][node];
      work += impulse[k] * (velocity[k][node] + inverse * (impulse[k] - dt * force[k][node]) / 2);
      velocity[k][node] += inverse * impulse[k];
      if (inverse == 0) support_impulse[k][node] -= impulse[k];
    }
    return work;
  }

  /// Like `add_impulse`, for an impulse from a support, which is also added to the reactions.
  double add_support_impulse(int node, const Vec<double, D>& impulse, double dt) {
    support_impulse.at(node).add(0, impulse);
    return add_impulse(node, impulse, dt);
  }

  /// `slots` counts this rank's own nodes with their padding. `all_slots` adds the ghosts, and is
  /// the length of every array.
  int slots = 0;
  int all_slots = 0;
  /// The most degrees of freedom that any node has.
  int freedoms = D;
  /// The number of nodes on all ranks together.
  std::int64_t total = 0;
  /// The rank of each id in this rank's `even_share` of all.
  std::vector<int> directory;
  /// The range of a body of several materials includes the padding between its parts.
  std::vector<NodeRange> bodies;
  std::vector<bool> is_fixed;
  /// Within a body, the part of the weakest material comes first.
  std::vector<NodePart> parts;
  /// The runs cover all primary nodes.
  std::vector<NodeRun> runs;
  std::vector<int> secondaries;
  /// A counter that increases whenever the primary nodes change, so that caches can be refreshed.
  int grouping = 0;
  Halo ghosts;

  NodeArray reference;
  /// These four have a component for each degree of freedom. A rotation's "displacement" is the
  /// time integral of its velocity, which serves to find the work of a moment.
  NodeArray displacement;
  NodeArray velocity;
  /// The sum of all forces, as the integrator last took it.
  NodeArray force;
  /// The inverse inertia of a primary node with its secondary nodes. It is 0 where the velocity is
  /// prescribed.
  NodeArray inverse_mass;
  /// The last step of each primary node that has rotations. It is empty if no node has any.
  std::vector<NodeStep> steps;
  /// The impulse of supports on each node since Reactions last took it.
  NodeArray support_impulse;
  /// The impulse that each primary node has taken in contact with other bodies. It is zero at time
  /// 0, and the solid only adds to it.
  NodeArray contact_impulse;
  std::vector<double> volume;
  std::vector<double> spacing;
  std::vector<double> mass;
  /// A node's own share of the inertia of rotation and of slip. Empty if no node has rotations.
  std::vector<double> rotary_inertia;
  std::vector<double> slip_inertia;
  /// A bit for each translation and rotation whose velocity is prescribed, by the connections or
  /// because its body is fixed.
  std::vector<std::uint8_t> constrained;
  /// How far a node's material extends from it, for contact.
  std::vector<double> radius;
  /// The first node at its vertex. In a solid, the node itself.
  std::vector<int> first_at_vertex;
  /// The primary node that it moves with, which may be itself.
  std::vector<int> primary;
  /// The index of its body.
  std::vector<int> body;
  /// The damage, from 0 to 1. The elements at a node keep it up to date.
  std::vector<double> damage;
  /// Each node's cell in its body's mesh, or −1.
  std::vector<int> cell;
  /// The index of the separate piece of the mesh that it is in. Nothing joins two pieces.
  std::vector<int> piece;
  /// Each node's global number, which does not depend on the partition, or −1 for padding. Own
  /// nodes are sorted by id, and so are ghosts.
  std::vector<std::int64_t> id;
  /// The work of loads and supports on this rank's nodes, in J.
  double applied_work = 0;

 private:
  /// Makes every array `all_slots` long, and keeps the values of the first `kept` nodes.
  void allocate(int kept);
  void list_runs();
};

/// Calls visit(begin, end) on ranges of a list of `count` items, in threads. Items at one vertex,
/// which `home_of(item)` gives, must be consecutive. They then fall to one thread, which may
/// add to their primary nodes. If `visit` returns numbers, it returns their ordered sum.
template <class HomeOf, class Visit>
auto parallel_by_vertex(int count, const HomeOf& home_of, const Visit& visit) {
  const auto next_vertex = [&](int item) {
    while (item > 0 && item < count && home_of(item) == home_of(item - 1)) ++item;
    return item;
  };
  const auto range = [&](int begin, int end) {
    return visit(next_vertex(begin), next_vertex(end));
  };
  if constexpr (std::is_void_v<decltype(visit(0, 0))>) {
    parallel_ranges(count, 1024, range);
  } else {
    return ordered_sum<decltype(visit(0, 0))>(count, 1024, range);
  }
}

/// The dotted key of a body in the case, such as "body.0.spacing".
std::string body_key(std::size_t body, const std::string& member = "");

}  // namespace shardwave
