/// Copies of the bodies' cells, on the ranks whose gas is near them. A cell by a periodic boundary
/// has a copy on each side.
#pragma once

#include "gas/finite_volume/hierarchy.hpp"
#include "parallel/halo.hpp"

namespace shardwave {

/// The rank that has a finest cell, or −1 where the gas is still.
int owner_of_cell(const Hierarchy& grid, const Index3& cell);

/// Calls visit(shift, keys) with the finest blocks that lie within `margin` cells of a solid, for
/// each of its periodic images that has any.
void for_blocks_near(const BlockLattice& lattice, const SolidCell& solid, double margin,
                     const std::function<void(const Point&, const IndexBox<3>&)>& visit);

/// All members that pass values are collective.
class SolidCopies {
 public:
  /// A block needs the solids within this many cells of it, which reach its ghost cells.
  static constexpr double margin = 2;

  SolidCopies() = default;
  SolidCopies(const Hierarchy& grid, std::span<const SolidCell> own);

  const std::vector<SolidCell>& cells() const { return cells_; }

  /// Gives each copy the value of its cell.
  template <class T>
  std::vector<T> spread(std::span<const T> own) const {
    std::vector<T> values(cells_.size());
    for (std::size_t n = 0; n < sources_.size(); ++n) values[n] = own[sources_[n]];
    halo_.refresh([&](int n) { return own[n]; }, [&](int n, const T& value) { values[n] = value; });
    return values;
  }

  /// Gives each cell the sum of its copies.
  template <class T>
  std::vector<T> collect(std::vector<T> values) const {
    if (are_the_cells_) return values;
    std::vector<T> own(own_count_);
    for (std::size_t n = 0; n < sources_.size(); ++n) own[sources_[n]] += values[n];
    halo_.fold([&](int n) { return values[n]; }, [&](int n, const T& value) { own[n] += value; });
    return own;
  }

 private:
  /// The copies of this rank's own cells come first, and `sources_` has their originals' indices.
  std::vector<SolidCell> cells_;
  std::vector<int> sources_;
  std::size_t own_count_ = 0;
  /// Whether each cell has just one copy, and there is one rank.
  bool are_the_cells_ = false;
  Halo halo_;
};

}  // namespace shardwave
