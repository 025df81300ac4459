#include "gas/finite_volume/block_division.hpp"

#include "parallel/partition.hpp"

namespace shardwave {
namespace {

/// The work of a block and all the blocks within it. A finer level takes twice as many steps.
double work_of(const Hierarchy& grid, const Block& block) {
  double work = 1;
  for (int octant = 0; octant < 8; ++octant) {
    if (const Block* child = grid.child(block, octant)) work += 2 * work_of(grid, *child);
  }
  return work;
}

void choose_owners(Hierarchy& grid) {
  const IndexedView<Block> base = grid.levels[0].blocks();
  const Share share = even_share(std::ssize(base));
  std::vector<Point> places;
  std::vector<double> works;
  for (auto n = share.begin; n < share.end; ++n) {
    places.push_back(converted<double>(base[n].key));
    works.push_back(work_of(grid, base[n]));
  }
  if (rank_count() > 1 && !base.empty()) {
    const std::vector<int> owners = concatenate_ranks(divide_points(places, works));
    for (std::size_t n = 0; n < base.size(); ++n) base[n].owner = owners[n];
  }
  for (Level& level : grid.levels) {
    for (Block& block : level.blocks()) {
      if (const Block* parent = grid.parent(block)) block.owner = parent->owner;
    }
    level.relist();
  }
}

}  // namespace

Columns block_columns(const Hierarchy& grid) {
  Columns columns{{"level"}, {"block", 3}, {"state", grid.fields * grid.lattice.cells}};
  if (grid.records_exposure)
    columns.push_back({"exposure", exposure_row::count * grid.lattice.cells});
  return columns;
}

void append_row(const Hierarchy& grid, const Block& block, std::vector<double>& rows) {
  const int cells = grid.lattice.cells;
  rows.insert(rows.end(),
              {1.0 * block.level, 1.0 * block.key[0], 1.0 * block.key[1], 1.0 * block.key[2]});
  grid.with_number([&](auto number) {
    for (int place = 0; place < grid.fields; ++place) {
      const auto* field = numbers_at<decltype(number)>(grid.state(block)) +
                          field_in_row(place, grid.lattice.dimension) * cells;
      rows.insert(rows.end(), field, field + cells);
    }
  });
  if (const float* exposure = grid.exposure(block))
    rows.insert(rows.end(), exposure, exposure + exposure_row::count * cells);
}

Block* block_of_row(const Hierarchy& grid, const double* row) {
  if (!(row[0] >= 0 && row[0] <= grid.lattice.levels)) return nullptr;
  const auto key =
      make_vec<3>([&](int k) { return abs(row[k + 1]) < 1e9 ? static_cast<int>(row[k + 1]) : -1; });
  return grid.levels[static_cast<int>(row[0])].find(key);
}

void deliver_rows(Hierarchy& grid, const std::vector<double>& rows) {
  const std::size_t width = row_width(block_columns(grid));
  std::vector<std::vector<double>> outgoing(rank_count());
  for (std::size_t at = 0; at < rows.size(); at += width) {
    std::vector<double>& list = outgoing[block_of_row(grid, &rows[at])->owner];
    list.insert(list.end(), &rows[at], &rows[at] + width);
  }
  const std::vector<double> own = exchange_items(outgoing);
  for (std::size_t at = 0; at < own.size(); at += width) {
    const Block& block = *block_of_row(grid, &own[at]);
    const int cells = grid.lattice.cells;
    const double* next = &own[at + 4];
    grid.with_number([&](auto number) {
      for (int place = 0; place < grid.fields; ++place, next += cells) {
        std::copy_n(next, cells,
                    numbers_at<decltype(number)>(grid.state(block)) +
                        field_in_row(place, grid.lattice.dimension) * cells);
      }
    });
    if (float* exposure = grid.exposure(block))
      std::copy_n(next, exposure_row::count * cells, exposure);
  }
}

double block_imbalance(const Hierarchy& grid) {
  std::vector<double> works(rank_count());
  double total = 0;
  for (const Block& block : grid.levels[0].blocks()) {
    const double work = work_of(grid, block);
    works[block.owner] += work;
    total += work;
  }
  return total > 0 ? std::ranges::max(works) * rank_count() / total : 1;
}

void divide_blocks(Hierarchy& grid, const Regridder& regridder) {
  choose_owners(grid);
  std::vector<double> rows;
  for (int index = 0; index < std::ssize(grid.levels); ++index) {
    Level& level = grid.levels[index];
    std::vector<BlockId> arrivals;
    for (Block& block : level.blocks()) {
      const bool is_own = block.owner == rank_index();
      if (is_own && block.row < 0) arrivals.push_back(block.id);
      if (is_own || block.row < 0) continue;
      append_row(grid, block, rows);
      level.release(block);
    }
    level.compact_cuts();
    regridder.allocate(index, arrivals);
  }
  deliver_rows(grid, rows);
}

}  // namespace shardwave
