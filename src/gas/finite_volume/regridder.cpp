#include "gas/finite_volume/regridder.hpp"

#include "exec/loops.hpp"
#include "gas/finite_volume/level_transfer.hpp"
#include "model/available_memory.hpp"

namespace shardwave {
namespace {

/// Fronts are refined until the blocks take this share of their memory. The rest is kept for the
/// blocks that a run cannot do without.
constexpr double memory_for_fronts = 0.7;

/// The bytes that the blocks of all ranks may take. The rest is for the program, its stacks and
/// frames.
double memory_for_blocks() {
  const double all = min_over_ranks(available_memory(ranks_on_machine()));
  return rank_count() * 0.85 * (all - min(6e8, all / 2));
}

Reach whole_reach(int dimension) { return dimension == 2 ? 0xFFFF : ~Reach{0}; }

}  // namespace

Regridder::Regridder(Hierarchy& grid, const ObstacleWalls& walls, const BoundaryGhosts& boundaries)
    : grid_(grid),
      walls_(walls),
      boundaries_(boundaries),
      pinned_(grid.levels.size()),
      followed_(grid.levels.size()),
      memory_(memory_for_blocks()) {
  const BlockLattice& lattice = grid.lattice;
  if (lattice.levels > 0 && !walls.obstacles.empty()) {
    for (const Index3& key :
         lattice.blocks_where(lattice.levels, [&](const Box& box) { return walls.near(box); }))
      pin(pinned_, lattice.levels, key, true);
  }
  if (lattice.fixed_levels == 0) return;
  const auto in_fine_box = [&](const Box& box) {
    return boxes_overlap(box, grid.spec.refine->box);
  };
  for (const Index3& key : lattice.blocks_where(lattice.fixed_levels, in_fine_box))
    pin(pinned_, lattice.fixed_levels, key, false);
}

void Regridder::pin(Pins& pins, int level, const Index3& key, bool near_walls) const {
  const auto [entry, is_new] = pins[level].try_emplace(code_of(key), false);
  if (level == 0 || (!is_new && (entry->second || !near_walls))) return;
  entry->second = near_walls;
  pin(pins, level - 1, halved(key), near_walls);
  for (int face = 0; face < 2 * grid_.lattice.dimension; ++face) {
    if (const auto beside = grid_.lattice.neighbor(level, key, face / 2, face % 2))
      pin(pins, level - 1, halved(*beside), false);
  }
}

bool Regridder::is_near_walls(int level, const Index3& key) const {
  return std::ranges::any_of(std::array{&pinned_, &followed_}, [&](const Pins* pins) {
    const auto entry = (*pins)[level].find(code_of(key));
    return entry != (*pins)[level].end() && entry->second;
  });
}

void Regridder::follow(std::vector<BlockCode> finest, std::vector<BlockCode> base) {
  if (finest == followed_finest_ && base == followed_base_) return;
  followed_finest_ = std::move(finest);
  followed_base_ = std::move(base);
  followed_ = Pins(grid_.levels.size());
  for (const BlockCode code : followed_finest_)
    pin(followed_, grid_.lattice.levels, key_of(code), true);
  for (const BlockCode code : followed_base_) pin(followed_, 0, key_of(code), false);
  for (const Level& level : grid_.levels) {
    for (Block& block : level.blocks()) block.near_walls = is_near_walls(block.level, block.key);
  }
}

double Regridder::bytes_per_block(const BlockLattice& lattice, std::size_t state_bytes,
                                  bool exposure) {
  // The factor allows for ghost planes, and on several levels for flux registers, walls and earlier
  // states.
  const double copies = lattice.levels > 0 ? 2 : 1.15;
  return sizeof(Block) + copies * static_cast<double>(state_bytes) +
         (exposure ? sizeof(float) * exposure_row::count * lattice.cells : 0);
}

double Regridder::share_of_memory(std::int64_t more_blocks) const {
  return static_cast<double>(grid_.count_blocks() + more_blocks) *
         bytes_per_block(grid_.lattice, grid_.state_bytes(), grid_.records_exposure) / memory_;
}

Block& Regridder::add(int level, const Index3& key, int owner) {
  Block& block = grid_.add(level, key, owner);
  block.pinned = is_pinned(level, key);
  block.near_walls = is_near_walls(level, key);
  if (level < grid_.lattice.levels && !pinned_[level + 1].empty())
    block.unpinned = whole_reach(grid_.lattice.dimension);
  return block;
}

void Regridder::allocate(int level, std::span<const BlockId> ids) const {
  const IndexedView<Block> blocks = grid_.levels[level].blocks(ids);
  // This loop is serial, because a loop over threads must not throw, as running out of memory does.
  for (Block& block : blocks) {
    grid_.allocate(block);
    boundaries_.prepare(block);
  }
  if (level < grid_.lattice.levels || walls_.obstacles.empty()) return;
  std::vector<std::array<std::vector<Cut>, 3>> cuts(blocks.size());
  parallel_for_uneven(std::ssize(blocks),
                      [&](std::int64_t n) { cuts[n] = walls_.find_cuts(blocks[n]); });
  for (std::size_t n = 0; n < blocks.size(); ++n) {
    for (int axis = 0; axis < 3; ++axis)
      grid_.levels[level].set_cuts(blocks[n], axis, cuts[n][axis]);
  }
}

void Regridder::add_base_blocks(const std::vector<Index3>& keys) {
  std::vector<BlockId> made;
  for (std::int64_t n = 0; n < std::ssize(keys); ++n) {
    if (grid_.levels[0].find(keys[n]) != nullptr) continue;
    const Block& block = add(0, keys[n], even_owner(std::ssize(keys), n));
    if (block.owner == rank_index()) made.push_back(block.id);
  }
  grid_.levels[0].relist();
  allocate(0, made);
}

bool Regridder::grow_base(std::vector<BlockId>& made) {
  Level& base = grid_.levels[0];
  made.clear();
  bool grown = false;
  for (const BlockId id : base.blocks().indices) {
    // Adding a block moves the table, so this reference must not be used after that.
    Block& block = base.table[id];
    const Index3 key = block.key;
    const int owner = block.owner;
    const Reach reach = block.tally.disturbed & block.unmade;
    block.unmade &= ~reach;
    for_each_reached(grid_.lattice, 0, key, reach, [&](const Index3& child) {
      if (base.find(halved(child)) != nullptr) return;
      const Block& added = add(0, halved(child), owner);
      if (owner == rank_index()) made.push_back(added.id);
      grown = true;
    });
  }
  for (const auto& [code, near_walls] : followed_[0]) {
    if (base.find(key_of(code)) != nullptr) continue;
    Block& added = add(0, key_of(code), 0);
    for (int face = 0; face < most_faces; ++face) {
      if (const Block* other = grid_.next(added, face / 2, face % 2)) added.owner = other->owner;
    }
    if (added.owner == rank_index()) made.push_back(added.id);
    grown = true;
  }
  if (grown) base.relist();
  allocate(0, made);
  return grown;
}

bool Regridder::is_nested(int level, const Index3& key) const {
  for (int face = 0; face < 2 * grid_.lattice.dimension && level > 1; ++face) {
    const auto beside = grid_.lattice.neighbor(level, key, face / 2, face % 2);
    // A pinned block that is not there yet stands for still gas.
    if (beside && grid_.levels[level - 1].find(halved(*beside)) == nullptr &&
        !is_pinned(level - 1, halved(*beside)))
      return false;
  }
  return true;
}

bool Regridder::holds_up_finer(const Block& block) const {
  for (int face = 0; face < 2 * grid_.lattice.dimension; ++face) {
    const int axis = face / 2;
    const Block* other = grid_.next(block, axis, face % 2);
    for (int octant = 0; other != nullptr && octant < 8; ++octant) {
      const bool adjoins =
          (octant >> axis & 1) != face % 2 || other->size[axis] <= grid_.lattice.side / 2;
      if (adjoins && other->children[octant] != no_block) return true;
    }
  }
  return block.has_children();
}

std::vector<BlockCode> Regridder::wanted_children(int level) {
  std::vector<BlockCode> wanted;
  for (Block& block : grid_.levels[level].blocks()) {
    for_each_reached(grid_.lattice, level, block.key, block.tally.fronts,
                     [&](const Index3& key) { wanted.push_back(code_of(key)); });
    for (Reach left = block.tally.disturbed & block.unpinned; left != 0; left &= left - 1) {
      const Reach bit = left & ~(left - 1);
      bool done = true;
      for_each_reached(grid_.lattice, level, block.key, bit, [&](const Index3& key) {
        if (!is_pinned(level + 1, key) || grid_.levels[level + 1].find(key) != nullptr) return;
        wanted.push_back(code_of(key));
        done = false;
      });
      if (done) block.unpinned &= ~bit;
    }
  }
  for (const auto& [code, near_walls] : followed_[level + 1]) wanted.push_back(code);
  std::ranges::sort(wanted);
  wanted.erase(std::unique(wanted.begin(), wanted.end()), wanted.end());
  return wanted;
}

bool Regridder::adapt(int level, std::vector<BlockId>& made) {
  const Level& coarser = grid_.levels[level];
  Level& finer = grid_.levels[level + 1];
  const std::vector<BlockCode> wanted = wanted_children(level);
  std::vector<BlockId> spent;
  for (Block& block : finer.blocks()) {
    if (!block.pinned && block.walls < 0 &&
        !std::ranges::binary_search(wanted, code_of(block.key)) && !holds_up_finer(block))
      spent.push_back(block.id);
  }
  parallel_for(std::ssize(spent), [&](std::int64_t n) {
    restrict_exposure(grid_, coarser, finer, finer.table[spent[n]]);
  });
  for (Block& block : finer.blocks(spent)) grid_.remove(block);

  made.clear();
  std::int64_t added = 0;
  for (const BlockCode code : wanted) {
    const Index3 key = key_of(code);
    if (finer.find(key) != nullptr) continue;
    const Block* parent = coarser.find(halved(key));
    if (parent == nullptr || !is_nested(level + 1, key)) continue;
    if (!is_pinned(level + 1, key) && !followed_[level + 1].contains(code) &&
        share_of_memory(added - std::ssize(spent)) > memory_for_fronts) {
      ++refused;
      refused_places.add(grid_.lattice.bounds(level + 1, grid_.lattice.cells_of(level + 1, key)));
      continue;
    }
    const Block& block = add(level + 1, key, parent->owner);
    if (block.owner == rank_index()) made.push_back(block.id);
    ++added;
  }
  if (added == 0 && spent.empty()) return false;
  finer.relist();
  allocate(level + 1, made);
  parallel_for(std::ssize(made),
               [&](std::int64_t n) { prolong(grid_, coarser, finer, finer.table[made[n]]); });
  return true;
}

}  // namespace shardwave
