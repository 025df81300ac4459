#include "solid/contact/patch_contact.hpp"

#include <unordered_map>
#include <utility>

#include "solid/contact/impulse.hpp"

namespace shardwave {
namespace {

struct PatchTouch {
  std::array<int, 6> nodes;
  /// Positive for the point, and negative for the patch.
  Vec<double, 6> weights;
  Point normal;
  /// The speed at which they may still close.
  double room;
  bool of_two_bodies;
};

}  // namespace

PatchContact::PatchContact(const Nodes<3>& nodes, std::span<const Body> bodies,
                           std::shared_ptr<const Surface<3>> surface, const SolidSpec& spec)
    : surface_(std::move(surface)),
      patches_(surface_->patches()),
      friction_(spec.friction),
      bodies_(nodes.slots),
      active_(1, nodes.slots) {
  for (int b = 0; b < std::ssize(bodies); ++b) {
    for (const int i : nodes.nodes_in(nodes.bodies[b])) bodies_[i] = b;
    fixed_.push_back(bodies[b].fixed);
    embedded_.push_back(bodies[b].host >= 0);
  }
  for (const Tie& tie : spec.ties) {
    if (!tie.strength) ties_.push_back(tie);
  }
  for (const Patch& patch : patches_.list)
    skin_ += 0.5 * patch.size / static_cast<double>(patches_.list.size());
  skin_ = max_over_ranks(skin_);
  find_normals(nodes);
  find_edges(nodes);
}

/// Returns whether they have changed on this rank.
bool PatchContact::refresh_points(const Nodes<3>& nodes) {
  // A tear or a crack that has just opened does not shut again within this many steps.
  constexpr int interval = 32;
  if (steps_++ % interval != 0) return false;
  bool changed = false;
  for (int i = 0; i < nodes.slots; ++i) {
    const double now = (nodes.thin[i] != 0 ? nodes.primary[i] == i && !embedded_[bodies_[i]]
                                           : surface_->exposes(nodes, i))
                           ? 1
                           : 0;
    changed |= std::exchange(active_[0][i], now) != now;
  }
  return changed;
}

bool PatchContact::has_strayed(const Nodes<3>& nodes, double dt) const {
  return ordered_sum<int>(std::ssize(watched_), 2048, [&](int begin, int end) {
           int strayed = 0;
           for (int n = begin; n < end; ++n) {
             const int i = watched_[n];
             const Point moved =
                 nodes.displacement.vec<3>(i) + dt * nodes.velocity.vec<3>(i) - searched_at_[n];
             strayed += static_cast<int>(dot(moved, moved) > square(0.4 * skin_));
           }
           return strayed;
         }) > 0;
}

auto PatchContact::settle(std::span<const ContactNode<3>> guests, double dt) const
    -> std::vector<Impulses> {
  constexpr int sweeps = 6;
  // Followers stand for their primary, whose first guest gets the impulse.
  std::unordered_map<std::int64_t, int> first_of;
  std::vector<PatchTouch> touches;
  for (const Pair& pair : pairs_) {
    double share = 0;
    const auto gap_after = [&](double time, PatchPoint& foot) {
      const auto at = [&](int k) {
        return guests[pair.nodes[k]].position + time * guests[pair.nodes[k]].velocity;
      };
      share = pair.share ? *pair.share : nearest_share({at(0), at(1), at(2), at(3)});
      const Point point = (1 - share) * at(0) + share * at(1);
      foot = nearest_on({at(2), at(3), at(4), at(5)}, pair.corners, point);
      return point - foot.position;
    };
    PatchPoint foot;
    const Point gap = gap_after(0, foot);
    const double distance = norm(gap);
    PatchTouch touch{pair.nodes, {1 - share, share}, unit_vector(gap), 0, pair.of_two_bodies};
    double closing = 0;
    for (int k = 0; k < 6; ++k) {
      if (k >= 2) touch.weights[k] = -foot.weights[k - 2];
      closing -= dt * touch.weights[k] * dot(guests[pair.nodes[k]].velocity, touch.normal);
    }
    // One that nearly touches may be pushed on by another.
    if (distance - closing > 1.1 * pair.reach ||
        (closing < distance && norm(gap_after(dt, foot)) > 1.1 * pair.reach))
      continue;
    // What has sunk in by half is eased out, so that it cannot creep through.
    touch.room = (max(distance - pair.reach, 0) - 0.1 * max(pair.reach / 2 - distance, 0)) / dt;
    for (int& node : touch.nodes) node = first_of.try_emplace(guests[node].id, node).first->second;
    touches.push_back(touch);
  }
  std::vector<Impulses> impulses(guests.size());
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (const PatchTouch& touch : touches) {
      Point velocity{};
      Point inverse_mass{};
      for (int k = 0; k < 6; ++k) {
        const ContactNode<3>& node = guests[touch.nodes[k]];
        const auto gained = make_vec<3>(
            [&](int j) { return node.inverse_mass[j] * impulses[touch.nodes[k]].all[j]; });
        velocity += touch.weights[k] * (node.velocity + gained);
        inverse_mass += square(touch.weights[k]) * node.inverse_mass;
      }
      const Point impulse =
          contact_impulse(touch.normal, velocity, inverse_mass, touch.room, friction_);
      for (int k = 0; k < 6; ++k) {
        Impulses& taken = impulses[touch.nodes[k]];
        taken.all += touch.weights[k] * impulse;
        if (touch.of_two_bodies) taken.from_other_bodies += touch.weights[k] * impulse;
      }
    }
  }
  return impulses;
}

void PatchContact::add_impulses(Nodes<3>& nodes, double dt) {
  const bool changed = refresh_points(nodes);
  if (on_any_rank(changed || !searched_ || has_strayed(nodes, dt))) search(nodes);
  if (!any_pairs_) return;
  const std::vector<ContactNode<3>> guests = guests_.gather([&](int node) {
    const int i = nodes.primary[node];
    return ContactNode<3>{nodes.id[i], nodes.position(i), nodes.velocity.vec<3>(i),
                          nodes.inverse_mass.vec<3>(i)};
  });
  guests_.scatter(settle(guests, dt), [&](int node, const Impulses& taken) {
    const Point& impulse = taken.all;
    if (impulse == Point{}) return;
    const int i = nodes.primary[node];
    energy_lost_ -= nodes.kick(i, impulse, dt);
    nodes.contact_impulse.at(i).add(0, taken.from_other_bodies);
    for (int k = 0; k < 3; ++k) {
      if (nodes.inverse_mass[k][i] == 0) constraint_work_ -= impulse[k] * nodes.velocity[k][i];
    }
  });
}

/// The list of pairs holds all that can touch, in one order, so it is not saved.
void PatchContact::serialize(const Archive& solid_archive, Nodes<3>& nodes, double /*time*/) {
  const Archive archive = solid_archive.part("patch_contact", 1);
  archive.value("steps", steps_);
  archive.sum("energy_lost", energy_lost_);
  archive.sum("constraint_work", constraint_work_);
  nodes.serialize_array<1>(archive, "active", active_);
}

}  // namespace shardwave
