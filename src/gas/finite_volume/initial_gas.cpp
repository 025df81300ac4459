#include "gas/finite_volume/initial_gas.hpp"

namespace shardwave {

InitialGas::InitialGas(const Hierarchy& grid, const ObstacleWalls& walls)
    : grid_(grid),
      walls_(walls),
      average_(cell_averager(grid.spec, grid.mixture.air, grid.lattice.dimension)) {}

bool InitialGas::differs_in(const Box& box) const {
  const BlockLattice& lattice = grid_.lattice;
  for (int k = 0; k < lattice.dimension; ++k) {
    const double half = lattice.width(lattice.levels, k) / 2;
    if ((lattice.boundary[k][0] == BoundaryKind::inflow &&
         box.min[k] < lattice.box.min[k] + half) ||
        (lattice.boundary[k][1] == BoundaryKind::inflow && box.max[k] > lattice.box.max[k] - half))
      return true;
  }
  return !grid_.still || std::ranges::any_of(grid_.spec.regions, [&](const GasRegion& region) {
    return boxes_overlap(box, bounding_box(region.shape, lattice.dimension)) &&
           signed_distance(region.shape, 0.5 * (box.min + box.max), lattice.dimension) <=
               norm(box.max - box.min) / 2;
  });
}

/// A cell that a wall passes through belongs to the side of its centre, and takes the gas there.
CellState InitialGas::in_cell(int level, const Index3& cell) const {
  const BlockLattice& lattice = grid_.lattice;
  const Box box = lattice.bounds(level, IndexBox<3>::around(cell));
  if (!differs_in(box)) return grid_.ambient;
  if (level == lattice.levels && !walls_.obstacles.empty()) {
    const Point center = walls_.center(cell);
    const Point half = 0.499 * (box.max - box.min);
    if (walls_.obstacles.solid_at(center) >= 0 ||
        walls_.obstacles.touches({center - half, center + half}, norm(half) / 8))
      return at_center(cell);
  }
  return mean_in(box);
}

CellState InitialGas::at_center(const Index3& cell) const {
  const Box box = grid_.lattice.bounds(grid_.lattice.levels, IndexBox<3>::around(cell));
  const Point center = walls_.center(cell);
  if (!differs_in(box) || walls_.obstacles.solid_at(center) >= 0) return grid_.ambient;
  const Point half = 5e-6 * (box.max - box.min);
  return mean_in({center - half, center + half});
}

CellState InitialGas::mean_in(const Box& box) const {
  const GasState<double, 3> mean = average_(box);
  if (grid_.hot) return grid_.conserved(grid_.mixture.air.primitive(mean));
  return resized<most_fields>(mean);
}

void InitialGas::paint(const Block& block) const {
  grid_.lattice.cells_of(block.level, block.key).for_each([&](const Index3& cell) {
    grid_.write(block, grid_.lattice.place(cell), in_cell(block.level, cell));
  });
}

void InitialGas::set_ambient_pressure(const Block& block) const {
  if (!has_formula(grid_.spec.ambient)) return;
  const BlockLattice& lattice = grid_.lattice;
  lattice.cells_of(block.level, block.key).for_each([&](const Index3& cell) {
    grid_.exposure(block)[exposure_row::ambient_pressure * lattice.cells + lattice.place(cell)] =
        static_cast<float>(
            grid_.given_state(grid_.spec.ambient, "gas", lattice.center(block.level, cell))[0]);
  });
}

}  // namespace shardwave
