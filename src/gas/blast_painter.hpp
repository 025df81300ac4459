/// Puts radial blasts into the cells of blocks, as averages over their volumes.
#pragma once

#include <map>
#include <mutex>

#include "gas/finite_volume/initial_gas.hpp"
#include "gas/radial/blast_integrals.hpp"
#include "gas/radial/radial_scheme.hpp"

namespace shardwave {

class BlastPainter {
 public:
  /// All must outlive it. The gas around the blasts is that of time 0 if `at_start`, and otherwise
  /// still.
  BlastPainter(const Hierarchy& grid, const ObstacleWalls& walls,
               std::span<const RadialScheme::Blast> blasts, bool at_start);

  /// The distance beyond a blast within which cells are set. It covers the fine cells that are
  /// interpolated from a coarse cell at the blast's front.
  static double margin(const BlockLattice& lattice) { return 2 * norm(lattice.base_width); }

  bool reaches(const Box& box) const;
  /// This is safe for threads unless the painter was made `at_start`.
  void paint(const Block& block) const;

  /// Collective. Makes the blasts add this much more mass and energy than they have done.
  void add_more(const Vec<double, 2>& missing);

 private:
  /// Returns the mass and the energy per volume that the blasts have put into the cell.
  Vec<double, 2> paint_cell(const Block& block, const Index3& cell, bool walled) const;

  const Hierarchy& grid_;
  const ObstacleWalls& walls_;
  std::span<const RadialScheme::Blast> blasts_;
  std::vector<BlastIntegrals> integrals_;
  std::optional<InitialGas> initial_;
  /// Those sums for each octant of each block that has been painted.
  mutable std::map<std::pair<int, BlockCode>, std::array<Vec<double, 2>, 8>> held_;
  mutable std::mutex held_mutex_;
  /// The factors on the blasts' mass and momentum, and on their energy.
  Vec<double, 2> scales_{1, 1};
};

}  // namespace shardwave
