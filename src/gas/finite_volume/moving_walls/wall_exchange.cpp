/// What the gas and the walls give each other in a step.

#include "exec/loops.hpp"
#include "gas/finite_volume/moving_walls/drag.hpp"
#include "gas/finite_volume/moving_walls/facet_links.hpp"
#include "gas/finite_volume/moving_walls/moving_walls.hpp"

namespace shardwave {
namespace {

double face_area(const BlockLattice& lattice, const WallSide& side) {
  return lattice.volume(lattice.levels) / lattice.width(lattice.levels, side.axis);
}

CellState energy_and_momentum(double energy, const Point& momentum) {
  return {0, energy, momentum[0], momentum[1], momentum[2]};
}

/// How much of the difference between the two sides' accounts a side takes.
double weight_in_accounts(const WallSide& side) {
  return abs(side.overpressure * side.speed() * side.normal[side.axis]);
}

}  // namespace

void MovingWalls::set_velocities(std::vector<Point> velocities) {
  // With the CFL number of 0.85, a wall goes 0.45 cells in a step.
  constexpr double caution = 1.9;
  const BlockLattice& lattice = grid_.lattice;
  own_velocities_ = std::move(velocities);
  set_speeds(copies_.spread<Point>(own_velocities_));
  double rate = 0;
  for (std::size_t n = 0; n < velocities_.size(); ++n) {
    if (copies_.cells()[n].loose) continue;
    for (int k = 0; k < lattice.dimension; ++k)
      rate = max(rate, abs(velocities_[n][k]) / lattice.width(lattice.levels, k));
  }
  rate_ = caution * max_over_ranks(rate);
}

/// A side moves as the facets that it loads do, which is what makes the exchange keep energy.
void MovingWalls::set_speeds(std::span<const Point> velocities) {
  if (std::ranges::equal(velocities, velocities_)) {
    // Nothing has changed on this rank, as where all bodies stand still.
    fastest_side_ = max_over_ranks(own_fastest_side_);
    return;
  }
  velocities_.assign(velocities.begin(), velocities.end());
  double fastest = 0;
  parallel_for_uneven(std::ssize(layout_.blocks), [&](std::int64_t b) {
    BlockWalls& walls = layout_.blocks[b];
    std::vector<Point> sums(walls.sides.size());
    for (const FacetLink& link : walls.links) sums[link.side] += link.area * velocities[link.solid];
    double most = 0;
    for (std::size_t n = 0; n < sums.size(); ++n) {
      WallSide& side = walls.sides[n];
      if (side.solid < 0) continue;
      side.velocity =
          side.linked_area > 0 ? (1 / side.linked_area) * sums[n] : velocities[side.solid];
      most = max(most, abs(side.speed()) / grid_.lattice.width(grid_.lattice.levels, side.axis));
    }
    raise_atomically(fastest, most);
  });
  fastest_side_ = max_over_ranks(own_fastest_side_ = fastest);
}

std::vector<CellLoad> MovingWalls::loads() const {
  const BlockLattice& lattice = grid_.lattice;
  const std::vector<SolidCell>& solids = copies_.cells();
  std::vector<CellLoad> found(solids.size());
  for (const BlockWalls& walls : layout_.blocks) {
    // The links of a facet follow one another.
    for (auto link = walls.links.begin(); link != walls.links.end();) {
      const FacetLink& first = *link;
      const bool is_free = body_of(first.solid).is_free;
      double overpressure = 0;
      double impedance = 0;
      for (; link != walls.links.end() && link->solid == first.solid && link->face == first.face;
           ++link) {
        const WallSide& side = walls.sides[link->side];
        // A free body gets the side's whole force, and so must feel its whole impedance.
        const double more = is_free ? max(true_area(lattice, side) / side.linked_area, 1) : 1;
        overpressure += link->share * side.overpressure;
        impedance += link->area * more * side.impedance;
      }
      const CellFace& face = solids[first.solid].faces[first.face];
      CellLoad& load = found[first.solid];
      load.overpressures[first.face] += overpressure;
      load.force -= overpressure * face.area;
      load.impedance += outer(impedance * face.normal, face.normal);
    }
    for (const WallSide& side : walls.sides) {
      if (side.linked_area > 0 || side.solid < 0) continue;
      const Point area = true_area(lattice, side) * side.normal;
      found[side.solid] += {side.overpressure * area, outer(side.impedance * side.normal, area)};
    }
  }
  if (std::ranges::any_of(bodies_, &WallBody::is_free)) add_free_bodies_share(found);
  parallel_for_each(std::ssize(drifters_), [&](int n) {
    const auto& [solid, cell] = drifters_[n];
    const Drag drag = drag_on(grid_, solids[solid], velocities_[solid], cell);
    found[solid] = {drag.force, plus_identity(Mat<double, 3>{}, drag.impedance),
                    filled<Vec<double, most_faces>>(drag.overpressure)};
  });
  return copies_.collect(std::move(found));
}

/// The gas sees a body as up to half a cell larger or smaller than it is. The difference in force
/// is spread over the body as its impedance is.
void MovingWalls::add_free_bodies_share(std::vector<CellLoad>& loads) const {
  const std::vector<SolidCell>& solids = copies_.cells();
  // The force, and then the sum of the weights.
  std::vector<Vec<double, 4>> missing(bodies_.size());
  for (const BlockWalls& walls : layout_.blocks) {
    for (const WallSide& side : walls.sides) {
      if (side.solid >= 0)
        missing[solids[side.solid].body] += resized<4>(face_area(grid_.lattice, side) * side.force);
    }
  }
  for (std::size_t n = 0; n < solids.size(); ++n) {
    missing[solids[n].body] -= resized<4>(loads[n].force);
    missing[solids[n].body][3] += loads[n].total_impedance();
  }
  missing = sum_each_over_ranks(std::move(missing));
  for (std::size_t n = 0; n < solids.size(); ++n) {
    const Vec<double, 4>& own = missing[solids[n].body];
    if (bodies_[solids[n].body].is_free && own[3] > 0)
      loads[n].force += (loads[n].total_impedance() / own[3]) * resized<3>(own);
  }
}

void MovingWalls::respond(std::span<const CellMotion> motions, double dt) {
  const BlockLattice& lattice = grid_.lattice;
  const double per_volume = 1 / lattice.volume(lattice.levels);
  const auto taken = [&](const CellMotion& motion) {
    return per_volume * energy_and_momentum(motion.work, motion.impulse);
  };
  std::vector<Point> velocities;
  velocities.reserve(motions.size());
  // For each structure: what the gas has given it less what it has taken, and its sides' weights.
  std::vector<CellState> owed(bodies_.size());
  std::vector<double> weights(bodies_.size());
  for (std::size_t n = 0; n < motions.size(); ++n) {
    velocities.push_back(motions[n].velocity);
    owed[bodies_[own_[n].body].structure] -= taken(motions[n]);
  }
  const std::vector<CellMotion> copied = copies_.spread(motions);
  for (const auto& [solid, cell] : drifters_) {
    owed[body_of(solid).structure] += taken(copied[solid]);
    const CellState left = add_to_cell(grid_, cell, -taken(copied[solid]), HUGE_VAL);
    if (left != CellState{}) ledger_at(grid_, layout_, cell) += left;
  }
  set_velocities(std::move(velocities));
  for (const BlockWalls& walls : layout_.blocks) {
    for (const WallSide& side : walls.sides) {
      if (side.solid < 0) continue;
      const int structure = body_of(side.solid).structure;
      owed[structure] += (dt * per_volume * face_area(lattice, side)) *
                         energy_and_momentum(side.power, side.force);
      weights[structure] += weight_in_accounts(side);
    }
  }
  owed = sum_each_over_ranks(std::move(owed));
  weights = sum_each_over_ranks(std::move(weights));
  for (std::size_t structure = 0; structure < owed.size(); ++structure) {
    // Supports take what is left of the momentum.
    if (!bodies_[structure].is_free) owed[structure] = energy_and_momentum(owed[structure][1], {});
    if (weights[structure] == 0) unsettled_.gas += owed[structure];
  }
  for (BlockWalls& walls : layout_.blocks) {
    for (const WallSide& side : walls.sides) {
      if (side.solid < 0) continue;
      const int structure = body_of(side.solid).structure;
      if (weights[structure] == 0) continue;
      walls.cells[side.cell].ledger +=
          (weight_in_accounts(side) / weights[structure]) * owed[structure];
    }
  }
  release_ledgers(dt);
}

/// A ledger tends to the gas of its cell as the wall moves, so that one at rest acts as an
/// obstacle.
void MovingWalls::release_ledgers(double dt) {
  // The e-foldings of a difference while the wall crosses a cell.
  constexpr double pace = 2;
  // As a share of the ambient gas: a stray ledger that is smaller is released whole.
  constexpr double negligible = 1e-4;
  const BlockLattice& lattice = grid_.lattice;
  parallel_for_uneven(std::ssize(layout_.blocks), [&](std::int64_t b) {
    BlockWalls& walls = layout_.blocks[b];
    for (WallCell& cell : walls.cells) {
      double crossed = 0;
      for (const WallSide& side : walls.sides_of(cell))
        crossed += dt *
                   max(abs(side.speed() * side.normal[side.axis]), abs(side.velocity[side.axis])) /
                   lattice.width(lattice.levels, side.axis);
      if (crossed == 0) continue;
      const CellState state = grid_.read(walls.block->state, lattice.place(cell.index));
      const double share = min(pace * crossed, 0.5);
      const CellState released =
          share * (cell.ledger - std::clamp(cell.excess, -0.75, 0.75) * state);
      cell.ledger += add_to_cell(grid_, cell.index, released, share) - released;
    }
  });
  // Where there is no wall left, nothing needs to be spared.
  const double usual = fastest_side_ > 0 ? min(pace * fastest_side_ * dt, 0.5) : 0.1;
  for (auto stray = layout_.strays.begin(); stray != layout_.strays.end();) {
    CellState& gas = stray->second;
    const bool small =
        abs(gas[0]) < negligible * grid_.ambient[0] && abs(gas[1]) < negligible * grid_.ambient[1];
    const CellState released = small ? gas : usual * gas;
    gas = gas - released + add_to_cell(grid_, key_of(stray->first), released, usual);
    stray = gas == CellState{} ? layout_.strays.erase(stray) : std::next(stray);
  }
}

}  // namespace shardwave
