#include "gas/finite_volume/finite_volume_scheme.hpp"

#include <fmt/format.h>

#include "exec/loops.hpp"
#include "gas/finite_volume/block_archive.hpp"
#include "gas/finite_volume/block_frames.hpp"
#include "gas/finite_volume/initial_gas.hpp"
#include "model/errors.hpp"

namespace shardwave {
namespace {

std::vector<FluxRegisters> registers_between_levels(Hierarchy& grid) {
  std::vector<FluxRegisters> registers;
  registers.reserve(grid.lattice.levels);
  for (int level = 0; level < grid.lattice.levels; ++level) registers.emplace_back(grid, level);
  return registers;
}

}  // namespace

FiniteVolumeScheme::FiniteVolumeScheme(const GasSpec& spec, int dimension)
    : grid_(spec, dimension),
      walls_(grid_.lattice, spec.obstacles),
      boundaries_(grid_),
      regridder_(grid_, walls_, boundaries_),
      registers_(registers_between_levels(grid_)),
      sweeper_(grid_, boundaries_, registers_),
      probes_(grid_, walls_) {
  const BlockLattice& lattice = grid_.lattice;
  gas_volume_ =
      lattice.box_volume() -
      spec.depth * walls_.obstacles.solid_volume(lattice.box, lattice.width(lattice.levels, 1));
  const InitialGas initial(grid_, walls_);
  paint({[&](const Box& box) { return initial.differs_in(box); },
         [&](const Block& block) { initial.paint(block); }});
}

MovingWalls& FiniteVolumeScheme::admit_bodies(std::vector<WallBody> bodies) {
  return bodies_.emplace(grid_, regridder_, std::move(bodies));
}

void FiniteVolumeScheme::place_bodies() {
  MovingWalls& bodies = bodies_.value();
  probes_.mind_bodies();
  const InitialGas initial(grid_, walls_);
  paint({[&](const Box& box) { return initial.differs_in(box); },
         [&](const Block& block) { initial.paint(block); }});
  bodies.start(initial);
  survey_all();
  body_volume_ = bodies.filled_cells() * grid_.lattice.volume(grid_.lattice.levels);
}

bool FiniteVolumeScheme::is_still() const {
  for (const Block& block : grid_.levels[0].blocks()) {
    if (block.tally.disturbed != 0) return false;
  }
  return true;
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
  const IndexedView<Block> blocks = grid_.levels[level].own();
  const auto paint_one = [&](std::int64_t n) {
    if (painter.reaches(lattice.bounds(level, lattice.cells_of(level, blocks[n].key))))
      painter.paint(blocks[n]);
  };
  if (painter.is_thread_safe) return parallel_for_uneven(std::ssize(blocks), paint_one);
  for (std::int64_t n = 0; n < std::ssize(blocks); ++n) paint_one(n);
}

void FiniteVolumeScheme::paint(const CellPainter& painter) {
  std::vector<BlockId> made;
  std::int64_t looks = 0;
  const auto keys = grid_.lattice.blocks_where(0, [&](const Box& box) {
    // Each block is looked at about twice.
    if (++looks % 4096 == 0 && regridder_.share_of_memory(looks / 3) > 1)
      throw InputError(
          "gas",
          "the gas that is disturbed at the start would not fit in memory. Use a coarser spacing");
    return painter.reaches(box);
  });
  regridder_.add_base_blocks(keys);
  for (int level = 0; level <= grid_.lattice.levels; ++level) {
    paint_level(level, painter);
    sweeper_.survey(level, grid_.levels[level].own().indices, {time_});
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
  // The first round finds the products' pressure, and the second the air at that pressure.
  for (int round = 0; round < 2; ++round) {
    burner_.update_averages(grid_);
    survey_all();
  }
}

void FiniteVolumeScheme::survey_all() {
  for (int level = grid_.lattice.levels; level >= 0; --level) {
    sweeper_.survey(level, grid_.levels[level].own().indices,
                    {time_, 0, burner_.burning(grid_, time_, 0)});
    if (level > 0) restrict_level(level);
  }
}

void FiniteVolumeScheme::record_exposure() {
  grid_.start_exposure();
  const InitialGas initial(grid_, walls_);
  for (const Level& level : grid_.levels) {
    for (Block& block : level.own()) initial.set_ambient_pressure(block);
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
    for (const Block& block : level.blocks())
      sum += grid_.lattice.volume(block.level) * block.tally.sums.excess;
  }
  sum += gas_volume_ * resized<5>(grid_.ambient);
  if (bodies_)
    sum += grid_.lattice.volume(grid_.lattice.levels) * resized<5>(bodies_->correction());
  totals += {sum[cell_field::density], sum[cell_field::energy], vector_part(sum), energy_inflow_,
             afterburn_energy_};
}

void FiniteVolumeScheme::add_fallbacks(Fallbacks& fallbacks) const {
  fallbacks["mixed_cells"] += mixed_cells_;
  fallbacks["floored_cells"] += floored_cells_;
  fallbacks["unrefined_blocks"] += regridder_.refused;
  if (bodies_) bodies_->add_fallbacks(fallbacks);
  // Every summary with a gas lists the splines' fallbacks too.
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
    sweeper_.survey(level, grid_.levels[level].own().indices, {time_});
  imbalance_ = block_imbalance(grid_);
}

}  // namespace shardwave
