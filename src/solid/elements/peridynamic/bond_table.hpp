/// The bonds, arranged for vector kernels.
///
/// A slot gives each node of a block one neighbour. Mostly these are consecutive nodes too (a run),
/// and one vector load fetches them; what fits no run goes into gathered slots. Each pair has one
/// lane in the pair slots, where its stress lives, and two in the directed slots.
///
/// A pair adds to both its nodes. So that threads never meet, blocks are grouped in chunks, and a
/// chunk adds into its own shadow of each block it touches; a block then sums its shadows in order.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "solid/elements/peridynamic/families.hpp"

namespace shardwave {

/// A run's first node, or the bitwise complement of a row in a table of gathered nodes.
using Slot = int;
using LaneNodes = std::array<int, block_size>;

/// Where the neighbours of each block are.
struct SlotList {
  std::vector<int> start;
  std::vector<Slot> slots;
  std::vector<LaneNodes> gathered;

  int neighbor(int slot, int lane) const {
    return slots[slot] >= 0 ? slots[slot] + lane : gathered[~slots[slot]][lane];
  }
};

/// Consecutive blocks of one body.
struct Chunk {
  int index = 0;
  int range = 0;
  int first_block = 0;
  int end_block = 0;
};

/// Each chunk's copies of the blocks that one list of slots reaches from it.
struct Shadows {
  int nodes = 0;
  /// The list again, with shadow nodes in place of nodes.
  SlotList slots;
  /// For each chunk, the shadow of its own first node.
  std::vector<int> own;
  /// For each block, the first nodes of its shadows.
  std::vector<int> start;
  std::vector<int> firsts;

  int first_of(int node) const { return firsts[start[node / block_size]] + node % block_size; }
};

struct BondTable {
  /// In `pair_of`, a lane with no bond.
  static constexpr std::uint32_t none = UINT32_MAX;

  BondTable() = default;
  /// `ranges` has the `parts` ranges of this rank's nodes, and may have as many of ghosts.
  BondTable(const FamilyLists& families, std::span<const NodeRange> ranges, int parts);

  /// Whether the pair lies among the slots of i, and so takes its law: that of the earlier part.
  bool holds(int i, int j) const {
    const int own = block_parts[i / block_size];
    const int other = block_parts[j / block_size];
    return own != other ? own < other : i < j;
  }

  /// Calls visit(j, pair) for each bond of node i; `pair` is slot × block_size + lane.
  template <class Visit>
  void for_each_bond(int i, const Visit& visit) const {
    const int block = i / block_size;
    const int lane = i % block_size;
    for (int slot = directed.start[block]; slot < directed.start[block + 1]; ++slot) {
      const std::uint32_t pair = pair_of[std::size_t{block_size} * slot + lane];
      if (pair != none) visit(directed.neighbor(slot, lane), pair);
    }
  }

  /// `none` if they are not bonded.
  std::uint32_t find_pair(int i, int j) const;

  std::size_t bytes() const;

  std::int64_t pair_count = 0;
  SlotList pairs;
  SlotList directed;
  /// For each lane of each directed slot.
  std::vector<std::uint32_t> pair_of;

  /// Images come after every part.
  std::vector<int> block_parts;
  std::vector<Chunk> chunks;
  Shadows pair_shadows;
  Shadows directed_shadows;
};

}  // namespace shardwave
