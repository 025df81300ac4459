/// The bonds, arranged for vector kernels.
///
/// A slot gives each node of a block one neighbour. Mostly these are consecutive nodes too (a run),
/// and one vector load fetches them; what fits no run goes into gathered slots. Each pair has one
/// lane in the pair slots, where its stress lives, and two in the directed slots.
///
/// A pair adds force to both its nodes. To avoid data races, blocks are grouped in chunks, and each
/// chunk adds into its own buffer (a shadow) for each block that it touches. A block then sums its
/// shadows in a fixed order.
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
  /// The same list of slots, with indices into the shadows in place of nodes.
  SlotList slots;
  /// For each chunk, the shadow of its own first node.
  std::vector<int> own;
  /// For each block, the first nodes of its shadows.
  std::vector<int> start;
  std::vector<int> firsts;

  int first_of(int node) const { return firsts[start[node / block_size]] + node % block_size; }
};

struct BondTable {
  /// Marks a lane with no bond in `pair_of`.
  static constexpr std::uint32_t none = UINT32_MAX;

  BondTable() = default;
  /// `ranges` starts with the `parts` ranges of this rank's nodes. As many ghost ranges may follow.
  BondTable(const FamilyLists& families, std::span<const NodeRange> ranges, int parts);

  /// Whether the pair is stored among the slots of i, and so takes i's law. The earlier part has
  /// it.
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

  /// The index of the pair of i and j, or `none` if they are not bonded.
  std::uint32_t find_pair(int i, int j) const;

  std::size_t bytes() const;

  std::int64_t pair_count = 0;
  SlotList pairs;
  SlotList directed;
  /// The pair of each lane of each directed slot.
  std::vector<std::uint32_t> pair_of;

  /// The part of each block. Mirror images count as a part after all others.
  std::vector<int> block_parts;
  std::vector<Chunk> chunks;
  Shadows pair_shadows;
  Shadows directed_shadows;
};

}  // namespace shardwave
