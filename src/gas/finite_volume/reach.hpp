/// Which blocks of the next level lie near some marked cells of a block.
///
/// Along each axis there are four of them: the one below the block, its two halves, and the one
/// above. A Reach has a bit for each of their combinations, with x in the lowest two places.
#pragma once

#include <bit>

#include "gas/finite_volume/lattice.hpp"

namespace shardwave {

using Reach = std::uint64_t;

class ReachFinder {
 public:
  /// The reach includes whatever lies within `margin` cells along every axis.
  ReachFinder(const BlockLattice& lattice, int margin) : plane_(lattice.plane) {
    const int half = lattice.side / 2;
    for (int i = 0; i < lattice.side; ++i) {
      for (int slot = (i - margin + half) / half; slot <= (i + margin + half) / half; ++slot)
        planes_[slot] |= 1U << i;
    }
    for (int axis = 0; axis < lattice.dimension; ++axis) {
      for (int lane = 0; lane < lattice.plane; ++lane) {
        const Index3 cell = lattice.cell_in_plane(axis, 0, lane);
        Reach product = 1;
        for (int k = 0; k < lattice.dimension; ++k)
          product *= k == axis ? 1 : along(k, 1U << cell[k]);
        lanes_[axis][lane] = product;
      }
    }
  }

  /// `marks` has, for each lane of a plane across `axis`, a bit for each plane.
  Reach operator()(int axis, const std::uint32_t* marks) const {
    Reach reach = 0;
    for (int slot = 0; slot < 4; ++slot) {
      Reach across = 0;
#pragma omp simd reduction(| : across)
      for (int lane = 0; lane < plane_; ++lane)
        across |= lanes_[axis][lane] & -Reach{(marks[lane] & planes_[slot]) != 0};
      reach |= across << (slot << 2 * axis);
    }
    return reach;
  }

 private:
  Reach along(int axis, std::uint32_t marks) const {
    Reach reach = 0;
    for (int slot = 0; slot < 4; ++slot)
      reach |= Reach{(marks & planes_[slot]) != 0} << (slot << 2 * axis);
    return reach;
  }

  int plane_;
  /// For each of the four blocks along an axis, a bit for each plane that reaches it.
  std::uint32_t planes_[4]{};
  Reach lanes_[3][most_lanes]{};
};

/// Calls visit(key) for each block of the next level in the reach of a block.
template <class Visit>
void for_each_reached(const BlockLattice& lattice, int level, const Index3& key, Reach reach,
                      const Visit& visit) {
  for (; reach != 0; reach &= reach - 1) {
    const int bit = std::countr_zero(reach);
    IndexBox<3> keys{{}, {1, 1, 1}};
    for (int k = 0; k < lattice.dimension; ++k) {
      const int count = lattice.blocks_along(level + 1, k);
      const int index = 2 * key[k] - 1 + (bit >> 2 * k & 3);
      // The last block before a periodic boundary may be thinner than the margin.
      const bool thin =
          lattice.periodic(k) && lattice.cells_along(level + 1, k) % lattice.side != 0;
      keys = keys.slice(k, index - (thin && index < 0 ? 1 : 0),
                        std::max(index + 1, thin && index >= count - 2 ? count + 1 : index));
      if (!lattice.periodic(k) && (index < 0 || index >= count)) keys.end[0] = keys.begin[0];
    }
    keys.for_each([&](const Index3& other) {
      visit(make_vec<3>([&](int k) {
        const int count = lattice.blocks_along(level + 1, k);
        return (other[k] + 2 * count) % count;
      }));
    });
  }
}

}  // namespace shardwave
