/// Lays out the walls, and saves and restores their buffers.

#include "gas/finite_volume/moving_walls/moving_walls.hpp"

#include <set>
#include <utility>

#include "gas/finite_volume/block_archive.hpp"
#include "gas/finite_volume/moving_walls/block_cutter.hpp"
#include "gas/finite_volume/moving_walls/facet_links.hpp"

namespace shardwave {

MovingWalls::MovingWalls(Hierarchy& grid, Regridder& regridder, std::vector<WallBody> bodies)
    : grid_(grid), regridder_(regridder), bodies_(std::move(bodies)) {}

bool MovingWalls::notices(const Box& bounds) const {
  const Point margin = 0.5 * (bounds.max - bounds.min);
  return centers_near(grid_.lattice, {bounds.min - margin, bounds.max + margin}, 0.05).count() > 0;
}

void MovingWalls::expect(std::vector<SolidCell> cells, double travel) {
  // Making a new block takes up to two steps, so blocks are asked for this many cells ahead of a
  // wall.
  constexpr double lead = 2;
  const BlockLattice& lattice = grid_.lattice;
  const double margin = SolidCopies::margin + lead +
                        min(travel / lattice.width(lattice.levels, 0), 1 << lattice.levels);
  own_ = std::move(cells);
  // The first set has the finest blocks around walls, and the second the base blocks around loose
  // cells.
  std::array<std::set<BlockCode>, 2> codes;
  std::array<IndexBox<3>, 2> last;
  for (const SolidCell& solid : own_) {
    const int kind = solid.loose ? 1 : 0;
    for_blocks_near(lattice, solid, margin, [&](const Point& /*shift*/, const IndexBox<3>& keys) {
      if (keys == std::exchange(last[kind], keys)) return;
      keys.for_each([&](const Index3& key) {
        codes[kind].insert(
            code_of(make_vec<3>([&](int k) { return key[k] >> kind * lattice.levels; })));
      });
    });
  }
  const auto of_all_ranks = [&](int kind) {
    std::vector<BlockCode> all =
        concatenate_ranks(std::vector(codes[kind].begin(), codes[kind].end()));
    std::ranges::sort(all);
    all.erase(std::unique(all.begin(), all.end()), all.end());
    return all;
  };
  std::vector<BlockCode> walled = of_all_ranks(0);
  regridder_.follow(std::move(walled), of_all_ranks(1));
}

WallLayout MovingWalls::take_layout() {
  for (const WallBlock& walls : layout_.blocks) grid_.levels.back().table[walls.block].walls = -1;
  return std::exchange(layout_, {});
}

void MovingWalls::lay_out(const WallView& earlier) {
  const BlockLattice& lattice = grid_.lattice;
  copies_ = SolidCopies(grid_, own_);
  velocities_.clear();
  own_fastest_side_ = 0;
  std::map<BlockCode, std::vector<int>> bins;
  for (const WallBlock& walls : earlier.blocks) bins.try_emplace(code_of(walls.key));
  IndexBox<3> last_keys;
  std::vector<std::vector<int>*> last_bins;
  for (int n = 0; n < std::ssize(copies_.cells()); ++n) {
    if (copies_.cells()[n].loose) continue;
    for_blocks_near(
        lattice, copies_.cells()[n], SolidCopies::margin,
        [&](const Point& shift, const IndexBox<3>& keys) {
          if (shift != Point{}) return;
          if (keys != std::exchange(last_keys, keys)) {
            last_bins.clear();
            keys.for_each([&](const Index3& key) { last_bins.push_back(&bins[code_of(key)]); });
          }
          for (std::vector<int>* bin : last_bins) bin->push_back(n);
        });
  }
  auto& storage = layout_.storage;
  std::int64_t missing = 0;
  for (const auto& [code, solids] : bins) {
    if (std::max(owner_of_cell(grid_, lattice.side * key_of(code)), 0) != rank_index()) continue;
    if (Block* block = grid_.levels.back().find(key_of(code))) {
      block->walls = static_cast<int>(storage.blocks.size());
      storage.blocks.push_back(
          {.block = block->id, .key = block->key, .solids = append_list(storage.solids, solids)});
    } else {
      ++missing;
      missing_places_.add(
          lattice.bounds(lattice.levels, lattice.cells_of(lattice.levels, key_of(code))));
    }
  }
  missing_blocks_ += sum_over_ranks(missing);
  cut_blocks(lattice, grid_.levels.back(), copies_.cells(), layout_);
  find_dragged_solids(link_facets(lattice, copies_, layout_));
}

void MovingWalls::find_dragged_solids(const std::vector<bool>& reached) {
  const BlockLattice& lattice = grid_.lattice;
  dragged_.clear();
  for (int n = 0; n < std::ssize(reached); ++n) {
    const SolidCell& solid = copies_.cells()[n];
    if (reached[n] || (solid.open == 0 && !solid.loose) ||
        !contains(lattice.box, solid.center, lattice.dimension))
      continue;
    const Index3 cell = lattice.cell_at(lattice.levels, solid.center);
    if (owner_of_cell(grid_, cell) == rank_index()) dragged_.push_back({n, cell});
  }
}

/// A cell that a body passes through belongs to the side of its centre, and takes the gas there.
void MovingWalls::start(const InitialGas& initial) {
  const BlockLattice& lattice = grid_.lattice;
  lay_out({});
  started_ = true;
  for (const WallBlock& walls : layout_.blocks) {
    const Block& block = grid_.levels.back().table[walls.block];
    const IndexBox<3> own = lattice.cells_of(lattice.levels, walls.key);
    std::vector<bool> crossed(lattice.cells);
    for (const int solid : walls.solids.of(layout_.solids)) {
      overlap(centers_near(lattice, copies_.cells()[solid].bounds, 0.499), own)
          .for_each([&](const Index3& cell) { crossed[lattice.place(cell)] = true; });
    }
    own.for_each([&](const Index3& cell) {
      const int place = lattice.place(cell);
      if (layout_.is_covered(block, place)) {
        grid_.write(block, place, grid_.covered_state());
      } else if (crossed[place]) {
        grid_.write(block, place, initial.at_center(cell));
      }
    });
    for (WallCell& cell : walls.cells.of(layout_.cells.data()))
      cell.buffer = cell.excess * grid_.read(block, lattice.place(cell.index));
  }
}

void MovingWalls::move() {
  const WallLayout earlier = take_layout();
  lay_out(earlier);
  unplaced_ += follow_swept_cells(grid_, earlier);
  // A block that no body is near any more leaves the layout, so that the regridder may remove it.
  std::vector<WallBlock>& blocks = layout_.storage.blocks;
  int kept = 0;
  for (const WallBlock& walls : blocks)
    grid_.levels.back().table[walls.block].walls = walls.solids.empty() ? -1 : kept++;
  std::erase_if(blocks, [](const WallBlock& walls) { return walls.solids.empty(); });
  layout_.update_view();
}

std::vector<BufferEntry> MovingWalls::list_buffers() const {
  std::vector<BufferEntry> entries;
  entries.reserve(layout_.cells.size() + layout_.orphans.size());
  for (const WallCell& cell : layout_.cells)
    entries.push_back({converted<double>(cell.index), cell.excess, cell.buffer});
  for (const auto& [code, gas] : layout_.orphans)
    entries.push_back({converted<double>(key_of(code)), 0, gas});
  return entries;
}

void MovingWalls::withdraw() {
  withdrawn_ = list_buffers();
  take_layout();
}

void MovingWalls::restore() {
  const std::int64_t missing = missing_blocks_;
  lay_out({});
  missing_blocks_ = missing;
  for (WallCell& cell : layout_.cells) cell.excess = 0;
  add_to_buffers(grid_, std::exchange(withdrawn_, {}));
  own_velocities_.resize(own_.size());
  set_velocities(std::exchange(own_velocities_, {}));
}

CellState MovingWalls::correction() const {
  CellState sum{};
  for (const WallBlock& walls : layout_.blocks) {
    sum -= walls.covered_count * grid_.covered_state();
    for (const WallCell& cell : walls.cells.of(layout_.cells.data())) sum += cell.buffer;
  }
  for (const auto& [code, gas] : layout_.orphans) sum += gas;
  return sum_over_ranks(sum) + unplaced_.gas;
}

double MovingWalls::filled_cells() const {
  double count = 0;
  for (const WallBlock& walls : layout_.blocks) {
    count += walls.covered_count;
    for (const WallCell& cell : walls.cells.of(layout_.cells.data())) count -= cell.excess;
  }
  return sum_over_ranks(count);
}

void MovingWalls::add_fallbacks(Fallbacks& fallbacks) const {
  fallbacks["unfed_cells"] += unplaced_.cells;
  fallbacks["unwalled_blocks"] += missing_blocks_;
}

void MovingWalls::add_fallback_places(FallbackPlaces& places) const {
  places["unwalled_blocks"] = missing_places_;
}

void MovingWalls::serialize(const Archive& archive) {
  const Columns columns{{"cell", 3}, {"excess"}, {"gas", most_fields}};
  std::vector<CellState> unplaced{to_saved_order(unplaced_.gas)};
  archive.list("unsettled_gas", {{"gas", most_fields}}, unplaced);
  archive.require(unplaced.size() == 1, "unsettled_gas");
  unplaced_.gas = from_saved_order(unplaced[0]);
  archive.value("unfed_cells", unplaced_.cells);
  archive.value("unwalled_blocks", missing_blocks_);
  missing_places_.serialize(archive, "unwalled_places");
  if (!archive.reading()) {
    return archive.put<BufferEntry>("ledgers", columns, [&](const auto& add) {
      for (const BufferEntry& entry : list_buffers())
        add({entry.cell, entry.excess, to_saved_order(entry.gas)});
    });
  }
  // The blocks that the layout refers to have been replaced.
  layout_ = {};
  withdrawn_.clear();
  archive.take<BufferEntry>("ledgers", columns, [&](const std::vector<BufferEntry>& rows) {
    for (const BufferEntry& row : rows) {
      for (int k = 0; k < 3; ++k)
        archive.require(
            row.cell[k] >= 0 && row.cell[k] < grid_.lattice.cells_along(grid_.lattice.levels, k),
            "ledgers");
      withdrawn_.push_back({row.cell, row.excess, from_saved_order(row.gas)});
    }
  });
}

}  // namespace shardwave
