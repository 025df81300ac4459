/// Finds the nodes of loose pieces, which fly through the gas with drag and do not act as walls.
#pragma once

#include "gas/finite_volume/lattice.hpp"
#include "solid/solid_solver.hpp"

namespace shardwave {

/// A piece is loose if it is smaller than a finest cell, unless others crowd that cell: a wall that
/// has shattered still holds the gas back until its pieces part.
template <int D>
class LoosePieces {
 public:
  /// Collective. Returns whether each node is loose. `poses` has an entry for each node.
  std::vector<bool> find(const SolidSolver<D>& solid, std::span<const Body> bodies,
                         const BlockLattice& lattice, std::span<const CellPose<D>> poses);

 private:
  void find_small(const SolidSolver<D>& solid, std::span<const Body> bodies,
                  const BlockLattice& lattice);

  /// The nodes of small pieces, and the label of each.
  std::vector<int> small_;
  std::vector<std::int64_t> labels_;
  /// The count of broken links, and the grouping of the nodes, when those were found.
  std::pair<std::int64_t, int> searched_at_{-1, -1};
};

}  // namespace shardwave
