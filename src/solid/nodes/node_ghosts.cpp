/// The members of Nodes that keep copies of other ranks' nodes.
#include <algorithm>

#include "solid/nodes/nodes.hpp"

namespace shardwave {

template <int D>
int Nodes<D>::slot_or_ghost_of(std::int64_t wanted) const {
  if (const int own = slot_of(wanted); own >= 0) return own;
  const auto found = std::lower_bound(id.begin() + slots, id.end(), wanted);
  return found != id.end() && *found == wanted ? static_cast<int>(found - id.begin()) : -1;
}

template <int D>
Halo Nodes<D>::halo_of(const std::vector<std::int64_t>& ids, int first_copy) const {
  return Halo::by_request(ids, owners_of(ids), first_copy,
                          [&](std::int64_t wanted) { return slot_of(wanted); });
}

template <int D>
void Nodes<D>::add_ghosts(const std::vector<std::int64_t>& ids) {
  struct Description {
    PlacedNode node;
    std::int64_t home;
    int body;
  };
  if (rank_count() == 1) return;
  all_slots = slots + static_cast<int>(ids.size());
  allocate(slots);
  std::ranges::copy(ids, id.begin() + slots);
  ghosts = halo_of(ids, slots);
  ghosts.refresh(
      [&](int i) {
        return Description{{resized<3>(position(i)), 0, spacing[i], cell[i], 0, radius[i]},
                           id[first_at_vertex[i]],
                           body[i]};
      },
      [&](int i, const Description& given) {
        reference.at(i).set(0, resized<D>(given.node.position));

        steps[i].position = given.node.position;
        spacing[i] = given.node.spacing;
        radius[i] = given.node.radius;
        cell[i] = given.node.cell;
        body[i] = given.body;
        first_at_vertex[i] = primary[i] = slot_or_ghost_of(given.home);
      });
}

template <int D>
void Nodes<D>::refresh_ghosts() {
  struct Motion {
    Vec<double, D> displacement;
    NodeStep step;
  };
  if (!has_rotations()) return;
  ghosts.refresh(
      [&](int i) {
        return Motion{displacement.vec<D>(primary[i]), steps[primary[i]]};
      },
      [&](int ghost, const Motion& motion) {
        displacement.at(ghost).set(0, motion.displacement);
        steps[ghost] = motion.step;
      });
}

template <int D>
void Nodes<D>::collect_ghost_forces() {
  using Forces = Vec<double, first_slip + 3>;
  if (!has_rotations()) return;
  ghosts.fold(
      [&](int ghost) {
        Forces own{};
        for (int k = 0; k < freedoms; ++k) own[k] = std::exchange(force[k][ghost], 0);
        return own;
      },
      [&](int i, const Forces& more) {
        for (int k = 0; k < freedoms; ++k) force[k][i] += more[k];
      });
}

template int Nodes<2>::slot_or_ghost_of(std::int64_t) const;
template int Nodes<3>::slot_or_ghost_of(std::int64_t) const;
template Halo Nodes<2>::halo_of(const std::vector<std::int64_t>&, int) const;
template Halo Nodes<3>::halo_of(const std::vector<std::int64_t>&, int) const;
template void Nodes<3>::add_ghosts(const std::vector<std::int64_t>&);
template void Nodes<2>::refresh_ghosts();
template void Nodes<3>::refresh_ghosts();
template void Nodes<2>::collect_ghost_forces();
template void Nodes<3>::collect_ghost_forces();

}  // namespace shardwave
