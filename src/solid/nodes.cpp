#include "solid/nodes.hpp"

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
  double cost;
};

/// Takes every rank's nodes to the ranks that are to have them, and returns the directory.
std::vector<int> divide_nodes(std::vector<NumberedNode>& nodes, std::int64_t total,
                              const NodeDivision& division) {
  if (rank_count() == 1) return std::vector<int>(nodes.size());
  nodes = route(nodes, [&](const NumberedNode& own) { return even_owner(total, own.id); });
  std::ranges::sort(nodes, {}, &NumberedNode::id);
  std::vector<Point> points;
  std::vector<double> costs;
  for (const NumberedNode& own : nodes) {
    points.push_back(own.node.position);
    costs.push_back(own.cost);
  }
  const std::size_t given = division.owners ? division.owners->size() : division.costs.size();
  if (given != nodes.size() && (division.owners || given > 0)) {
    throw InputError("", "the checkpoint has another number of nodes than this case");
  }
  if (!division.costs.empty()) costs = division.costs;
  const auto is_thin = [&](std::size_t n) { return nodes[n].node.mass > 0; };
  for (std::size_t n = 0; n < nodes.size(); ++n) costs[n] *= is_thin(n) ? 1e-3 : 1;
  std::vector<int> owners = division.owners ? *division.owners : divide_points(points, costs);
  for (std::size_t n = 0; n < nodes.size(); ++n) owners[n] = is_thin(n) ? 0 : owners[n];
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
    nodes.inverse_mass.at(i).set(0, filled<Vec<double, D>>(1 / nodes.mass[i]));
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
      parts.push_back({{}, b, part.material, total, run.total});
      std::int64_t next = total + run.begin;
      for (const PlacedNode& node : part.nodes) {
        own.push_back({node, next++, node_cost(specs[b].fixed, 0)});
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
  slots += block_size;
  reference = displacement = velocity = force = inverse_mass = NodeArray(D, slots);
  support_impulse = contact_impulse = NodeArray(D, slots);
  volume = spacing = mass = radius = damage = std::vector<double>(slots);
  thin.assign(slots, 0);
  primary.resize(slots);
  std::iota(primary.begin(), primary.end(), 0);
  cell.assign(slots, -1);
  piece.assign(slots, 0);
  id.assign(slots, -1);

  auto next = own.cbegin();
  for (const NodePart& part : parts) {
    for (int i = part.range.begin; i < part.range.end; ++i, ++next) {
      const PlacedNode& node = next->node;
      id[i] = next->id;
      volume[i] = node.volume;
      spacing[i] = node.spacing;
      thin[i] = node.mass > 0 ? 1 : 0;
      mass[i] = node.mass > 0 ? node.mass : part.material.density * node.volume;
      radius[i] = node.mass > 0 ? node.radius : node.spacing / 2;
      cell[i] = node.cell;
      const Body& body = specs[part.body];
      if (node.cell >= 0 && !body.mesh->pieces.empty() && !body.format_1_layout)
        piece[i] = body.mesh->pieces[node.cell];
      reference.at(i).set(0, resized<D>(node.position));
    }
  }
  for (std::size_t b = 0; b < specs.size(); ++b) {
    if (!specs[b].fixed) set_in_motion(*this, bodies[b], specs[b]);
  }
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
  return 7 * reference.bytes() + (6 * sizeof(double) + 4 * sizeof(int)) * slots;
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
  std::vector<int> owners(ids.size());
  if (rank_count() == 1) return owners;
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
    owners[n] = static_cast<int>(asked[rank][next[rank]++]);
  }
  return owners;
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

template struct Nodes<2>;
template struct Nodes<3>;

}  // namespace shardwave
