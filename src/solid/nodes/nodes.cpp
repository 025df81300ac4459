#include "solid/nodes/nodes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "model/errors.hpp"
#include "model/mesh.hpp"
#include "parallel/partition.hpp"

namespace shardwave {
namespace {

struct NumberedNode {
  PlacedNode node;
  std::int64_t id;
  /// The id of the first node at its vertex.
  std::int64_t home;
  double cost;
};

/// Collective: the entries for these ids in a directory, of which each rank has its `even_share`.
std::vector<int> look_up(std::span<const int> directory, std::int64_t total,
                         const std::vector<std::int64_t>& ids) {
  std::vector<int> entries(ids.size());
  if (rank_count() == 1) return entries;
  std::vector<std::vector<std::int64_t>> asked(rank_count());
  for (const std::int64_t wanted : ids) asked[even_owner(total, wanted)].push_back(wanted);
  asked = send_to_ranks(asked);
  const std::int64_t first = even_share(total).begin;
  for (auto& list : asked) {
    for (std::int64_t& wanted : list) wanted = directory[wanted - first];
  }
  asked = send_to_ranks(asked);
  std::vector<std::size_t> next(rank_count());
  for (std::size_t n = 0; n < ids.size(); ++n) {
    const int rank = even_owner(total, ids[n]);
    entries[n] = static_cast<int>(asked[rank][next[rank]++]);
  }
  return entries;
}

/// Sends the nodes to the ranks that will own them, and returns the directory.
std::vector<int> divide_nodes(std::vector<NumberedNode>& nodes, std::int64_t total,
                              const NodeDivision& division) {
  if (rank_count() == 1) return std::vector<int>(nodes.size());
  nodes = route(nodes, [&](const NumberedNode& own) { return even_owner(total, own.id); });
  std::ranges::sort(nodes, {}, &NumberedNode::id);
  std::vector<Point> points;
  std::vector<double> costs;
  std::vector<std::int64_t> homes;
  for (const NumberedNode& own : nodes) {
    homes.push_back(own.home);
    points.push_back(own.node.position);
    costs.push_back(own.cost);
  }
  const std::size_t given = division.owners ? division.owners->size() : division.costs.size();
  if (given != nodes.size() && (division.owners || given > 0)) {
    throw InputError("", "the checkpoint has another number of nodes than this case");
  }
  if (!division.costs.empty()) costs = division.costs;
  std::vector<int> owners =
      look_up(division.owners ? *division.owners : divide_points(points, costs), total, homes);
  const std::int64_t first = even_share(total).begin;
  nodes = route(nodes, [&](const NumberedNode& own) { return owners[own.id - first]; });
  return owners;
}

template <int D>
void set_in_motion(Nodes<D>& nodes, NodeRange range, const Body& body) {
  const std::vector<int> members = nodes.nodes_in(range);
  Point moment{};
  double mass = 0;
  for (const int i : members) {
    moment += nodes.mass[i] * resized<3>(nodes.position(i));
    mass += nodes.mass[i];
  }
  moment = sum_over_ranks(moment);
  mass = sum_over_ranks(mass);
  for (const int i : members) {
    const Point arm = resized<3>(nodes.position(i)) - (1 / mass) * moment;
    const double expansion =
        norm(arm) > 1e-6 * nodes.spacing[i] ? body.radial_velocity / norm(arm) : 0;
    nodes.velocity.at(i).set(
        0, resized<D>(body.velocity + cross(body.angular_velocity, arm) + expansion * arm));
    if (body.is_thin()) nodes.velocity.at(i).set(first_rotation, body.angular_velocity);
  }
}

}  // namespace

std::string body_key(std::size_t body, const std::string& member) {
  return fmt::format("body.{}{}{}", body, member.empty() ? "" : ".", member);
}

template <int D>
Nodes<D>::Nodes(std::span<const Body> specs, const NodePlacer& place, const NodeDivision& division)
    : slots(block_size) {
  std::vector<NumberedNode> own;
  for (int b = 0; b < std::ssize(specs); ++b) {
    for (const PlacedPart& part : place(specs[b], b, D)) {
      const Share run = share_of(std::ssize(part.nodes));
      parts.push_back({{}, b, part.material, total, run.total, D + part.turning_freedoms});
      freedoms = std::max(freedoms, parts.back().freedoms);
      std::int64_t next = total + run.begin;
      for (const PlacedNode& node : part.nodes) {
        const std::int64_t first = part.turning_freedoms > 0 ? total + node.cell : next;
        own.push_back({node, next, first, first == next ? node_cost(specs[b].fixed, 0) : 0});
        ++next;
      }
      total += run.total;
    }
  }
  directory = divide_nodes(own, total, division);

  const auto below = [&](std::int64_t limit) {
    return std::ranges::lower_bound(own, limit, {}, &NumberedNode::id) - own.begin();
  };
  for (NodePart& part : parts) {
    const auto count = static_cast<int>(below(part.first_id + part.count) - below(part.first_id));
    part.range = {slots, slots + count};
    if (part.body == std::ssize(bodies)) bodies.push_back(part.range);
    bodies.back().end = part.range.end;
    slots = part.range.padded_end();
  }
  all_slots = slots += block_size;
  allocate(0);
  auto next = own.cbegin();
  for (const NodePart& part : parts) {
    for (int i = part.range.begin; i < part.range.end; ++i, ++next) {
      const PlacedNode& node = next->node;
      id[i] = next->id;
      volume[i] = node.volume;
      spacing[i] = node.spacing;
      body[i] = part.body;
      const auto ids = id.begin();
      first_at_vertex[i] = primary[i] = static_cast<int>(
          next->home == next->id
              ? i
              : std::lower_bound(ids + part.range.begin, ids + i, next->home) - ids);
      mass[i] = node.mass > 0 ? node.mass : part.material.density * node.volume;
      radius[i] = node.mass > 0 ? node.radius : node.spacing / 2;
      cell[i] = node.cell;
      const Body& spec = specs[part.body];
      if (node.cell >= 0 && !spec.mesh->pieces.empty() && !spec.format_1_layout)
        piece[i] = spec.mesh->pieces[node.cell];
      constrained[i] = spec.fixed ? 0b111111 : 0;
      reference.at(i).set(0, resized<D>(node.position));
      if (part.freedoms == D) continue;
      rotary_inertia[i] = node.rotary_inertia;
      slip_inertia[i] = node.slip_inertia;
      steps[i].position = node.position;
    }
  }
  for (std::size_t b = 0; b < specs.size(); ++b) {
    is_fixed.push_back(specs[b].fixed);
    if (!specs[b].fixed) set_in_motion(*this, bodies[b], specs[b]);
  }
  regroup();
}

template <int D>
void Nodes<D>::allocate(int kept) {
  const auto lengthen = [&](NodeArray& array, int components) {
    NodeArray longer(components, all_slots);
    for (int k = 0; k < components && kept > 0; ++k) std::copy_n(array[k], kept, longer[k]);
    array = std::move(longer);
  };
  for (NodeArray* array : {&reference, &support_impulse, &contact_impulse}) lengthen(*array, D);
  for (NodeArray* array : {&displacement, &velocity, &force, &inverse_mass})
    lengthen(*array, freedoms);
  for (auto* list : {&volume, &spacing, &mass, &radius, &damage}) list->resize(all_slots);
  for (auto* list : {&rotary_inertia, &slip_inertia}) list->resize(has_rotations() ? all_slots : 0);
  steps.resize(rotary_inertia.size());
  for (auto* list : {&first_at_vertex, &primary}) {
    list->resize(all_slots);
    std::iota(list->begin() + kept, list->end(), kept);
  }
  constrained.resize(all_slots);
  body.resize(all_slots);
  piece.resize(all_slots);
  cell.resize(all_slots, -1);
  id.resize(all_slots, -1);
}

template <int D>
std::vector<int> Nodes<D>::nodes_in(NodeRange range) const {
  std::vector<int> members;
  for (int i = range.begin; i < range.end; ++i) {
    if (volume[i] > 0) members.push_back(i);
  }
  return members;
}

template <int D>
std::size_t Nodes<D>::bytes() const {
  return 3 * reference.bytes() + 4 * velocity.bytes() + steps.size() * sizeof(NodeStep) +
         (6 * sizeof(double) + 6 * sizeof(int)) * all_slots;
}

template <int D>
int Nodes<D>::slot_of(std::int64_t wanted) const {
  const NodeRange range =
      (std::ranges::upper_bound(parts, wanted, {}, &NodePart::first_id) - 1)->range;
  if (rank_count() == 1) return range.begin + static_cast<int>(wanted - id[range.begin]);
  const auto end = id.begin() + range.end;
  const auto found = std::lower_bound(id.begin() + range.begin, end, wanted);
  return found != end && *found == wanted ? static_cast<int>(found - id.begin()) : -1;
}

template <int D>
std::vector<int> Nodes<D>::owners_of(const std::vector<std::int64_t>& ids) const {
  return look_up(directory, total, ids);
}

template <int D>
void Nodes<D>::serialize(const Archive& archive) {
  std::int64_t saved = total;
  archive.value("count", saved);
  archive.sum("applied_work", applied_work);
  archive.require(saved == total, "count");
  serialize_array(archive, "displacement", displacement);
  serialize_array(archive, "velocity", velocity);
  serialize_array(archive, "force", force);
}

template Nodes<2>::Nodes(std::span<const Body>, const NodePlacer&, const NodeDivision&);
template void Nodes<2>::allocate(int);
template std::vector<int> Nodes<2>::nodes_in(NodeRange) const;
template std::size_t Nodes<2>::bytes() const;
template int Nodes<2>::slot_of(std::int64_t) const;
template std::vector<int> Nodes<2>::owners_of(const std::vector<std::int64_t>&) const;
template void Nodes<2>::serialize(const Archive&);
template Nodes<3>::Nodes(std::span<const Body>, const NodePlacer&, const NodeDivision&);
template void Nodes<3>::allocate(int);
template std::vector<int> Nodes<3>::nodes_in(NodeRange) const;
template std::size_t Nodes<3>::bytes() const;
template int Nodes<3>::slot_of(std::int64_t) const;
template std::vector<int> Nodes<3>::owners_of(const std::vector<std::int64_t>&) const;
template void Nodes<3>::serialize(const Archive&);

}  // namespace shardwave
