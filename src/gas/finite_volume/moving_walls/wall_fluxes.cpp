#include "gas/finite_volume/moving_walls/wall_fluxes.hpp"

#include "gas/equations/moving_wall.hpp"
#include "gas/equations/muscl_hancock.hpp"

namespace shardwave {
namespace {

/// The pressure and the bulk modulus ρc² of a cell, as the sweeps compute them.
std::pair<double, double> stiffness_of(const BlockFormat& format, const CellState& state) {
  if (format.hot) {
    const auto cell = MusclHancock<double, 3, true>::cell(format.mixture, state);
    return {cell.state[4], cell.modulus};
  }
  const auto cell = MusclHancock<double, 3, false>::cell(format.mixture, resized<5>(state));
  return {cell.state[4], cell.modulus};
}

}  // namespace

/// In the wall's own frame these are the fluxes at an obstacle, so a body that moves with the gas
/// does not disturb it. What flows through a face, and the wall does not take, goes to the cell's
/// buffer.
bool add_wall_fluxes(const BlockFormat& format, const WallView& walls, const Block& block,
                     const std::byte* state, int axis, double dt, std::byte* planes) {
  const BlockLattice& lattice = format.lattice;
  const double ratio = dt / lattice.width(lattice.levels, axis);
  const double ambient = stiffness_of(format, format.ambient).first;
  bool troubled = false;
  for (WallSide& side : walls.blocks[block.walls].sides.of(walls.sides.data())) {
    if (side.axis != axis) continue;
    WallCell& cell = walls.cells[side.cell];
    const CellState gas = format.read(state, lattice.place(cell.index));
    const auto [pressure, modulus] = stiffness_of(format, gas);
    const auto wall = state_at_wall(gas, pressure, modulus, side.normal, side.speed());
    // This is the wall's area per unit area of the face.
    const double share = abs(side.normal[axis]);
    const Point wind = (1 / gas[cell_field::density]) * momentum_of(gas) - side.velocity;
    const double closing = share * dot(wind, side.normal);
    const double sweep = side.way * side.velocity[axis];

    Point push = (share * (wall.pressure - pressure)) * side.normal;
    const double displacing = pressure * sweep;
    const auto taken_by = [&](const Point& force) {
      return cell_state(0, force, dot(force, side.velocity) + displacing);
    };
    CellState passed = sweep * wall.conserved;
    if (wall.is_swept_along) {
      passed = (sweep + closing) * gas - taken_by(push);
      passed[cell_field::energy] += (sweep + closing) * pressure;
    }
    // This is the compression of sliding gas; see MusclHancock::wall_flux.
    push[axis] +=
        side.way * max(ratio / 2 * modulus * (side.way * wind[axis] - closing), -pressure);
    const CellState taken = taken_by(push);

    side.overpressure = wall.pressure - ambient;
    side.impedance = wall.impedance;
    side.force = push;
    side.force[axis] += side.way * (pressure - ambient);
    side.power = taken[cell_field::energy];
    cell.excess += ratio * share * side.speed();
    cell.buffer += ratio * passed;
    troubled |= format.with_number([&](auto number) {
      using Number = decltype(number);
      const int pitch = plane_pitch(lattice.dimension);
      Number* at = numbers_at<Number>(planes) + lattice.lane_of(axis, cell.index) +
                   cell.index[axis] % lattice.side * format.fields * pitch;
      format.store_cell(at, pitch, format.load_cell(at, pitch) - ratio * (taken + passed));
      return !format.is_positive(format.load_cell(at, pitch));
    });
  }
  return troubled;
}

double pressure_on_walls(const BlockFormat& format, const CellState& gas,
                         std::span<const WallSide> sides) {
  const auto [pressure, modulus] = stiffness_of(format, gas);
  double rise = 0;
  double weights = 0;
  for (const WallSide& side : sides) {
    const double weight = square(side.normal[side.axis]);
    rise += weight *
            (state_at_wall(gas, pressure, modulus, side.normal, side.speed()).pressure - pressure);
    weights += weight;
  }
  return format.sample_of(gas).pressure + rise / weights;
}

}  // namespace shardwave
