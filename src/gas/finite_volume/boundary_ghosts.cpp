#include "gas/finite_volume/boundary_ghosts.hpp"

#include <fmt/format.h>

#include "gas/common/initial_state.hpp"
#include "gas/equations/slope_limiters.hpp"

namespace shardwave {

BoundaryGhosts::BoundaryGhosts(Hierarchy& grid) : grid_(grid) {
  for (int axis = 0; axis < grid.lattice.dimension; ++axis) {
    for (int end = 0; end < 2; ++end) {
      Point middle = 0.5 * (grid.spec.box.min + grid.spec.box.max);
      middle[axis] = (end == 0 ? grid.spec.box.min : grid.spec.box.max)[axis];
      const bool given = grid.lattice.boundary[axis][end] == BoundaryKind::inflow;
      uniform_[axis][end] = given ? evaluate(axis, end, middle) : grid.ambient;
    }
  }
}

const GasStateSpec& BoundaryGhosts::outside_spec(int axis, int end) const {
  const Boundary& boundary = grid_.spec.boundary[axis][end];
  return boundary.kind == BoundaryKind::inflow ? boundary.state : grid_.spec.ambient;
}

CellState BoundaryGhosts::evaluate(int axis, int end, const Point& point) const {
  const GasStateSpec& state = outside_spec(axis, end);
  const std::string key =
      &state == &grid_.spec.ambient
          ? "gas"
          : fmt::format("gas.boundary.{}_{}", "xyz"[axis], end == 0 ? "min" : "max");
  return grid_.conserved(grid_.given_state(state, key, point));
}

void BoundaryGhosts::prepare(Block& block) const {
  const BlockLattice& lattice = grid_.lattice;
  for (int axis = 0; axis < lattice.dimension; ++axis) {
    for (int end = 0; end < 2; ++end) {
      if (!lets_gas_through(lattice.boundary[axis][end]) || !touches(block, axis, end) ||
          !has_formula(outside_spec(axis, end)))
        continue;
      Level& level = grid_.levels[block.level];
      level.allocate_outside(block, axis, end);
      for (int lane = 0; lane < lattice.plane; ++lane) {
        const Index3 cell = lattice.cell_in_plane(axis, 0, lane);
        Point point = lattice.center(block.level, make_vec<3>([&](int k) {
                                       return lattice.side * block.key[k] +
                                              std::min(cell[k], block.size[k] - 1);
                                     }));
        point[axis] = (end == 0 ? lattice.box.min : lattice.box.max)[axis];
        level.outside(block, axis, end)[lane] = evaluate(axis, end, point);
      }
    }
  }
}

const CellState& BoundaryGhosts::outside(const Block* block, int axis, int end, int lane) const {
  const CellState* given =
      block == nullptr ? nullptr : grid_.levels[block->level].outside(*block, axis, end);
  return given != nullptr ? given[lane] : uniform_[axis][end];
}

double BoundaryGhosts::inflow_rate(const Block& block) const {
  const BlockLattice& lattice = grid_.lattice;
  double rate = 0;
  for (int axis = 0; axis < lattice.dimension; ++axis) {
    for (int end = 0; end < 2; ++end) {
      if (lattice.boundary[axis][end] != BoundaryKind::inflow || !touches(block, axis, end))
        continue;
      for (int lane = 0; lane < (block.outside[axis][end] < 0 ? 1 : lattice.plane); ++lane) {
        const GasSample gas = grid_.sample_of(outside(&block, axis, end, lane));
        const double sound = sqrt(grid_.mixture.air.sound_speed_squared(gas.temperature));
        rate = max(rate, (abs(gas.velocity[axis]) + sound) / lattice.width(block.level, axis));
      }
    }
  }
  return rate;
}

/// At an open boundary, the wave w = p − ρ c v_n that comes in follows Engquist and Majda's second
/// condition (Math. Comp. 31, 1977), w,t = −½ ρc² ∇_t·v_t, which lets slanted and curved waves out.
/// The sweeps along the boundary give twice that, so the ghost has the gradient of w that takes
/// half back. Divergence that is not acoustic, as in an eddy, is all taken back. w also fades, over
/// a few crossings of the box, so that the gas settles; and it stays under the wave that goes out,
/// so that the boundary gives the gas no energy.
CellState BoundaryGhosts::ghost(const Block* block, int axis, int end, int lane) const {
  constexpr double fading_per_crossing = 0.5;
  // Any value from 0.5 to 0.9 gives the same impulses in an open box, to within 2%.
  constexpr double most_reflection = 0.7;
  const BlockLattice& lattice = grid_.lattice;
  const CellState& beyond = outside(block, axis, end, lane);
  if (block == nullptr || lattice.boundary[axis][end] == BoundaryKind::inflow) return beyond;
  const Index3 cell = lattice.cell_in_plane(axis, end * (block->size[axis] - 1), lane);
  if (!IndexBox<3>{{}, block->size}.contains(cell)) return beyond;
  const CellState state = grid_.read(*block, lattice.place(cell));
  if (state == beyond) return beyond;
  const GasSample own = grid_.sample_of(state);
  const GasSample far = grid_.sample_of(beyond);
  const double outward = 2 * end - 1;
  const double sound = sqrt(grid_.mixture.air.sound_speed_squared(own.temperature));
  if (outward * own.velocity[axis] > sound) return state;

  // The rise of each component of the velocity along its own axis, over a cell's width across the
  // boundary.
  Point spreading{};
  for (int k = 0; k < lattice.dimension; ++k) {
    const auto speed = [&](int index) {
      return grid_.with_number([&](auto number) -> double {
        const auto* at = numbers_at<decltype(number)>(grid_.state(*block)) +
                         lattice.place(shifted(cell, k, index - cell[k]));
        return at[(cell_field::momentum + k) * lattice.cells] / at[0];
      });
    };
    const int low = std::max(cell[k] - 1, 0);
    const int high = std::min(cell[k] + 1, block->size[k] - 1);
    spreading[k] = (speed(high) - speed(low)) / std::max(high - low, 1) * lattice.base_width[axis] /
                   lattice.base_width[k];
  }
  const double whole = spreading[0] + spreading[1] + spreading[2];
  const double along = whole - spreading[axis];
  const double impedance = own.density * sound;
  const double incoming =
      own.pressure - far.pressure - impedance * outward * (own.velocity[axis] - far.velocity[axis]);
  const double outgoing = 2 * (own.pressure - far.pressure) - incoming;
  const double fading = fading_per_crossing / lattice.cells_along(block->level, axis);
  const double bound = most_reflection * abs(outgoing);
  const double wanted = (1 - fading) * incoming + impedance * (along - minmod(along, whole) / 2);
  const double change =
      std::clamp(std::clamp(wanted, -bound, bound) - incoming, -own.pressure, own.pressure);

  const double pressure = own.pressure + change / 2;
  const bool enters = outward * own.velocity[axis] < 0;
  Point velocity = own.velocity;
  velocity[axis] -= outward * change / (2 * impedance);
  if (enters) {
    // The gas is drawn from rest, so Bernoulli's equation bounds its speed, with an allowance for
    // the flow behind a weak wave. Otherwise a jet would feed itself where a fireball meets the
    // boundary.
    const double fastest = sqrt(2 * max(far.pressure - pressure, 0) / far.density) +
                           0.1 * sqrt(grid_.mixture.air.sound_speed_squared(far.temperature));
    const Point drawn = velocity - far.velocity;
    if (norm(drawn) > fastest) velocity = far.velocity + (fastest / norm(drawn)) * drawn;
  }
  const GasSample& source = enters ? far : own;
  const double density =
      source.density * std::pow(pressure / source.pressure, 1 / grid_.mixture.air.gamma);
  CellState result = grid_.conserved(
      gas_state(pressure, velocity, pressure / (density * grid_.mixture.air.gas_constant)));
  if (enters || state[cell_field::products] == 0) return result;
  // Products that leave keep their own ratio of energy to pressure.
  const double heat = state[cell_field::energy] - own.density * dot(own.velocity, own.velocity) / 2;
  result[cell_field::energy] =
      heat * pressure / own.pressure + density * dot(velocity, velocity) / 2;
  for (const int f : {cell_field::products, cell_field::fuel})
    result[f] = state[f] * density / own.density;
  return result;
}

}  // namespace shardwave
