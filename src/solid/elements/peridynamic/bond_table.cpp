#include "solid/elements/peridynamic/bond_table.hpp"

#include <algorithm>
#include <numeric>

#include "exec/loops.hpp"

namespace shardwave {
namespace {

/// A gathered slot takes about as long as this many runs.
constexpr int gather_cost = 3;
constexpr int absent = -1;

/// Each lane's neighbour, or `absent`.
struct DraftSlot {
  LaneNodes nodes;
  bool is_run = true;
};

DraftSlot empty_slot(bool is_run) {
  DraftSlot slot{{}, is_run};
  slot.nodes.fill(absent);
  return slot;
}

/// Merges the lanes' ascending lists into runs: bonds whose j − i is the same.
std::vector<DraftSlot> merge_into_runs(std::array<std::span<const int>, block_size> lists) {
  std::vector<DraftSlot> runs;
  for (;;) {
    int first = INT32_MAX;
    for (int lane = 0; lane < block_size; ++lane) {
      if (!lists[lane].empty()) first = std::min(first, lists[lane].front() - lane);
    }
    if (first == INT32_MAX) return runs;
    runs.push_back(empty_slot(true));
    for (int lane = 0; lane < block_size; ++lane) {
      if (lists[lane].empty() || lists[lane].front() != first + lane) continue;
      runs.back().nodes[lane] = first + lane;
      lists[lane] = lists[lane].subspan(1);
    }
  }
}

/// Packs the nearly empty runs into gathered slots, if that is quicker.
void gather_sparse_runs(std::vector<DraftSlot>& slots) {
  const auto is_sparse = [](const DraftSlot& slot) {
    return gather_cost * (block_size - std::ranges::count(slot.nodes, absent)) < block_size;
  };
  std::vector<DraftSlot> packed;
  std::array<std::size_t, block_size> used{};
  for (const DraftSlot& slot : slots) {
    if (!is_sparse(slot)) continue;
    for (int lane = 0; lane < block_size; ++lane) {
      if (slot.nodes[lane] == absent) continue;
      if (used[lane] == packed.size()) packed.push_back(empty_slot(false));
      packed[used[lane]++].nodes[lane] = slot.nodes[lane];
    }
  }
  if (gather_cost * std::ssize(packed) >= std::ranges::count_if(slots, is_sparse)) return;
  std::erase_if(slots, is_sparse);
  slots.insert(slots.end(), packed.begin(), packed.end());
}

/// Appends a block's slots, and calls placed(i, j, slot × block_size + lane) for each bond.
template <class Family, class Placed>
void append_block(const Family& family_of, int block, SlotList& list, const Placed& placed) {
  const int first = block * block_size;
  std::array<std::span<const int>, block_size> lists;
  for (int lane = 0; lane < block_size; ++lane) lists[lane] = family_of(first + lane);
  std::vector<DraftSlot> drafts = merge_into_runs(lists);
  gather_sparse_runs(drafts);
  for (DraftSlot& draft : drafts) {
    Slot slot = ~static_cast<int>(list.gathered.size());
    for (int lane = 0; lane < block_size; ++lane) {
      int& j = draft.nodes[lane];
      if (j == absent) {
        j = first + lane;
        continue;
      }
      if (draft.is_run) slot = j - lane;
      placed(first + lane, j, list.slots.size() * block_size + lane);
    }
    if (!draft.is_run) list.gathered.push_back(draft.nodes);
    list.slots.push_back(slot);
  }
  list.start.push_back(static_cast<int>(list.slots.size()));
}

/// Makes enough chunks to balance the threads, and few enough that their shadows cost little.
std::vector<Chunk> make_chunks(std::span<const NodeRange> ranges, int blocks) {
  const int size = std::clamp((blocks + 15) / 16, 24, 1024);
  std::vector<Chunk> chunks;
  for (int range = 0; range < std::ssize(ranges); ++range) {
    const int first = ranges[range].begin / block_size;
    const std::int64_t count = ranges[range].padded_end() / block_size - first;
    const std::int64_t parts = (count + size - 1) / size;
    for (std::int64_t part = 0; part < parts; ++part) {
      chunks.push_back({static_cast<int>(chunks.size()), range,
                        first + static_cast<int>(count * part / parts),
                        first + static_cast<int>(count * (part + 1) / parts)});
    }
  }
  return chunks;
}

std::vector<int> touched_blocks(const Chunk& chunk, const SlotList& pairs) {
  std::vector<int> blocks(chunk.end_block - chunk.first_block);
  std::iota(blocks.begin(), blocks.end(), chunk.first_block);
  for (int slot = pairs.start[chunk.first_block]; slot < pairs.start[chunk.end_block]; ++slot) {
    const int step = pairs.slots[slot] >= 0 ? block_size - 1 : 1;
    for (int lane = 0; lane < block_size; lane += step) {
      blocks.push_back(pairs.neighbor(slot, lane) / block_size);
    }
  }
  std::ranges::sort(blocks);
  return {blocks.begin(), std::unique(blocks.begin(), blocks.end())};
}

Shadows make_shadows(const SlotList& original, std::span<const Chunk> chunks) {
  std::vector<std::vector<int>> touched(chunks.size());
  parallel_for(std::ssize(touched),
               [&](int c) { touched[c] = touched_blocks(chunks[c], original); });
  std::vector<std::vector<int>> shadows_of(original.start.size() - 1);
  Shadows shadows{0, original, {}, {0}, {}};
  for (const Chunk& chunk : chunks) {
    const std::vector<int>& blocks = touched[chunk.index];
    const auto shadow_of = [&](int node) {
      const auto place = std::ranges::lower_bound(blocks, node / block_size) - blocks.begin();
      return shadows.nodes + static_cast<int>(place) * block_size + node % block_size;
    };
    shadows.own.push_back(shadow_of(chunk.first_block * block_size));
    SlotList& list = shadows.slots;
    for (int slot = list.start[chunk.first_block]; slot < list.start[chunk.end_block]; ++slot) {
      Slot& first = list.slots[slot];
      if (first >= 0) {
        first = shadow_of(first);
      } else {
        for (int& node : list.gathered[~first]) node = shadow_of(node);
      }
    }
    for (const int block : blocks) {
      shadows_of[block].push_back(shadows.nodes);
      shadows.nodes += block_size;
    }
  }
  for (const std::vector<int>& firsts : shadows_of) {
    shadows.firsts.insert(shadows.firsts.end(), firsts.begin(), firsts.end());
    shadows.start.push_back(static_cast<int>(shadows.firsts.size()));
  }
  return shadows;
}

}  // namespace

BondTable::BondTable(const FamilyLists& families, std::span<const NodeRange> ranges, int parts)
    : pair_count(std::ssize(families.neighbors) / 2) {
  const int blocks = static_cast<int>(families.start.size() - 1) / block_size;
  std::vector<std::uint32_t> pair_of_entry(families.neighbors.size());
  const auto entry = [&](int i, int j) {
    const std::span<const int> family = families.of(i);
    return families.start[i] + (std::ranges::lower_bound(family, j) - family.begin());
  };
  block_parts.assign(blocks, parts);
  for (int range = 0; range < std::ssize(ranges); ++range) {
    std::fill(block_parts.begin() + ranges[range].begin / block_size,
              block_parts.begin() + ranges[range].padded_end() / block_size, range % parts);
  }
  std::array<std::vector<int>, block_size> held;
  const auto held_by = [&](int i) -> std::span<const int> {
    std::vector<int>& list = held[i % block_size];
    list.clear();
    std::ranges::copy_if(families.of(i), std::back_inserter(list),
                         [&](int j) { return holds(i, j); });
    return list;
  };
  const auto family_of = [&](int i) { return families.of(i); };
  pairs.start = directed.start = {0};
  for (int block = 0; block < blocks; ++block) {
    append_block(held_by, block, pairs, [&](int i, int j, std::size_t pair) {
      pair_of_entry[entry(i, j)] = pair_of_entry[entry(j, i)] = pair;
    });
  }
  for (int block = 0; block < blocks; ++block) {
    append_block(family_of, block, directed, [&](int i, int j, std::size_t lane) {
      if (lane >= pair_of.size()) pair_of.resize(round_up(lane + 1, block_size), none);
      pair_of[lane] = pair_of_entry[entry(i, j)];
    });
  }
  pair_of.shrink_to_fit();
  chunks = make_chunks(ranges, blocks);
  pair_shadows = make_shadows(pairs, chunks);
  directed_shadows = make_shadows(directed, chunks);
}

std::uint32_t BondTable::find_pair(int i, int j) const {
  const int lane = i % block_size;
  for (int slot = directed.start[i / block_size]; slot < directed.start[i / block_size + 1];
       ++slot) {
    if (directed.neighbor(slot, lane) != j) continue;
    if (const std::uint32_t pair = pair_of[std::size_t{block_size} * slot + lane]; pair != none)
      return pair;
  }
  return none;
}

std::size_t BondTable::bytes() const {
  std::size_t words = pair_of.size() + pair_shadows.firsts.size() + directed_shadows.firsts.size();
  for (const SlotList* list : {&pairs, &directed, &pair_shadows.slots, &directed_shadows.slots}) {
    words += list->start.size() + list->slots.size() + block_size * list->gathered.size();
  }
  return words * sizeof(int);
}

}  // namespace shardwave
