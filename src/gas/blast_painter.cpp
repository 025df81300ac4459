#include "gas/blast_painter.hpp"

namespace shardwave {
namespace {

double distance_to(const Box& box, const Point& point) {
  return norm(make_vec<3>(
      [&](int k) { return max(max(box.min[k] - point[k], point[k] - box.max[k]), 0); }));
}

/// Whether a body stands right between a cell and a point.
bool is_behind_body(const Hierarchy& grid, const Block& block, const Index3& cell,
                    const Point& point) {
  const BlockLattice& lattice = grid.lattice;
  const WallCell* wall_cell = grid.body_walls.cell(block, lattice.place(cell));
  if (wall_cell == nullptr) return false;
  return std::ranges::any_of(grid.body_walls.sides_of(*wall_cell), [&](const WallSide& side) {
    return dot(point - lattice.center(block.level, cell), side.normal) >
           side.distance * abs(side.normal[side.axis]) * lattice.width(block.level, side.axis);
  });
}

}  // namespace

BlastPainter::BlastPainter(const Hierarchy& grid, const ObstacleWalls& walls,
                           std::span<const RadialScheme::Blast> blasts, bool at_start)
    : grid_(grid), walls_(walls), blasts_(blasts) {
  for (const RadialScheme::Blast& blast : blasts) integrals_.emplace_back(blast.gas);
  if (at_start) initial_.emplace(grid, walls);
}

bool BlastPainter::reaches(const Box& box) const {
  return std::ranges::any_of(blasts_, [&](const RadialScheme::Blast& blast) {
    return distance_to(box, blast.place.center) < blast.gas.extent() + margin(grid_.lattice);
  });
}

/// Coarser levels know no walls, and take their gas from the finest in the end.
void BlastPainter::paint(const Block& block) const {
  const BlockLattice& lattice = grid_.lattice;
  const IndexBox<3> cells = lattice.cells_of(block.level, block.key);
  const bool walled =
      block.level == lattice.levels && walls_.near(lattice.bounds(block.level, cells));
  std::array<Vec<double, 2>, 8> held{};
  cells.for_each([&](const Index3& cell) {
    held[octant_of(make_vec<3>([&](int k) { return 2 * cell[k] / lattice.side; }))] +=
        paint_cell(block, cell, walled);
  });
  const std::scoped_lock lock(held_mutex_);
  held_[{block.level, code_of(block.key)}] = held;
}

Vec<double, 2> BlastPainter::paint_cell(const Block& block, const Index3& cell, bool walled) const {
  const BlockLattice& lattice = grid_.lattice;
  const Box box = lattice.bounds(block.level, IndexBox<3>::around(cell));
  if (!reaches(box)) return {};
  const int place = lattice.place(cell);
  const int marks = grid_.body_walls.mark(block, place);
  if ((marks & wall_mark::covered) != 0) return {};
  CellState around = grid_.ambient;
  if (initial_)
    around = marks != 0 ? initial_->at_center(cell) : initial_->in_cell(block.level, cell);
  CellState added{};
  double cover = 0;
  RadialBlast::Station so_far;
  for (std::size_t index = 0; index < blasts_.size(); ++index) {
    const RadialScheme::Blast& blast = blasts_[index];
    const Point& center = blast.place.center;
    const double extent = blast.gas.extent();
    if (distance_to(box, center) >= extent || is_behind_body(grid_, block, cell, center)) continue;
    if (walled && !walls_.sees(center + (0.01 * min(extent, lattice.width(block.level, 0))) *
                                            blast.place.inward,
                               cell))
      continue;
    // A cell on the ground reaches down to it, wherever its own face is.
    Box part{box.min - center, box.max - center};
    double share = 1;
    for (int k = 0; k < 3 && block.level == lattice.levels; ++k) {
      const double width = part.max[k] - part.min[k];
      if (blast.place.inward[k] > 0 && part.min[k] < width / 2) part.min[k] = 0;
      if (blast.place.inward[k] < 0 && part.max[k] > -width / 2) part.max[k] = 0;
      share *= max(part.max[k] - part.min[k], 0) / width;
    }
    if (share == 0) continue;
    const auto [state, covered] = integrals_[index].portion_in(part);
    CellState portion = resized<most_fields>(state);
    portion[cell_field::fuel] = state[cell_field::products] * blast.gas.fuel_share();
    added += share * portion;
    cover += share * covered;
    const double radius = norm(lattice.center(block.level, cell) - center);
    if (radius < extent) so_far = blast.gas.exposure(radius);
  }
  for (int f = 0; f < most_fields; ++f) added[f] *= scales_[f == cell_field::energy ? 1 : 0];
  // A cell at the ground may hold more than its own volume of a blast.
  const CellState state = (1 - cover) * around + added;
  grid_.write(block, place, cover <= 1 || grid_.is_positive(state) ? state : added);
  const Vec<double, 2> held{added[cell_field::density], added[cell_field::energy]};
  float* exposure = grid_.exposure(block);
  if (exposure == nullptr) return held;
  exposure[exposure_row::peak * lattice.cells + place] =
      static_cast<float>(so_far.peak_overpressure);
  exposure[exposure_row::impulse * lattice.cells + place] =
      static_cast<float>(so_far.positive_impulse);
  exposure[exposure_row::arrival * lattice.cells + place] =
      static_cast<float>(-so_far.arrival_time);
  return held;
}

void BlastPainter::add_more(const Vec<double, 2>& missing) {
  std::vector<Vec<double, 2>> parts;
  for (const auto& [name, octants] : held_) {
    const Block& block = *grid_.levels[name.first].find(key_of(name.second));
    Vec<double, 2> sum{};
    for (int octant = 0; octant < 8; ++octant) {
      if (block.children[octant] == no_block)
        sum += grid_.lattice.volume(block.level) * octants[octant];
    }
    parts.push_back(sum);
  }
  // Sorting gives the sum an order that does not depend on the ranks.
  parts = concatenate_ranks(parts);
  std::ranges::sort(parts, {}, [](const auto& part) { return std::pair(part[0], part[1]); });
  Vec<double, 2> held{};
  for (const auto& part : parts) held += part;
  for (int n = 0; n < 2; ++n) scales_[n] += held[n] > 0 ? missing[n] / held[n] : 0;
}

}  // namespace shardwave
