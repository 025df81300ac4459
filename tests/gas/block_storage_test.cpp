/// The pools that hold the blocks of a level.
#include "gas/finite_volume/hierarchy.hpp"
#include "gas/gas_cases.hpp"

namespace shardwave {
namespace {

TEST(PoolArray, KeepsItsEntriesOnACacheLineAsItGrows) {
  PoolArray<int> array;
  std::size_t filled_to = 0;
  for (std::size_t count = 1; count < 1 << 20; count = 3 * count + 1) {
    int* entries = array.reserve(count);
    EXPECT_EQ(reinterpret_cast<std::uintptr_t>(entries) % 64, 0);
    for (std::size_t n = 0; n < filled_to; ++n) ASSERT_EQ(entries[n], static_cast<int>(n));
    for (; filled_to < count; ++filled_to) entries[filled_to] = static_cast<int>(filled_to);
  }
}

Hierarchy row_of_blocks(int dimension, Precision precision) {
  GasSpec spec = unit_gas({1, 1, 1}, {64 * block_side(dimension), 1, 1});
  spec.precision = precision;
  return {spec, dimension};
}

TEST(BlockStorage, TheGasOfEachBlockSurvivesTheGrowthOfItsLevel) {
  for (const int dimension : {2, 3}) {
    for (const Precision precision : {Precision::float32, Precision::float64}) {
      Hierarchy grid = row_of_blocks(dimension, precision);
      const auto gas_of = [&](int x) {
        return cell_state(1 + x, {2, 3, dimension == 3 ? 4.0 : 0}, 50);
      };
      for (int x = 0; x < 64; ++x) {
        Block& block = grid.add(0, {x, 0, 0}, 0);
        grid.allocate(block);
        grid.write(block, 5, gas_of(x));
      }
      grid.levels[0].relist();
      int x = 0;
      for (const Block* block = &grid.levels[0].own()[0]; block != nullptr;
           block = grid.next(*block, 0, 1), ++x) {
        EXPECT_TRUE(grid.read(*block, 5) == gas_of(x));
        EXPECT_TRUE(grid.read(*block, 6) == grid.ambient);
      }
      EXPECT_EQ(x, 64);
    }
  }
}

TEST(BlockStorage, ANewBlockTakesTheRowsOfARemovedOne) {
  Hierarchy grid = row_of_blocks(3, Precision::float64);
  const Level& level = grid.levels[0];
  for (int x = 0; x < 3; ++x) grid.allocate(grid.add(0, {x, 0, 0}, 0));
  const Block removed = *level.find({1, 0, 0});
  grid.write(removed, 0, cell_state(7, {}, 9));
  grid.remove(*level.find({1, 0, 0}));
  EXPECT_EQ(level.find({1, 0, 0}), nullptr);
  EXPECT_EQ(grid.next(*level.find({0, 0, 0}), 0, 1), nullptr);

  Block& added = grid.add(0, {9, 0, 0}, 0);
  grid.allocate(added);
  EXPECT_EQ(added.id, removed.id);
  EXPECT_EQ(added.row, removed.row);
  EXPECT_EQ(grid.next(added, 0, 0), nullptr);
  EXPECT_TRUE(grid.read(added, 0) == grid.ambient);
}

}  // namespace
}  // namespace shardwave
