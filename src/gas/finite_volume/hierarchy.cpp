#include "gas/finite_volume/hierarchy.hpp"

namespace shardwave {
namespace {

bool has_cut(const BlockLattice& lattice, std::span<const Cut> cuts, const Index3& cell, int axis,
             int end) {
  const int face = cell[axis] % lattice.side + end;
  const int lane = lattice.lane_of(axis, cell);
  return std::ranges::any_of(cuts,
                             [&](const Cut& cut) { return cut.face == face && cut.lane == lane; });
}

}  // namespace

Hierarchy::Hierarchy(const GasSpec& gas_spec, int dimension)
    : BlockFormat(gas_spec, dimension),
      spec(gas_spec),
      kernels(dispatch<BlockKernels>(
          [&](auto isa) { return make_block_kernels<isa()>(dimension, single, hot); })) {
  for (int level = 0; level <= lattice.levels; ++level) levels.emplace_back(*this);
}

Block* Hierarchy::block_at(int level, Index3& cell) const {
  for (; level >= 0; --level, cell = halved(cell)) {
    Block* block = levels[level].find(make_vec<3>([&](int k) { return cell[k] / lattice.side; }));
    if (block != nullptr) return block;
  }
  return nullptr;
}

bool Hierarchy::obstacle_shuts(const Block& block, const Index3& cell, int axis, int end) const {
  return has_cut(lattice, levels[block.level].cuts(block, axis), cell, axis, end);
}

bool Hierarchy::wall_shuts(const Block& block, const Index3& cell, int axis, int end) const {
  return obstacle_shuts(block, cell, axis, end) ||
         has_cut(lattice, body_walls.cuts_of(block, axis), cell, axis, end);
}

Block& Hierarchy::add(int level, const Index3& key, int owner) {
  Block& block = levels[level].insert(key);
  const IndexBox<3> cells = lattice.cells_of(level, key);
  block.level = level;
  block.size = cells.end - cells.begin;
  block.owner = owner;
  if (level > 0) {
    Block& coarser = *levels[level - 1].find(halved(key));
    block.parent = coarser.id;
    coarser.children[octant_of(key)] = block.id;
  }
  for (int axis = 0; axis < lattice.dimension; ++axis) {
    for (int end = 0; end < 2; ++end) {
      const std::optional<Index3> beside = lattice.neighbor(level, key, axis, end);
      Block* other = beside ? levels[level].find(*beside) : nullptr;
      if (other == nullptr) continue;
      block.next[axis][end] = other->id;
      other->next[axis][1 - end] = block.id;
    }
  }
  return block;
}

void Hierarchy::remove(Block& block) {
  for (int axis = 0; axis < lattice.dimension; ++axis) {
    for (int end = 0; end < 2; ++end) {
      if (Block* other = next(block, axis, end)) other->next[axis][1 - end] = no_block;
    }
  }
  if (Block* coarser = parent(block)) coarser->children[octant_of(block.key)] = no_block;
  levels[block.level].erase(block);
}

void Hierarchy::allocate(Block& block) {
  levels[block.level].allocate(block);
  fill_with_ambient(state(block), lattice.cells, lattice.cells);
  if (records_exposure) clear_exposure(block);
}

void Hierarchy::start_exposure() {
  records_exposure = true;
  for (Level& level : levels) {
    level.add_exposures();
    for (const Block& block : level.own()) clear_exposure(block);
  }
}

void Hierarchy::clear_exposure(const Block& block) const {
  const auto pressure = static_cast<float>(sample_of(ambient).pressure);
  for (int row = 0; row < exposure_row::count; ++row) {
    std::fill_n(exposure(block) + row * lattice.cells, lattice.cells,
                row == exposure_row::ambient_pressure ? pressure : 0);
  }
}

void Hierarchy::share_tallies(int level) {
  if (rank_count() == 1) return;
  std::vector<Tally> own;
  own.reserve(levels[level].own().size());
  for (const Block& block : levels[level].own()) own.push_back(block.tally);
  std::vector<Tally> all;
  std::vector<std::int64_t> next = deliver(std::vector(rank_count(), own), all);
  for (Block& block : levels[level].blocks()) block.tally = all[next[block.owner]++];
}

std::int64_t Hierarchy::count_blocks() const {
  std::int64_t count = 0;
  for (const Level& level : levels) count += std::ssize(level.blocks());
  return count;
}

}  // namespace shardwave
