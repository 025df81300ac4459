#include "gas/finite_volume/positivity_repair.hpp"

namespace shardwave {
namespace {

/// Whether a finer block covers a cell.
bool is_covered(const BlockLattice& lattice, const Block& block, const Index3& cell) {
  return block
             .children[octant_of(make_vec<3>([&](int k) { return 2 * cell[k] / lattice.side; }))] !=
         no_block;
}

/// Adds to `cells` the cells of the block that gas can reach from them through one open face.
void add_neighbors(const Hierarchy& grid, const Block& block, std::vector<Index3>& cells) {
  const BlockLattice& lattice = grid.lattice;
  for (const Index3& cell : std::vector(cells)) {
    for (int axis = 0; axis < lattice.dimension; ++axis) {
      for (int end = 0; end < 2; ++end) {
        const Index3 other = shifted(cell, axis, 2 * end - 1);
        if (other[axis] < 0 || other[axis] >= block.size[axis] ||
            is_covered(lattice, block, other) != is_covered(lattice, block, cell) ||
            std::ranges::count(cells, other) > 0 || grid.wall_shuts(block, cell, axis, end))
          continue;
        cells.push_back(other);
      }
    }
  }
}

/// Moves the cells toward their mean, far enough for the first to be positive. Returns false if
/// even the mean is not.
bool mix(const Hierarchy& grid, const Block& block, const std::vector<Index3>& cells) {
  const auto read = [&](const Index3& cell) { return grid.read(block, grid.lattice.place(cell)); };
  CellState mean{};
  for (const Index3& cell : cells) mean += (1.0 / static_cast<double>(cells.size())) * read(cell);
  if (!grid.is_positive(mean)) return false;
  const CellState own = read(cells[0]);
  double share = 1.0 / 64;
  while (share < 1 && !grid.is_positive(own + (share / 2) * (mean - own))) share *= 2;
  for (const Index3& cell : cells)
    grid.write(block, grid.lattice.place(cell), read(cell) + share * (mean - read(cell)));
  return true;
}

}  // namespace

void repair_positivity(const Hierarchy& grid, Block& block) {
  constexpr int widest_mixing = 3;
  IndexBox<3>{{}, block.size}.for_each([&](const Index3& cell) {
    const int place = grid.lattice.place(cell);
    CellState state = grid.read(block, place);
    if (grid.is_positive(state)) return;
    const int counts = is_covered(grid.lattice, block, cell) ? 0 : 1;
    std::vector cells{cell};
    for (int width = 0; width < widest_mixing; ++width) {
      add_neighbors(grid, block, cells);
      if (!mix(grid, block, cells)) continue;
      block.tally.mixed_cells += counts;
      return;
    }
    if (!(state[0] > 0) || !std::isfinite(kinetic_energy(state) + state[cell_field::energy]))
      state = 1e-6 * grid.ambient;
    state[cell_field::energy] =
        max(state[cell_field::energy], (1 + 4 * grid.rounding_margin()) * kinetic_energy(state) +
                                           1e-12 * grid.ambient[cell_field::energy]);
    grid.write(block, place, state);
    block.tally.floored_cells += counts;
  });
}

}  // namespace shardwave
