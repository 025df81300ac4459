#include "gas/finite_volume/finite_volume_scheme.hpp"

#include <fmt/format.h>

#include "exec/loops.hpp"
#include "gas/equations/afterburning.hpp"
#include "gas/finite_volume/block_division.hpp"
#include "gas/finite_volume/block_frames.hpp"
#include "gas/finite_volume/initial_gas.hpp"
#include "gas/finite_volume/level_transfer.hpp"
#include "model/errors.hpp"

namespace shardwave {

FiniteVolumeScheme::FiniteVolumeScheme(const GasSpec& spec, int dimension)
    : grid_(spec, dimension),
      walls_(grid_.lattice, spec.obstacles),
      boundaries_(grid_),
      regridder_(grid_, walls_, boundaries_),
      sweeper_(grid_, boundaries_),
      probes_(grid_, walls_),
      seams_(grid_.levels.size()) {
  const BlockLattice& lattice = grid_.lattice;
  gas_volume_ =
      lattice.box_volume() -
      spec.depth * walls_.obstacles.solid_volume(lattice.box, lattice.width(lattice.levels, 1));
  const InitialGas initial(grid_, walls_);
  paint({[&](const Box& box) { return initial.differs_in(box); },
         [&](Block& block) { initial.paint(block); }});
}

MovingWalls& FiniteVolumeScheme::admit_bodies(int count, bool free,
                                              const std::function<void(MovingWalls&)>& expect) {
  MovingWalls& bodies = bodies_.emplace(grid_, regridder_, count, free);
  expect(bodies);
  probes_.mind_bodies();
  const InitialGas initial(grid_, walls_);
  paint({[&](const Box& box) { return initial.differs_in(box); },
         [&](Block& block) { initial.paint(block); }});
  bodies.start([&](const Index3& cell) { return initial.at_center(cell); });
  survey_all();
  body_volume_ = bodies.filled_cells() * grid_.lattice.volume(grid_.lattice.levels);
  return bodies;
}

bool FiniteVolumeScheme::is_still() const {
  return std::ranges::all_of(grid_.levels[0].blocks,
                             [](const Block* block) { return block->tally.disturbed == 0; });
}

/// A finer level should need no more than two steps, or its fronts could leave it.
double FiniteVolumeScheme::longest_step(int level, double cfl) const {
  double rate = bodies_ ? 2 * bodies_->rate() : 0;
  for (int finer = grid_.lattice.levels; finer >= level; --finer) {
    rate /= 2;
    for (const Block* block : grid_.levels[finer].blocks) rate = max(rate, block->tally.sums.rate);
  }
  const double sound =
      sqrt(grid_.air.sound_speed_squared(grid_.sample_of(grid_.ambient).temperature));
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
  for (const Block* block : grid_.levels[0].blocks)
    highest = max(highest, block->tally.sums.highest_pressure);
  grid_.front_threshold = std::clamp(
      of_overpressure * (highest / grid_.sample_of(grid_.ambient).pressure - 1), least, most);
}

void FiniteVolumeScheme::step(double dt) {
  if (!(dt > 0) || !std::isfinite(dt))
    throw SimulationError(fmt::format("the gas cannot take a step of {:g} s", dt));
  readings_.clear();
  if (bodies_ && !exchange_ && is_still()) {
    time_ += dt;
    return;
  }
  choose_front_threshold();
  if (std::vector<Block*> made; regridder_.grow_base(made)) sweeper_.survey(0, made, {time_});
  advance(0, 0, dt);
  if (!readings_.empty()) readings_.pop_back();
  time_ += dt;
  if (grid_.hot) burner_.take_stock(grid_);
  rebalance_if_due();
}

void FiniteVolumeScheme::advance(int level, double start, double dt) {
  Level& own = grid_.levels[level];
  bool has_finer = level < grid_.lattice.levels;
  if (has_finer) {
    if (std::vector<Block*> made; regridder_.adapt(level, made))
      sweeper_.survey(level + 1, made, {time_ + start});
    seams_[level].begin(grid_, level);
    has_finer = !grid_.levels[level + 1].blocks.empty();
  }
  if (has_finer) {
    for (Block* block : own.own) block->earlier.resize(block->state.size());
    parallel_for(std::ssize(own.own),
                 [&](std::int64_t n) { own.own[n]->earlier = own.own[n]->state; });
  }
  own.start = start;
  own.end = start + dt;
  const Level& parent = grid_.levels[std::max(level - 1, 0)];
  const StepEnd ending{time_ + own.end, dt, burner_.burning(grid_, time_ + start, dt)};
  sweeper_.sweep(level, dt, (start - parent.start) / (parent.end - parent.start),
                 has_finer || exchange_ ? nullptr : &ending);
  ++own.steps;
  if (has_finer) advance_finer(level);
  if (!has_finer && exchange_) exchange_(dt);
  if (has_finer || exchange_) sweeper_.survey(level, own.own, ending);
  add_tallies(level);
  if (!has_finer && level > 0) {
    own.end = std::min(own.end, parent.end);
    readings_.push_back({own.end, probes_.sample(watched_, own.end)});
  }
}

void FiniteVolumeScheme::advance_finer(int level) {
  // Even steps, which are cut anew if the speeds rise past their margin.
  constexpr double most_cfl = 0.95;
  constexpr double most_steps = 1e4;
  const Level& own = grid_.levels[level];
  for (double at = own.start; at < own.end;) {
    const double steps = std::ceil((own.end - at) / longest_step(level + 1, most_cfl));
    if (!(steps < most_steps))
      throw SimulationError("the step of the gas's finer cells has collapsed");
    const double dt = (own.end - at) / max(steps, 1);
    advance(level + 1, at, dt);
    at = steps > 1 ? at + dt : own.end;
  }
  seams_[level].correct(grid_);
  restrict_level(level + 1);
}

void FiniteVolumeScheme::restrict_level(int level) {
  const std::vector<Block*>& blocks = grid_.levels[level].own;
  parallel_for(std::ssize(blocks), [&](std::int64_t n) { restrict_state(grid_, *blocks[n]); });
}

void FiniteVolumeScheme::add_tallies(int level) {
  const BlockLattice& lattice = grid_.lattice;
  for (const Block* block : grid_.levels[level].blocks) {
    const Tally& tally = block->tally;
    cell_updates_ += 1L * block->size[0] * block->size[1] * block->size[2];
    energy_inflow_ += tally.energy_inflow;
    afterburn_energy_ += afterburning::heat * lattice.volume(level) * tally.sums.burnt;
    mixed_cells_ += tally.mixed_cells;
    floored_cells_ += tally.floored_cells;
    if (tally.mixed_cells + tally.floored_cells == 0) continue;
    (tally.floored_cells > 0 ? floored_places_ : mixed_places_)
        .add(lattice.bounds(level, lattice.cells_of(level, block->key)));
  }
}

void FiniteVolumeScheme::rebalance_if_due() {
  constexpr double tolerance = 1.1;
  if (rank_count() == 1) return;
  const double imbalance = block_imbalance(grid_);
  imbalance_ = min(imbalance_, imbalance);
  if (imbalance <= tolerance * imbalance_) return;
  divide_among_ranks();
  ++rebalances_;
}

void FiniteVolumeScheme::divide_among_ranks() {
  const bool walled = bodies_ && bodies_->has_started();
  if (rank_count() > 1) {
    if (walled) bodies_->withdraw();
    divide_blocks(grid_, regridder_);
    if (walled) bodies_->restore();
  }
  imbalance_ = block_imbalance(grid_);
}

void FiniteVolumeScheme::paint_level(int level, const CellPainter& painter) {
  const BlockLattice& lattice = grid_.lattice;
  const std::vector<Block*>& blocks = grid_.levels[level].own;
  const auto paint_one = [&](std::int64_t n) {
    if (painter.reaches(lattice.bounds(level, lattice.cells_of(level, blocks[n]->key))))
      painter.paint(*blocks[n]);
  };
  if (painter.takes_threads) return parallel_for_uneven(std::ssize(blocks), paint_one);
  for (std::int64_t n = 0; n < std::ssize(blocks); ++n) paint_one(n);
}

void FiniteVolumeScheme::paint(const CellPainter& painter) {
  std::vector<Block*> made;
  std::int64_t looks = 0;
  const auto keys = grid_.lattice.blocks_where(0, [&](const Box& box) {
    // Each block is looked at about twice.
    if (++looks % 4096 == 0 && regridder_.share_of_memory(looks / 3) > 1)
      throw InputError(
          "gas",
          "the gas that is disturbed at the start would not fit in memory. Use a coarser spacing");
    return painter.reaches(box);
  });
  regridder_.add_base_blocks(keys, made);
  for (int level = 0; level <= grid_.lattice.levels; ++level) {
    paint_level(level, painter);
    sweeper_.survey(level, grid_.levels[level].own, {time_});
    choose_front_threshold();
    sweeper_.sweep(level, 0, 1);
    grid_.share_tallies(level);
    if (level == 0) regridder_.grow_base(made);
    if (level < grid_.lattice.levels) regridder_.adapt(level, made);
  }
  survey_all();
  divide_among_ranks();
}

void FiniteVolumeScheme::repaint(const CellPainter& painter) {
  for (int level = 0; level <= grid_.lattice.levels; ++level) paint_level(level, painter);
  survey_all();
  // The first finds the products' pressure, and the second the air at that pressure.
  for (int round = 0; round < 2; ++round) {
    burner_.take_stock(grid_);
    survey_all();
  }
}

void FiniteVolumeScheme::survey_all() {
  for (int level = grid_.lattice.levels; level >= 0; --level) {
    sweeper_.survey(level, grid_.levels[level].own, {time_, 0, burner_.burning(grid_, time_, 0)});
    if (level > 0) restrict_level(level);
  }
}

void FiniteVolumeScheme::record_exposure() {
  grid_.records_exposure = true;
  const InitialGas initial(grid_, walls_);
  for (const Level& level : grid_.levels) {
    for (Block* block : level.own) {
      grid_.allocate_exposure(*block);
      initial.set_ambient_pressure(*block);
    }
  }
  survey_all();
}

void FiniteVolumeScheme::sample(std::span<const Point> points, std::span<GasSample> samples) const {
  std::ranges::copy(probes_.sample(points, HUGE_VAL), samples.begin());
}

void FiniteVolumeScheme::fill(GasFrame& frame) const { frame = frame_of_blocks(grid_); }

const SurfaceMap& FiniteVolumeScheme::surface_map() const {
  if (!surface_map_) surface_map_.emplace(grid_.lattice, walls_);
  return *surface_map_;
}

void FiniteVolumeScheme::add_totals(GasTotals& totals) const {
  Vec<double, 5> sum{};
  for (const Level& level : grid_.levels) {
    for (const Block* block : level.blocks)
      sum += grid_.lattice.volume(block->level) * block->tally.sums.excess;
  }
  sum += gas_volume_ * resized<5>(grid_.ambient);
  if (bodies_)
    sum += grid_.lattice.volume(grid_.lattice.levels) * resized<5>(bodies_->correction());
  totals += {sum[0], sum[1], {sum[2], sum[3], sum[4]}, energy_inflow_, afterburn_energy_};
}

void FiniteVolumeScheme::add_fallbacks(Fallbacks& fallbacks) const {
  fallbacks["mixed_cells"] += mixed_cells_;
  fallbacks["floored_cells"] += floored_cells_;
  fallbacks["unrefined_blocks"] += regridder_.refused;
  if (bodies_) bodies_->add_fallbacks(fallbacks);
  // Those of the splines, which every summary with a gas has.
  for (const char* kind : {"limited_faces", "halved_gas_steps"}) fallbacks[kind] += 0;
}

FallbackPlaces FiniteVolumeScheme::fallback_places() const {
  FallbackPlaces places{{"mixed_cells", mixed_places_},
                        {"floored_cells", floored_places_},
                        {"unrefined_blocks", regridder_.refused_places}};
  if (bodies_) bodies_->add_fallback_places(places);
  return places;
}

void FiniteVolumeScheme::check_memory() const {
  if (regridder_.share_of_memory() < 1) return;
  throw SimulationError(fmt::format(
      "the gas has grown to {} blocks of cells, and more would not fit in memory. Go on with "
      "--resume where there is more, or use a coarser spacing or fewer levels",
      grid_.count_blocks()));
}

void FiniteVolumeScheme::serialize(const Archive& gas_archive) {
  const Archive archive = gas_archive.part("blocks", 1);
  archive.value("time", time_);
  archive.value("energy_inflow", energy_inflow_);
  archive.value("afterburn_energy", afterburn_energy_);
  archive.value("cell_updates", cell_updates_);
  archive.value("mixed_cells", mixed_cells_);
  archive.value("floored_cells", floored_cells_);
  archive.value("unrefined_blocks", regridder_.refused);
  archive.value("rebalances", rebalances_);
  mixed_places_.serialize(archive, "mixed_places");
  floored_places_.serialize(archive, "floored_places");
  regridder_.refused_places.serialize(archive, "unrefined_places");
  burner_.serialize(archive);
  serialize_blocks(archive, grid_, regridder_);
  if (bodies_) bodies_->serialize(archive.part("bodies", 1));
  if (!archive.reading()) return;
  for (int level = 0; level <= grid_.lattice.levels; ++level)
    sweeper_.survey(level, grid_.levels[level].own, {time_});
  imbalance_ = block_imbalance(grid_);
}

}  // namespace shardwave
