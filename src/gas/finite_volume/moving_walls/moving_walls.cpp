/// Where the walls are, and what is saved of them.

#include "gas/finite_volume/moving_walls/moving_walls.hpp"

#include <set>
#include <utility>

#include "exec/loops.hpp"
#include "gas/finite_volume/moving_walls/facet_links.hpp"

namespace shardwave {

MovingWalls::MovingWalls(Hierarchy& grid, Regridder& regridder, std::vector<WallBody> bodies)
    : grid_(grid), regridder_(regridder), bodies_(std::move(bodies)) {}

bool MovingWalls::notices(const Box& bounds) const {
  const Point margin = 0.5 * (bounds.max - bounds.min);
  return centers_near(grid_.lattice, {bounds.min - margin, bounds.max + margin}, 0.05).count() > 0;
}

void MovingWalls::expect(std::vector<SolidCell> cells, double travel) {
  // A new block is made within two steps, and a wall must not come into its ghost cells before
  // that.
  constexpr double lead = 2;
  const BlockLattice& lattice = grid_.lattice;
  const double margin = SolidCopies::margin + lead +
                        min(travel / lattice.width(lattice.levels, 0), 1 << lattice.levels);
  own_ = std::move(cells);
  // Of the finest level, and for loose cells of the base grid.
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

WallLayout MovingWalls::lay_out(const WallLayout& earlier) {
  const BlockLattice& lattice = grid_.lattice;
  copies_ = SolidCopies(grid_, own_);
  velocities_.clear();
  own_fastest_side_ = 0;
  std::map<BlockCode, std::vector<int>> bins;
  for (const BlockWalls& walls : earlier.blocks) {
    if (!walls.solids.empty()) bins[code_of(walls.block->key)];
    walls.block->bodies = nullptr;
  }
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
  WallLayout layout;
  std::int64_t missing = 0;
  for (auto& [code, solids] : bins) {
    if (std::max(owner_of_cell(grid_, lattice.side * key_of(code)), 0) != rank_index()) continue;
    if (Block* block = grid_.levels.back().find(key_of(code))) {
      layout.blocks.emplace_back().block = block;
      layout.blocks.back().solids = std::move(solids);
    } else {
      ++missing;
      missing_places_.add(
          lattice.bounds(lattice.levels, lattice.cells_of(lattice.levels, key_of(code))));
    }
  }
  missing_blocks_ += sum_over_ranks(missing);
  parallel_for_uneven(std::ssize(layout.blocks), [&](std::int64_t n) {
    layout.blocks[n].block->bodies = &layout.blocks[n];
    cut_block(lattice, copies_.cells(), layout.blocks[n]);
  });
  find_drifters(link_facets(lattice, copies_, layout.blocks));
  return layout;
}

void MovingWalls::find_drifters(const std::vector<bool>& reached) {
  const BlockLattice& lattice = grid_.lattice;
  drifters_.clear();
  for (int n = 0; n < std::ssize(reached); ++n) {
    const SolidCell& solid = copies_.cells()[n];
    if (reached[n] || (solid.open == 0 && !solid.loose) ||
        !contains(lattice.box, solid.center, lattice.dimension))
      continue;
    const Index3 cell = lattice.cell_at(lattice.levels, solid.center);
    if (owner_of_cell(grid_, cell) == rank_index()) drifters_.push_back({n, cell});
  }
}

/// A cell that a body passes through belongs to the side of its centre, and takes the gas there.
void MovingWalls::start(const std::function<CellState(const Index3&)>& gas_at) {
  const BlockLattice& lattice = grid_.lattice;
  layout_ = lay_out({});
  started_ = true;
  for (BlockWalls& walls : layout_.blocks) {
    const IndexBox<3> own = lattice.cells_of(lattice.levels, walls.block->key);
    std::vector<bool> crossed(lattice.cells);
    for (const int solid : walls.solids) {
      overlap(centers_near(lattice, copies_.cells()[solid].bounds, 0.499), own)
          .for_each([&](const Index3& cell) { crossed[lattice.place(cell)] = true; });
    }
    own.for_each([&](const Index3& cell) {
      const int place = lattice.place(cell);
      if ((walls.marks[place] & BlockWalls::covered) != 0) {
        grid_.write(walls.block->state, place, covered_state(grid_));
      } else if (crossed[place]) {
        grid_.write(walls.block->state, place, gas_at(cell));
      }
    });
    for (WallCell& cell : walls.cells)
      cell.ledger = cell.excess * grid_.read(walls.block->state, lattice.place(cell.index));
  }
}

void MovingWalls::move() {
  WallLayout next = lay_out(layout_);
  unsettled_ += follow_swept_cells(grid_, layout_, next);
  layout_ = std::move(next);
  // A block that is empty now may be removed.
  std::vector<BlockWalls> kept;
  kept.reserve(layout_.blocks.size());
  for (BlockWalls& walls : layout_.blocks) {
    Block* block = walls.block;
    block->bodies = walls.solids.empty() ? nullptr : &kept.emplace_back(std::move(walls));
  }
  layout_.blocks = std::move(kept);
}

std::vector<LedgerEntry> MovingWalls::list_ledgers() const {
  std::vector<LedgerEntry> entries;
  for (const BlockWalls& walls : layout_.blocks) {
    for (const WallCell& cell : walls.cells)
      entries.push_back({converted<double>(cell.index), cell.excess, cell.ledger});
  }
  for (const auto& [code, gas] : layout_.strays)
    entries.push_back({converted<double>(key_of(code)), 0, gas});
  return entries;
}

void MovingWalls::withdraw() {
  withdrawn_ = list_ledgers();
  for (const BlockWalls& walls : layout_.blocks) {
    walls.block->bodies = nullptr;
    for (std::vector<Cut>& cuts : walls.block->cuts)
      std::erase_if(cuts, [](const Cut& cut) { return cut.place < 0; });
  }
  layout_ = {};
}

void MovingWalls::restore() {
  const std::int64_t missing = missing_blocks_;
  layout_ = lay_out({});
  missing_blocks_ = missing;
  for (BlockWalls& walls : layout_.blocks) {
    for (WallCell& cell : walls.cells) cell.excess = 0;
  }
  post_to_ledgers(grid_, layout_, std::exchange(withdrawn_, {}));
  own_velocities_.resize(own_.size());
  set_velocities(std::exchange(own_velocities_, {}));
}

CellState MovingWalls::correction() const {
  CellState sum{};
  for (const BlockWalls& walls : layout_.blocks) {
    sum -= walls.covered_count * covered_state(grid_);
    for (const WallCell& cell : walls.cells) sum += cell.ledger;
  }
  for (const auto& [code, gas] : layout_.strays) sum += gas;
  return sum_over_ranks(sum) + unsettled_.gas;
}

double MovingWalls::filled_cells() const {
  double count = 0;
  for (const BlockWalls& walls : layout_.blocks) {
    count += walls.covered_count;
    for (const WallCell& cell : walls.cells) count -= cell.excess;
  }
  return sum_over_ranks(count);
}

void MovingWalls::add_fallbacks(Fallbacks& fallbacks) const {
  fallbacks["unfed_cells"] += unsettled_.cells;
  fallbacks["unwalled_blocks"] += missing_blocks_;
}

void MovingWalls::add_fallback_places(FallbackPlaces& places) const {
  places["unwalled_blocks"] = missing_places_;
}

void MovingWalls::serialize(const Archive& archive) {
  const Columns columns{{"cell", 3}, {"excess"}, {"gas", most_fields}};
  std::vector<CellState> unsettled{unsettled_.gas};
  archive.list("unsettled_gas", {{"gas", most_fields}}, unsettled);
  archive.require(unsettled.size() == 1, "unsettled_gas");
  unsettled_.gas = unsettled[0];
  archive.value("unfed_cells", unsettled_.cells);
  archive.value("unwalled_blocks", missing_blocks_);
  missing_places_.serialize(archive, "unwalled_places");
  if (!archive.reading()) {
    return archive.put<LedgerEntry>("ledgers", columns, [&](const auto& add) {
      for (const LedgerEntry& entry : list_ledgers()) add(entry);
    });
  }
  // Its blocks have been replaced.
  layout_ = {};
  withdrawn_.clear();
  archive.take<LedgerEntry>("ledgers", columns, [&](const std::vector<LedgerEntry>& rows) {
    for (const LedgerEntry& row : rows) {
      for (int k = 0; k < 3; ++k)
        archive.require(
            row.cell[k] >= 0 && row.cell[k] < grid_.lattice.cells_along(grid_.lattice.levels, k),
            "ledgers");
      withdrawn_.push_back(row);
    }
  });
}

}  // namespace shardwave
