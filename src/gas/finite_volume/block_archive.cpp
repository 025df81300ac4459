#include "gas/finite_volume/block_archive.hpp"

namespace shardwave {
namespace {

/// A Reach is saved in halves, since a double holds 53 bits.
struct SavedBlock {
  double level;
  Point key;
  double fronts[2];
};

}  // namespace

void serialize_blocks(const Archive& archive, Hierarchy& grid, Regridder& regridder) {
  std::vector<SavedBlock> list;
  std::vector<std::int64_t> steps;
  for (const Level& level : grid.levels) {
    steps.push_back(level.steps);
    for (const Block& block : level.blocks()) {
      const Reach fronts = block.tally.fronts;
      list.push_back(
          {1.0 * block.level,
           converted<double>(block.key),
           {static_cast<double>(fronts & UINT32_MAX), static_cast<double>(fronts >> 32)}});
    }
  }
  archive.list("steps", steps);
  archive.require(steps.size() == grid.levels.size(), "steps");
  archive.list("blocks", {{"level"}, {"block", 3}, {"fronts", 2}}, list);
  if (!archive.reading()) {
    return archive.put_numbers("cells", block_columns(grid), [&](const auto& add) {
      std::vector<double> row;
      for (const Level& level : grid.levels) {
        for (const Block& block : level.own()) {
          row.clear();
          append_row(grid, block, row);
          add(row.data());
        }
      }
    });
  }
  for (std::size_t level = 0; level < steps.size(); ++level) {
    grid.levels[level].clear();
    grid.levels[level].steps = steps[level];
  }
  for (const SavedBlock& saved : list) {
    archive.require(saved.level >= 0 && saved.level <= grid.lattice.levels, "blocks");
    const auto level = static_cast<int>(saved.level);
    for (int k = 0; k < 3; ++k)
      archive.require(saved.key[k] >= 0 && saved.key[k] < grid.lattice.blocks_along(level, k),
                      "blocks");
    const auto key = converted<int>(saved.key);
    archive.require(grid.levels[level].find(key) == nullptr &&
                        (level == 0 || grid.levels[level - 1].find(halved(key)) != nullptr),
                    "blocks");
    regridder.add(level, key, 0).tally.fronts =
        static_cast<Reach>(saved.fronts[0]) | static_cast<Reach>(saved.fronts[1]) << 32;
  }
  for (Level& level : grid.levels) level.relist();
  divide_blocks(grid, regridder);
  const std::size_t width = row_width(block_columns(grid));
  archive.take_numbers("cells", block_columns(grid), [&](const std::vector<double>& rows) {
    for (std::size_t at = 0; at < rows.size(); at += width)
      archive.require(block_of_row(grid, &rows[at]) != nullptr, "cells");
    deliver_rows(grid, rows);
  });
}

}  // namespace shardwave
