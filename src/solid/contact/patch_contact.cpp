#include "solid/contact/patch_contact.hpp"

#include <unordered_map>
#include <utility>

namespace shardwave {

PatchContact::PatchContact(const Nodes<3>& nodes, std::span<const Body> bodies,
                           std::shared_ptr<const Surface<3>> surface, const SolidSpec& spec)
    : surface_(std::move(surface)),
      search_(nodes, surface_->patches(), spec),
      friction_(spec.friction),
      active_(1, nodes.all_slots) {
  for (const Body& body : bodies) embedded_.push_back(body.host >= 0);
}

bool PatchContact::refresh_points(const Nodes<3>& nodes) {
  // A tear or a crack that has just opened does not shut again within this many steps.
  constexpr int interval = 32;
  if (steps_++ % interval != 0) return false;
  return ordered_sum<int>(nodes.slots, 4096, [&](int begin, int end) {
           int changed = 0;
           for (int i = begin; i < end; ++i) {
             const double now =
                 surface_->is_contact_point(nodes, i) && !embedded_[nodes.body[i]] ? 1 : 0;
             changed += std::exchange(active_[0][i], now) != now ? 1 : 0;
           }
           return changed;
         }) > 0;
}

bool PatchContact::has_strayed(const Nodes<3>& nodes, double dt) const {
  return ordered_sum<int>(std::ssize(watched_), 2048, [&](int begin, int end) {
           int strayed = 0;
           for (int n = begin; n < end; ++n) {
             const int i = watched_[n];
             const Point moved =
                 nodes.displacement.vec<3>(i) + dt * nodes.velocity.vec<3>(i) - searched_at_[n];
             strayed += static_cast<int>(dot(moved, moved) > square(0.4 * search_.skin()));
           }
           return strayed;
         }) > 0;
}

void PatchContact::search(const Nodes<3>& nodes) {
  const double* active = active_[0];
  watched_.clear();
  searched_at_.clear();
  for (int i = 0; i < nodes.slots; ++i) {
    if (active[i] == 0) continue;
    watched_.push_back(i);
    searched_at_.push_back(nodes.displacement.vec<3>(i));
  }
  nodes.copy_to_ghosts<1>(active_);
  const std::vector<std::int64_t> foreign = search_.find(nodes, active, pairs_);
  copies_ = NodeCopies<3>(nodes, foreign, [&](const auto& visit) {
    for (PatchPair& pair : pairs_) std::ranges::for_each(pair.nodes, visit);
  });
  any_pairs_ = on_any_rank(!pairs_.empty());
  searched_ = true;
}

[[gnu::flatten]] std::optional<Touch<3, 6>> PatchContact::touch_of(const PatchPair& pair,
                                                                   double dt) const {
  const auto gap_after = [&](double time, Vec<double, 6>& weights) {
    const auto at = [&](int k) {
      return movers_[pair.nodes[k]].position + time * movers_[pair.nodes[k]].velocity;
    };
    const double share = pair.share >= 0 ? pair.share : nearest_share({at(0), at(1), at(2), at(3)});
    const Point point = (1 - share) * at(0) + share * at(1);
    const PatchPoint foot = nearest_on({at(2), at(3), at(4), at(5)}, pair.corners, point);
    const auto& [a, b, c, d] = foot.weights.entry;
    weights = {1 - share, share, -a, -b, -c, -d};
    return point - foot.position;
  };
  // One that nearly touches may be pushed on by another.
  const double near = 1.1 * pair.reach;
  Vec<double, 6> weights;
  const Point gap = gap_after(0, weights);
  const double distance = norm(gap);
  const Point normal = unit_vector(gap);
  Point shift{};
  for (int k = 0; k < 6; ++k) shift += (dt * weights[k]) * movers_[pair.nodes[k]].velocity;
  const double closing = -dot(shift, normal);
  if (distance - closing > near) return std::nullopt;
  // It may be passing by an edge. It is not if the same two points stay near.
  if (Vec<double, 6> later;
      closing < distance && norm(gap + shift) > near && norm(gap_after(dt, later)) > near)
    return std::nullopt;
  Touch<3, 6> touch{{{}, pair.key}, weights, normal};
  // What has sunk in by half is eased out, so that it cannot creep through.
  touch.room = (max(distance - pair.reach, 0) - 0.1 * max(pair.reach / 2 - distance, 0)) / dt;
  if (pair.of_two_bodies) touch.source = ImpulseSource::other_body;
  for (int k = 0; k < 6; ++k) {
    const Mover& mover = movers_[pair.nodes[k]];
    touch.nodes[k] = pair.nodes[k] < copies_.own_count() ? mover.slot : foreign_node_ref(mover.id);
  }
  return touch;
}

void PatchContact::add_impulses(Nodes<3>& nodes, double dt) {
  constexpr int sweeps = 6;
  constexpr int grain = 256;
  const bool changed = refresh_points(nodes);
  if (on_any_rank(changed || !searched_ || has_strayed(nodes, dt))) search(nodes);
  if (!any_pairs_) return;
  copies_.gather(movers_, [&](int node) {
    const int i = nodes.primary[node];
    return Mover{nodes.id[i], i, nodes.position(i), nodes.velocity.vec<3>(i)};
  });
  found_.resize((pairs_.size() + grain - 1) / grain);
  parallel_ranges(std::ssize(pairs_), grain, [&](int begin, int end) {
    found_[begin / grain].clear();
    for (int n = begin; n < end; ++n) {
      if (const auto touch = touch_of(pairs_[n], dt)) found_[begin / grain].push_back(*touch);
    }
  });
  join_lists(found_, touches_);
  const ImpulseWork work = stop_touches(nodes, touches_, friction_, dt, sweeps, 0).work;
  energy_lost_ -= work.on_nodes;
  constraint_work_ += work.of_constraints;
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
