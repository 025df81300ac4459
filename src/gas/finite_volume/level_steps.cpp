/// The time steps of the levels (Berger and Colella, J. Comput. Phys. 82, 1989). A level takes one
/// step, the next finer level catches up with it in several, and then corrects it.

#include <fmt/format.h>

#include "exec/loops.hpp"
#include "gas/equations/afterburning.hpp"
#include "gas/finite_volume/finite_volume_scheme.hpp"
#include "gas/finite_volume/level_transfer.hpp"
#include "model/errors.hpp"

namespace shardwave {
namespace {

void require_valid_step(double dt) {
  if (!(dt > 0) || !std::isfinite(dt))
    throw SimulationError(fmt::format("the gas cannot take a step of {:g} s", dt));
}

}  // namespace

/// A finer level should need no more than two steps, or its fronts could leave it.
double FiniteVolumeScheme::longest_step(int level, double cfl) const {
  double rate = bodies_ ? 2 * bodies_->rate() : 0;
  for (int finer = grid_.lattice.levels; finer >= level; --finer) {
    rate /= 2;
    for (const Block& block : grid_.levels[finer].blocks()) rate = max(rate, block.tally.sums.rate);
  }
  const double sound =
      sqrt(grid_.mixture.air.sound_speed_squared(grid_.sample_of(grid_.ambient).temperature));
  for (int k = 0; k < grid_.lattice.dimension && grid_.still; ++k)
    rate = max(rate, sound / grid_.lattice.width(level, k));
  return cfl / rate;
}

/// Bodies are measured once in each step of the base grid. A fine patch must not stretch that over
/// more of the finest steps, or the peak of a small, stiff body would fall between two of them.
double FiniteVolumeScheme::stable_step() const {
  constexpr int usual_levels = 2;
  const int pace = grid_.lattice.levels - std::max(grid_.lattice.front_levels, usual_levels);
  const double step = longest_step(0, cfl_number);
  return bodies_ && pace > 0 ? min(step, longest_step(pace, cfl_number)) : step;
}

/// A captured shock has a second difference of about a quarter of its jump. So the finer levels
/// follow any shock of over a quarter of the pressure ahead of it, and weaker ones down to a fifth
/// of the highest overpressure there is.
void FiniteVolumeScheme::choose_front_threshold() {
  constexpr double least = 2e-4;
  constexpr double most = 0.06;
  constexpr double of_overpressure = 0.05;
  double highest = 0;
  for (const Block& block : grid_.levels[0].blocks())
    highest = max(highest, block.tally.sums.highest_pressure);
  grid_.front_threshold = std::clamp(
      of_overpressure * (highest / grid_.sample_of(grid_.ambient).pressure - 1), least, most);
}

void FiniteVolumeScheme::step(double dt) {
  // Bodies keep blocks around them, but while they rest in still gas there is nothing to compute.
  if (bodies_ && is_still()) {
    require_valid_step(dt);
    readings_.clear();
    time_ += dt;
    return;
  }
  begin_step(dt);
  exchanges_ = false;
  while (take_substep()) finish_substep();
}

void FiniteVolumeScheme::begin_step(double dt) {
  require_valid_step(dt);
  readings_.clear();
  choose_front_threshold();
  if (std::vector<BlockId> made; regridder_.grow_base(made)) sweeper_.survey(0, made, {time_});
  exchanges_ = true;
  open_steps_.clear();
  next_step_ = LevelStep{0, 0, dt};
}

/// Goes down the levels, and sweeps each that has fallen behind.
std::optional<double> FiniteVolumeScheme::take_substep() {
  if (!next_step_) return std::nullopt;
  open_steps_.push_back(*next_step_);
  next_step_.reset();
  while (sweep_level(open_steps_.back()))
    open_steps_.push_back(finer_step(open_steps_.back().level + 1, open_steps_.back().start));
  return open_steps_.back().dt;
}

/// Goes back up the levels, and finishes each whose finer level has caught up with it.
void FiniteVolumeScheme::finish_substep() {
  for (bool is_finest = true;; is_finest = false) {
    const LevelStep step = open_steps_.back();
    open_steps_.pop_back();
    finish_level(step, is_finest);
    if (!step.is_last) {
      next_step_ = finer_step(step.level, step.start + step.dt);
      return;
    }
    if (step.level > 0) continue;
    if (!readings_.empty()) readings_.pop_back();
    time_ += step.dt;
    if (grid_.hot) burner_.update_averages(grid_);
    rebalance_if_due();
    return;
  }
}

/// The rest of the coarser level's step is divided evenly, and anew each time, since speeds rise.
auto FiniteVolumeScheme::finer_step(int level, double start) const -> LevelStep {
  // This is above `cfl_number`, so that a slight rise in speed does not cost a third step.
  constexpr double most_cfl = 0.95;
  constexpr double most_steps = 1e4;
  const double left = grid_.levels[level - 1].end - start;
  const double steps = std::ceil(left / longest_step(level, most_cfl));
  if (!(steps < most_steps))
    throw SimulationError("the step of the gas's finer cells has collapsed");
  return {level, start, left / max(steps, 1), steps <= 1};
}

bool FiniteVolumeScheme::sweep_level(LevelStep& step) {
  const int level = step.level;
  Level& own = grid_.levels[level];
  bool has_finer = level < grid_.lattice.levels;
  if (has_finer) {
    if (std::vector<BlockId> made; regridder_.adapt(level, made))
      sweeper_.survey(level + 1, made, {time_ + step.start});
    registers_[level].begin();
    has_finer = !grid_.levels[level + 1].blocks().empty();
  }
  if (has_finer) own.remember_states();
  own.start = step.start;
  own.end = step.start + step.dt;
  const Level& parent = grid_.levels[std::max(level - 1, 0)];
  step.ending = {time_ + own.end, step.dt, burner_.burning(grid_, time_ + step.start, step.dt)};
  // If nothing will change the cells after the sweep, it surveys them while they are in the cache.
  sweeper_.sweep(level, step.dt, (step.start - parent.start) / (parent.end - parent.start),
                 has_finer || exchanges_ ? nullptr : &step.ending);
  ++own.steps;
  return has_finer;
}

void FiniteVolumeScheme::finish_level(const LevelStep& step, bool is_finest) {
  const int level = step.level;
  Level& own = grid_.levels[level];
  if (!is_finest) {
    registers_[level].correct();
    restrict_level(level + 1);
  }
  if (!is_finest || exchanges_) sweeper_.survey(level, own.own().indices, step.ending);
  add_tallies(level);
  if (is_finest && level > 0) {
    own.end = std::min(own.end, grid_.levels[level - 1].end);
    readings_.push_back({own.end, probes_.sample(watched_, own.end)});
  }
}

void FiniteVolumeScheme::restrict_level(int level) {
  const IndexedView<Block> blocks = grid_.levels[level].own();
  parallel_for(std::ssize(blocks), [&](std::int64_t n) {
    restrict_state(grid_, grid_.levels[level - 1], grid_.levels[level], blocks[n]);
  });
}

void FiniteVolumeScheme::add_tallies(int level) {
  const BlockLattice& lattice = grid_.lattice;
  for (const Block& block : grid_.levels[level].blocks()) {
    const Tally& tally = block.tally;
    cell_updates_ += 1L * block.size[0] * block.size[1] * block.size[2];
    energy_inflow_ += tally.energy_inflow;
    afterburn_energy_ += afterburning::heat * lattice.volume(level) * tally.sums.burnt;
    mixed_cells_ += tally.mixed_cells;
    floored_cells_ += tally.floored_cells;
    if (tally.mixed_cells + tally.floored_cells == 0) continue;
    (tally.floored_cells > 0 ? floored_places_ : mixed_places_)
        .add(lattice.bounds(level, lattice.cells_of(level, block.key)));
  }
}

}  // namespace shardwave
