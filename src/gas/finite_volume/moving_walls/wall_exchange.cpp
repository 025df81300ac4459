/// The momentum and energy that the gas and the walls exchange in a step.

#include "exec/loops.hpp"
#include "gas/finite_volume/moving_walls/drag.hpp"
#include "gas/finite_volume/moving_walls/facet_links.hpp"
#include "gas/finite_volume/moving_walls/moving_walls.hpp"

namespace shardwave {
namespace {

double face_area(const BlockLattice& lattice, const WallSide& side) {
  return lattice.volume(lattice.levels) / lattice.width(lattice.levels, side.axis);
}

/// The gas and a body count slightly different work. The sides share the difference by this weight.
double weight_in_accounts(const WallSide& side) {
  return abs(side.overpressure * side.speed() * side.normal[side.axis]);
}

}  // namespace

void MovingWalls::set_velocities(std::vector<Point> velocities) {
  // With a CFL number of 0.85, this factor lets a wall move 0.45 cells in a step.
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
    const WallBlock& walls = layout_.blocks[b];
    std::vector<Point> sums(walls.sides.size());
    for (const FacetLink& link : walls.links.of(layout_.links.data()))
      sums[link.side - walls.sides.begin] += link.area * velocities[link.solid];
    double most = 0;
    for (std::size_t n = 0; n < sums.size(); ++n) {
      WallSide& side = layout_.sides[walls.sides.begin + n];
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
  for (const WallBlock& walls : layout_.blocks) {
    // The links of a facet follow one another.
    const std::span<const FacetLink> links = walls.links.of(layout_.links.data());
    for (auto link = links.begin(); link != links.end();) {
      const FacetLink& first = *link;
      const bool is_free = body_of(first.solid).is_free;
      double overpressure = 0;
      double impedance = 0;
      for (; link != links.end() && link->solid == first.solid && link->face == first.face;
           ++link) {
        const WallSide& side = layout_.sides[link->side];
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
    for (const WallSide& side : walls.sides.of(layout_.sides.data())) {
      if (side.linked_area > 0 || side.solid < 0) continue;
      const Point area = true_area(lattice, side) * side.normal;
      found[side.solid] += {side.overpressure * area, outer(side.impedance * side.normal, area)};
    }
  }
  if (std::ranges::any_of(bodies_, &WallBody::is_free)) add_free_bodies_share(found);
  parallel_for_each(std::ssize(dragged_), [&](int n) {
    const auto& [solid, cell] = dragged_[n];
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
  // For each body: the missing force, and then the sum of the impedances.
  std::vector<Vec<double, 4>> missing(bodies_.size());
  for (const WallSide& side : layout_.sides) {
    if (side.solid >= 0)
      missing[solids[side.solid].body] += resized<4>(face_area(grid_.lattice, side) * side.force);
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
    return per_volume * cell_state(0, motion.impulse, motion.work);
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
  for (const auto& [solid, cell] : dragged_) {
    owed[body_of(solid).structure] += taken(copied[solid]);
    const CellState left = add_to_cell(grid_, cell, -taken(copied[solid]), HUGE_VAL);
    if (left != CellState{}) buffer_at(grid_, cell) += left;
  }
  set_velocities(std::move(velocities));
  for (const WallSide& side : layout_.sides) {
    if (side.solid < 0) continue;
    const int structure = body_of(side.solid).structure;
    owed[structure] +=
        (dt * per_volume * face_area(lattice, side)) * cell_state(0, side.force, side.power);
    weights[structure] += weight_in_accounts(side);
  }
  owed = sum_each_over_ranks(std::move(owed));
  weights = sum_each_over_ranks(std::move(weights));
  for (std::size_t structure = 0; structure < owed.size(); ++structure) {
    // Supports take what is left of the momentum.
    if (!bodies_[structure].is_free)
      owed[structure] = cell_state(0, {}, owed[structure][cell_field::energy]);
    if (weights[structure] == 0) unplaced_.gas += owed[structure];
  }
  for (const WallSide& side : layout_.sides) {
    if (side.solid < 0) continue;
    const int structure = body_of(side.solid).structure;
    if (weights[structure] == 0) continue;
    layout_.cells[side.cell].buffer +=
        (weight_in_accounts(side) / weights[structure]) * owed[structure];
  }
  release_buffers(dt);
}

/// A buffer relaxes toward the state of its cell at a rate in proportion to the wall's speed. So a
/// wall at rest exchanges nothing, and acts exactly as an obstacle.
void MovingWalls::release_buffers(double dt) {
  // The difference falls by exp(−pace) while the wall crosses one cell.
  constexpr double pace = 2;
  // An orphan buffer below this share of the ambient gas is released whole.
  constexpr double negligible = 1e-4;
  const BlockLattice& lattice = grid_.lattice;
  parallel_for_uneven(std::ssize(layout_.blocks), [&](std::int64_t b) {
    const WallBlock& walls = layout_.blocks[b];
    const Block& block = grid_.levels.back().table[walls.block];
    for (WallCell& cell : walls.cells.of(layout_.cells.data())) {
      double crossed = 0;
      for (const WallSide& side : layout_.sides_of(cell))
        crossed += dt *
                   max(abs(side.speed() * side.normal[side.axis]), abs(side.velocity[side.axis])) /
                   lattice.width(lattice.levels, side.axis);
      if (crossed == 0) continue;
      const CellState state = grid_.read(block, lattice.place(cell.index));
      const double share = min(pace * crossed, 0.5);
      const CellState released =
          share * (cell.buffer - std::clamp(cell.excess, -0.75, 0.75) * state);
      cell.buffer += add_to_cell(grid_, cell.index, released, share) - released;
    }
  });
  // Orphans are released at the pace of the fastest wall, or by a tenth if no wall moves.
  const double usual = fastest_side_ > 0 ? min(pace * fastest_side_ * dt, 0.5) : 0.1;
  for (auto orphan = layout_.orphans.begin(); orphan != layout_.orphans.end();) {
    CellState& gas = orphan->second;
    const bool small =
        abs(gas[0]) < negligible * grid_.ambient[0] &&
        abs(gas[cell_field::energy]) < negligible * grid_.ambient[cell_field::energy];
    const CellState released = small ? gas : usual * gas;
    gas = gas - released + add_to_cell(grid_, key_of(orphan->first), released, usual);
    orphan = gas == CellState{} ? layout_.orphans.erase(orphan) : std::next(orphan);
  }
}

}  // namespace shardwave
