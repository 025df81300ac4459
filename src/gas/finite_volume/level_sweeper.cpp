#include "gas/finite_volume/level_sweeper.hpp"

#include <cstring>
#include <numeric>

#include "exec/loops.hpp"
#include "gas/finite_volume/moving_walls/wall_fluxes.hpp"
#include "gas/finite_volume/positivity_repair.hpp"

namespace shardwave {

/// The margins of the three reaches are in cells. A front crosses under one cell in a step, and is
/// found at its start and its end. A level that holds finer ones needs room for them too. A
/// disturbance enters the stencil of cells two away.
LevelSweeper::LevelSweeper(Hierarchy& grid, const BoundaryGhosts& boundaries,
                           std::span<FluxRegisters> registers)
    : grid_(grid),
      boundaries_(boundaries),
      registers_(registers),
      plane_bytes_(grid.number_bytes() * grid.fields * plane_pitch(grid.lattice.dimension)),
      plans_(grid.levels.size()),
      ones_(2 * grid.number_bytes() * plane_pitch(grid.lattice.dimension)),
      near_front_(grid.lattice, 1),
      far_from_front_(grid.lattice, 2),
      near_disturbance_(grid.lattice, 2) {
  grid.with_number([&](auto number) {
    std::fill_n(numbers_at<decltype(number)>(ones_.data()), ones_.size() / sizeof(number), 1);
  });
}

void LevelSweeper::prepare_scratch() {
  const BlockLattice& lattice = grid_.lattice;
  while (std::ssize(scratch_) < thread_count()) {
    Scratch& scratch = scratch_.emplace_back();
    for (auto& pencil : scratch.pencils) pencil.resize((lattice.side + 4) * plane_bytes_);
    scratch.fluxes.resize(3 * plane_bytes_);
    scratch.normals.resize((lattice.side + 3) * plane_bytes_);
    scratch.weights.resize(ones_.size());
  }
}

/// A cell under a finer block with walls is frozen, since only the finest level knows the walls.
const std::byte* LevelSweeper::weights_of(const Block& block, int axis, Counted counted,
                                          Scratch& scratch) const {
  const BlockLattice& lattice = grid_.lattice;
  const auto leaves_out = [&](BlockId child) {
    return child != no_block &&
           (counted == Counted::uncovered || grid_.levels[block.level + 1].table[child].near_walls);
  };
  if (block.size[0] * block.size[1] * block.size[2] == lattice.cells &&
      std::ranges::none_of(block.children.entry, leaves_out))
    return ones_.data();
  grid_.with_number([&](auto number) {
    auto* weights = numbers_at<decltype(number)>(scratch.weights.data());
    const int half = lattice.side / 2;
    for (int lane = 0; lane < lattice.plane; ++lane) {
      const Index3 cell = lattice.cell_in_plane(axis, 0, lane);
      const bool inside = IndexBox<3>{{}, block.size}.contains(cell);
      const int octant = octant_of(make_vec<3>([&](int k) { return cell[k] >= half ? 1 : 0; }));
      for (int upper = 0; upper < 2; ++upper) {
        weights[upper * plane_pitch(lattice.dimension) + lane] =
            inside && !leaves_out(block.children[octant + (upper << axis)]) ? 1 : 0;
      }
    }
  });
  return scratch.weights.data();
}

void LevelSweeper::set_normals(const Block& block, int axis, float scale, Scratch& scratch) const {
  const int dimension = grid_.lattice.dimension;
  grid_.with_number([&](auto number) {
    auto* normals = numbers_at<decltype(number)>(scratch.normals.data());
    // Where an obstacle and a body cut the same link, the body's cut counts.
    for (const std::span<const Cut> cuts :
         {grid_.levels[block.level].cuts(block, axis), grid_.body_walls.cuts_of(block, axis)}) {
      for (const Cut& cut : cuts) {
        for (int k = 0, turned = axis; k < dimension;
             ++k, turned = turned + 1 < dimension ? turned + 1 : 0)
          normals[((cut.face + 1) * dimension + k) * plane_pitch(dimension) + cut.lane] =
              scale * cut.normal[turned];
      }
    }
  });
}

void LevelSweeper::add_inflow(Block& block, int axis, double dt, Scratch& scratch) const {
  const BlockLattice& lattice = grid_.lattice;
  const int pitch = plane_pitch(lattice.dimension);
  for (int end = 0; end < 2; ++end) {
    if (!lets_gas_through(lattice.boundary[axis][end]) || !boundaries_.touches(block, axis, end))
      continue;
    const std::byte* weights = weights_of(block, axis, Counted::uncovered, scratch);
    const bool upper = end == 1 && block.size[axis] > lattice.side / 2;
    const double flux = grid_.with_number([&](auto number) {
      using Number = decltype(number);
      const auto* weight = numbers_at<Number>(weights) + (upper ? pitch : 0);
      const Number* energy = numbers_at<Number>(scratch.fluxes.data()) +
                             (2 * end * grid_.fields + lattice.dimension + 1) * pitch;
      return std::inner_product(energy, energy + lattice.plane, weight, 0.0);
    });
    block.tally.energy_inflow +=
        (1 - 2 * end) * dt * flux * lattice.volume(block.level) / lattice.width(block.level, axis);
  }
}

void LevelSweeper::sweep_block(Block& block, int axis, double dt, std::byte* pencil,
                               const Block& upcoming) {
  Scratch& scratch = scratch_[thread_index()];
  const BlockLattice& lattice = grid_.lattice;
  const int level = block.level;
  const bool meets_coarser = dt > 0 && level > 0 && registers_[level - 1].has_register(block, axis);
  const bool meets_finer =
      dt > 0 && level < lattice.levels && registers_[level].has_register(block, axis);
  const bool walled =
      !block.obstacle_cuts[axis].empty() || !grid_.body_walls.cuts_of(block, axis).empty();
  std::byte* state = grid_.state(block);
  const auto passes = [&](int end) {
    return lets_gas_through(lattice.boundary[axis][end]) && boundaries_.touches(block, axis, end);
  };
  const bool open = passes(0) || passes(1);
  const bool follows_fronts = block.level < lattice.front_levels;
  if (walled) set_normals(block, axis, 1, scratch);
  bool troubled = grid_.kernels.sweep(
      {pencil, axis, block.size[axis], dt / lattice.width(block.level, axis), grid_.mixture,
       weights_of(block, axis, Counted::unfrozen, scratch),
       walled ? scratch.normals.data() : nullptr,
       meets_coarser || meets_finer || open ? scratch.fluxes.data() : nullptr,
       follows_fronts ? scratch.marks : nullptr, grid_.front_threshold, grid_.state(upcoming)});
  if (walled) set_normals(block, axis, 0, scratch);
  if (follows_fronts) {
    const bool last = block.level + 1 == lattice.front_levels;
    block.tally.fronts |= (last ? near_front_ : far_from_front_)(axis, scratch.marks);
  }
  if (dt == 0) return;
  if (block.walls >= 0)
    troubled |=
        add_wall_fluxes(grid_, grid_.body_walls, block, state, axis, dt, pencil + 2 * plane_bytes_);
  grid_.kernels.scatter(pencil + 2 * plane_bytes_, axis, state);
  if (troubled) repair_positivity(grid_, block);
  if (meets_coarser) registers_[level - 1].add_fluxes(block, axis, dt, scratch.fluxes.data());
  if (meets_finer) registers_[level].add_fluxes(block, axis, dt, scratch.fluxes.data());
  if (open) add_inflow(block, axis, dt, scratch);
}

/// The next block is gathered before this one changes, so that each has the other's earlier cells.
void LevelSweeper::sweep_run(const GhostPlanes& plan, std::size_t index, int axis, double dt,
                             const StepEnd* ending) {
  const GhostPlanes::Run& run = plan.runs()[index];
  const IndexedView<Block> sequence = plan.sequence();
  const std::byte* ghosts = &ghosts_[4 * index * plane_bytes_];
  Scratch& scratch = scratch_[thread_index()];
  const std::size_t two_planes = 2 * plane_bytes_;
  const auto top_of = [&](const Block& block, std::byte* pencil) {
    return pencil + (block.size[axis] + 2) * plane_bytes_;
  };
  const auto gather = [&](const Block& block, bool last, std::byte* pencil) {
    grid_.kernels.gather(grid_.state(block), axis, pencil + two_planes);
    if (last) std::memcpy(top_of(block, pencil), ghosts + two_planes, two_planes);
  };
  std::byte* pencil = scratch.pencils[0].data();
  std::byte* ahead = scratch.pencils[1].data();
  Block* block = &sequence[run.first];
  std::memcpy(pencil, ghosts, two_planes);
  gather(*block, run.count == 1, pencil);
  for (int left = run.count - 1; left >= 0; --left) {
    Block* next = grid_.next(*block, axis, 1);
    if (left > 0) {
      gather(*next, left == 1, ahead);
      std::memcpy(ahead, top_of(*block, pencil) - two_planes, two_planes);
      std::memcpy(top_of(*block, pencil), ahead + two_planes, two_planes);
    }
    sweep_block(*block, axis, dt, pencil,
                sequence[std::min(run.first + run.count + 1 - left, sequence.size() - 1)]);
    if (ending != nullptr) survey_block(*block, *ending);
    std::swap(pencil, ahead);
    block = next;
  }
}

void LevelSweeper::sweep(int level, double dt, double progress, const StepEnd* ending) {
  const int dimension = grid_.lattice.dimension;
  prepare_scratch();
  for (Block& block : grid_.levels[level].own())
    block.tally = {block.tally.sums, 0, block.tally.disturbed};
  for (int turn = 0; turn < dimension; ++turn) {
    const int axis = grid_.levels[level].steps % 2 == 0 ? turn : dimension - 1 - turn;
    std::optional<GhostPlanes>& plan = plans_[level][axis];
    if (!plan || !plan->is_current()) plan.emplace(grid_, boundaries_, level, axis);
    plan->fill(progress, ghosts_);
    // A thread takes a few runs at a time, and fetches the start of each during the one before.
    const std::size_t runs = plan->runs().size();
    const std::size_t grain = 1 + runs / (8UL * thread_count());
    parallel_for_uneven(
        static_cast<std::int64_t>((runs + grain - 1) / grain), [&](std::size_t piece) {
          for (std::size_t run = piece * grain; run < std::min(runs, (piece + 1) * grain); ++run)
            sweep_run(*plan, run, axis, dt, turn + 1 == dimension ? ending : nullptr);
        });
  }
  if (ending != nullptr) grid_.share_tallies(level);
}

void LevelSweeper::survey_block(Block& block, const StepEnd& ending) {
  const BlockLattice& lattice = grid_.lattice;
  const int axis = lattice.dimension - 1;
  Scratch& scratch = scratch_[thread_index()];
  const Burning& burning = ending.burning;
  block.tally.sums =
      grid_.kernels.survey({grid_.state(block), block.size[axis], grid_.mixture,
                            make_vec<3>([&](int k) { return 1 / lattice.width(block.level, k); }),
                            grid_.ambient, weights_of(block, axis, Counted::uncovered, scratch),
                            scratch.marks, burning.burnt_share, burning.unburnable_share,
                            burning.room_pressure, grid_.exposure(block), ending.time, ending.dt});
  const double inflow = boundaries_.inflow_rate(block);
  block.tally.sums.rate = max(block.tally.sums.rate, inflow);
  if (inflow > 0 || !grid_.still) std::ranges::fill(scratch.marks, ~0U);
  if (block.level < std::max(lattice.levels, 1))
    block.tally.disturbed = near_disturbance_(axis, scratch.marks);
}

void LevelSweeper::survey(int level, std::span<const BlockId> blocks, const StepEnd& ending) {
  prepare_scratch();
  parallel_for(std::ssize(blocks),
               [&](std::int64_t n) { survey_block(grid_.levels[level].table[blocks[n]], ending); });
  grid_.share_tallies(level);
}

}  // namespace shardwave
