#include "gas/finite_volume/moving_walls/drag.hpp"

#include <numbers>

namespace shardwave {

double mean_shadow(const SolidCell& solid, int dimension) {
  double area = 0;
  for (int f = 0; f < most_faces; ++f)
    area += has_face(solid.open, f) ? dot(solid.faces[f].area, solid.faces[f].normal) : 0;
  return area / (dimension == 2 ? std::numbers::pi : 4);
}

Drag drag_on(const Hierarchy& grid, const SolidCell& solid, const Point& velocity, Index3 cell) {
  // The drag coefficient of a blunt, tumbling piece is 0.8 to 1.25, from low speeds to supersonic
  // ones.
  constexpr double drag_coefficient = 1;
  const BlockLattice& lattice = grid.lattice;
  const GasSample ambient = grid.sample_of(grid.ambient);
  const Block* block = grid.block_at(lattice.levels, cell);
  const auto gas_in = [&](const Index3& index) {
    return block == nullptr ? ambient : grid.sample_of(grid.read(*block, lattice.place(index)));
  };
  if (block != nullptr && grid.body_walls.is_covered(*block, lattice.place(cell))) return {};
  const GasSample gas = gas_in(cell);
  const Point wind = gas.velocity - velocity;
  const double resistance =
      drag_coefficient / 2 * gas.density * norm(wind) * mean_shadow(solid, lattice.dimension);
  Drag drag{resistance * wind, resistance, gas.pressure - ambient.pressure};
  for (int k = 0; k < lattice.dimension && block != nullptr; ++k) {
    // The pressure gradient is taken within the block, and on this side of any wall.
    const int at = cell[k] % lattice.side;
    const auto is_open = [&](int end) {
      return at != end * (block->size[k] - 1) && !grid.wall_shuts(*block, cell, k, end);
    };
    const int down = is_open(0) ? 1 : 0;
    const int up = is_open(1) ? 1 : 0;
    if (down + up == 0) continue;
    drag.force[k] -=
        solid.volume *
        (gas_in(shifted(cell, k, up)).pressure - gas_in(shifted(cell, k, -down)).pressure) /
        ((down + up) * lattice.width(block->level, k));
  }
  return drag;
}

CellState add_to_cell(const Hierarchy& grid, Index3 cell, const CellState& gas, double heating) {
  constexpr int most_halvings = 10;
  // A fireball has about this many times the specific energy of the ambient gas.
  constexpr double hot = 20;
  const BlockLattice& lattice = grid.lattice;
  const Block* found = grid.block_at(lattice.levels, cell);
  if (found == nullptr) return gas;
  const Block& block = *found;
  const int place = lattice.place(cell);
  if (grid.body_walls.is_covered(block, place)) return gas;
  const CellState state = grid.read(block, place);
  const double dilution = lattice.volume(lattice.levels) / lattice.volume(block.level);
  const double most_energy = max(hot * grid.ambient[cell_field::energy] / grid.ambient[0],
                                 (1 + heating) * state[cell_field::energy] / state[0]);
  double share = 1;
  for (int n = 0; n < most_halvings; ++n, share /= 2) {
    const CellState next = state + (share * dilution) * gas;
    if (!grid.is_positive(2 * next - state) || next[cell_field::energy] > most_energy * next[0])
      continue;
    grid.write(block, place, next);
    return (1 - share) * gas;
  }
  return gas;
}

}  // namespace shardwave
