/// Which nodes belong to pieces that fly through the gas with drag, and are no wall to it.
#pragma once

#include "gas/finite_volume/lattice.hpp"
#include "solid/solid_solver.hpp"

namespace shardwave {

/// A beam that is thinner than a cell feels drag, however long it is.
inline bool is_slender(const Patch& patch, double width) {
  return patch.is_beam() && 2 * patch.radius() < 0.9 * width;
}

/// A piece is loose if it is smaller than a finest cell, unless others crowd that cell: a wall that
/// has shattered still holds the gas back until its pieces part.
template <int D>
class LoosePieces {
 public:
  /// Collective. `poses` has one for each node.
  std::vector<bool> find(const SolidSolver<D>& solid, std::span<const Body> bodies,
                         const BlockLattice& lattice, std::span<const CellPose<D>> poses);

 private:
  void find_small(const SolidSolver<D>& solid, std::span<const Body> bodies,
                  const BlockLattice& lattice);

  /// The nodes of small pieces, and the label of each.
  std::vector<int> small_;
  std::vector<std::int64_t> labels_;
  std::int64_t broken_at_search_ = -1;
};

}  // namespace shardwave
