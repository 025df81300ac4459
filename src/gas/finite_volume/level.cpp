#include "gas/finite_volume/level.hpp"

#include "exec/loops.hpp"
#include "parallel/ranks.hpp"

namespace shardwave {

Level::Level(const BlockFormat& format) {
  state_bytes = format.state_bytes();
  exposure_length = std::size_t{exposure_row::count} * format.lattice.cells;
  outside_length = format.lattice.plane;
}

Block& Level::insert(const Index3& key) {
  const BlockId id = table_rows_.take();
  table = table_.reserve(table_rows_.rows());
  ids_[code_of(key)] = id;
  Block& added = table[id] = Block{};
  added.id = id;
  added.key = key;
  return added;
}

void Level::erase(Block& block) {
  release(block);
  ids_.erase(code_of(block.key));
  table_rows_.give_back(block.id);
}

void Level::clear() {
  ids_.clear();
  table_rows_ = gas_rows_ = outside_rows_ = {};
  cuts_.clear();
}

void Level::relist() {
  std::vector<std::pair<BlockCode, BlockId>> sorted(ids_.begin(), ids_.end());
  std::ranges::sort(sorted);
  all_.clear();
  own_.clear();
  const int rank = rank_index();
  for (const auto& [code, id] : sorted) {
    all_.push_back(id);
    if (table[id].owner == rank) own_.push_back(id);
  }
  ++revision;
}

void Level::allocate(Block& block) {
  block.row = gas_rows_.take();
  states = states_.reserve(gas_rows_.rows() * state_bytes);
  if (has_exposures_) add_exposures();
}

void Level::allocate_outside(Block& block, int axis, int end_of_axis) {
  block.outside[axis][end_of_axis] = outside_rows_.take();
  outside_states = outside_states_.reserve(outside_rows_.rows() * outside_length);
}

void Level::release(Block& block) {
  if (block.row >= 0) gas_rows_.give_back(std::exchange(block.row, -1));
  for (auto& ends : block.outside.entry) {
    for (int& row : ends.entry) {
      if (row >= 0) outside_rows_.give_back(std::exchange(row, -1));
    }
  }
  block.obstacle_cuts = {};
}

void Level::add_exposures() {
  has_exposures_ = true;
  exposures = exposures_.reserve(gas_rows_.rows() * exposure_length);
}

void Level::remember_states() {
  earlier_states = earlier_states_.reserve(gas_rows_.rows() * state_bytes);
  const IndexedView<Block> list = own();
  parallel_for(std::ssize(list), [&](std::int64_t n) {
    std::memcpy(earlier_state(list[n]), state(list[n]), state_bytes);
  });
}

void Level::set_cuts(Block& block, int axis, std::span<const Cut> list) {
  block.obstacle_cuts[axis] = append_list(cuts_, list);
  obstacle_cuts = cuts_.data();
}

void Level::compact_cuts() {
  const std::vector<Cut> earlier = std::exchange(cuts_, {});
  for (Block& kept : own()) {
    for (int axis = 0; axis < 3; ++axis)
      set_cuts(kept, axis, kept.obstacle_cuts[axis].of(earlier.data()));
  }
}

}  // namespace shardwave
