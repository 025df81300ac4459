#include "gas/finite_volume/moving_walls/cut_cell_buffers.hpp"

#include <utility>

#include "gas/finite_volume/moving_walls/solid_copies.hpp"

namespace shardwave {
namespace {

/// A nearby cell that stays on its side of the wall, and so can give gas to a swept cell or take
/// it.
struct Anchor {
  Index3 cell{};
  CellState state{};
  double weight = 0;
};

/// A cell that leaves its side of a wall, or arrives on a new one.
struct SweptCell {
  const Block* block;
  Index3 cell;
  /// The weight of the neighbour beyond each face, which is 0 if the link to it is shut.
  std::array<double, most_faces> weights{};
  double excess = 0;
  /// The anchors' weights add up to 1.
  std::vector<Anchor> anchors{};
};

using SweptCells = std::map<BlockCode, SweptCell>;

/// Most of a swept cell's room goes to, or comes from, the cells that lie straight out from the
/// wall.
SweptCell swept_cell(const Hierarchy& grid, const Block& block, const WallView& layout,
                     const WallBlock* walls, const Index3& cell) {
  constexpr double least_weight = 0.01;
  const BlockLattice& lattice = grid.lattice;
  SweptCell swept{&block, cell};
  std::fill_n(swept.weights.begin(), 2 * lattice.dimension, least_weight);
  const int place = walls == nullptr ? -1 : walls->first_place + lattice.place(cell);
  if (place >= 0 && layout.cell_at[place] >= 0) {
    const WallCell& own = layout.cells[layout.cell_at[place]];
    swept.excess = own.excess;
    for (const WallSide& side : layout.sides_of(own))
      swept.weights[2 * side.axis + (side.way > 0 ? 0 : 1)] += square(side.normal[side.axis]);
  }
  for (int face = 0; face < 2 * lattice.dimension; ++face) {
    if ((place >= 0 && has_face(layout.marks[place], face)) ||
        grid.obstacle_shuts(block, cell, face / 2, face % 2))
      swept.weights[face] = 0;
  }
  return swept;
}

/// Collective. A neighbour that is swept too passes on its own anchor, one round later.
void find_anchors(const Hierarchy& grid, SweptCells& cells) {
  constexpr int most_rounds = 4;
  const BlockLattice& lattice = grid.lattice;
  for (int round = 0; round < most_rounds; ++round) {
    std::vector<std::vector<Index3>> asked(rank_count());
    std::vector<std::vector<std::pair<SweptCell*, double>>> askers(rank_count());
    bool any = false;
    for (auto& [code, swept] : cells) {
      for (int face = 0; face < most_faces && swept.anchors.empty(); ++face) {
        if (swept.weights[face] == 0) continue;
        Index3 other = shifted(swept.cell, face / 2, face % 2 * 2 - 1);
        const auto image = lattice.image(lattice.levels, face / 2, other[face / 2]);
        other[face / 2] = image.index;
        const int owner = owner_of_cell(grid, other);
        if (image.mirrored || image.beyond >= 0 || owner < 0) continue;
        asked[owner].push_back(other);
        askers[owner].emplace_back(&swept, swept.weights[face]);
        any = true;
      }
    }
    if (!on_any_rank(any)) break;
    std::vector<std::vector<Anchor>> answers;
    for (const std::vector<Index3>& list : send_to_ranks(asked)) {
      answers.emplace_back();
      for (const Index3& cell : list) {
        Anchor& answer = answers.back().emplace_back();
        if (const auto found = cells.find(code_of(cell)); found == cells.end()) {
          Index3 index = cell;
          const Block* block = grid.block_at(lattice.levels, index);
          answer = {cell, grid.read(*block, lattice.place(index)), 1};
        } else if (!found->second.anchors.empty()) {
          answer = std::ranges::max(found->second.anchors, {}, &Anchor::weight);
        }
      }
    }
    answers = send_to_ranks(answers);
    for (int rank = 0; rank < rank_count(); ++rank) {
      for (std::size_t n = 0; n < answers[rank].size(); ++n) {
        const auto [swept, weight] = askers[rank][n];
        if (answers[rank][n].weight > 0)
          swept->anchors.emplace_back(answers[rank][n]).weight = weight;
      }
    }
  }
  for (auto& [code, swept] : cells) {
    double sum = 0;
    for (const Anchor& anchor : swept.anchors) sum += anchor.weight;
    for (Anchor& anchor : swept.anchors) anchor.weight /= sum;
  }
}

CellState take_buffer(Hierarchy& grid, const Index3& cell) {
  const CellState held = std::exchange(buffer_at(grid, cell), {});
  grid.body_walls.orphans.erase(code_of(cell));
  return held;
}

/// Returns null if the cell is beside no wall, or is another rank's.
WallCell* wall_cell_at(const Hierarchy& grid, const Index3& cell) {
  const Block* block =
      grid.levels.back().find(make_vec<3>([&](int k) { return cell[k] / grid.lattice.side; }));
  return block == nullptr ? nullptr : grid.body_walls.cell(*block, grid.lattice.place(cell));
}

/// Returns null if the layout has no block with that key.
const WallBlock* find_walls(const WallView& layout, const Index3& key) {
  const auto found = std::ranges::lower_bound(
      layout.blocks, code_of(key), {}, [](const WallBlock& own) { return code_of(own.key); });
  return found != layout.blocks.end() && found->key == key ? &*found : nullptr;
}

}  // namespace

CellState& buffer_at(Hierarchy& grid, const Index3& cell) {
  WallCell* own = wall_cell_at(grid, cell);
  return own != nullptr ? own->buffer : grid.body_walls.orphans[code_of(cell)];
}

void add_to_buffers(Hierarchy& grid, const std::vector<BufferEntry>& entries) {
  const auto owner = [&](const BufferEntry& entry) {
    return std::max(owner_of_cell(grid, converted<int>(entry.cell)), 0);
  };
  for (const BufferEntry& entry : route(entries, owner)) {
    const Index3 cell = converted<int>(entry.cell);
    buffer_at(grid, cell) += entry.gas;
    if (WallCell* own = wall_cell_at(grid, cell)) own->excess += entry.excess;
  }
}

UnplacedGas follow_swept_cells(Hierarchy& grid, const WallLayout& earlier) {
  const BlockLattice& lattice = grid.lattice;
  const WallView& layout = grid.body_walls;
  for (const WallCell& cell : earlier.cells) buffer_at(grid, cell.index) += cell.buffer;
  for (const auto& [code, gas] : earlier.orphans) buffer_at(grid, key_of(code)) += gas;

  SweptCells leaving;
  SweptCells coming;
  for (const WallBlock& walls : layout.blocks) {
    const Block& block = grid.levels.back().table[walls.block];
    const WallBlock* before = find_walls(earlier, walls.key);
    lattice.cells_of(lattice.levels, walls.key).for_each([&](const Index3& cell) {
      const int place = lattice.place(cell);
      const int mark = layout.marks[walls.first_place + place];
      const bool was_covered = before != nullptr && (earlier.marks[before->first_place + place] &
                                                     wall_mark::covered) != 0;
      const bool is_covered = (mark & wall_mark::covered) != 0;
      const bool passed = (mark & wall_mark::swept) != 0;
      if (!was_covered && (is_covered || passed))
        leaving.emplace(code_of(cell), swept_cell(grid, block, earlier, before, cell));
      if (!is_covered && (was_covered || passed))
        coming.emplace(code_of(cell), swept_cell(grid, block, layout, &walls, cell));
    });
  }
  find_anchors(grid, leaving);
  find_anchors(grid, coming);

  const CellState blank = grid.covered_state();
  std::vector<BufferEntry> entries;
  UnplacedGas unplaced;
  for (const auto& [code, swept] : leaving) {
    const int place = lattice.place(swept.cell);
    const CellState gas = grid.read(*swept.block, place) + take_buffer(grid, swept.cell);
    for (const Anchor& anchor : swept.anchors)
      entries.push_back({converted<double>(anchor.cell), 0, anchor.weight * gas});
    // Gas that has no way out stays in an orphan buffer.
    if (swept.anchors.empty()) buffer_at(grid, swept.cell) = gas;
    grid.write(*swept.block, place, blank);
  }
  for (const auto& [code, swept] : coming) {
    const double room = 1 + swept.excess;
    CellState state{};
    for (const Anchor& anchor : swept.anchors) {
      state += anchor.weight * anchor.state;
      entries.push_back(
          {converted<double>(anchor.cell), 0, (-room * anchor.weight) * anchor.state});
    }
    if (swept.anchors.empty()) {
      state = (1 / room) * take_buffer(grid, swept.cell);
      if (!grid.is_positive(state) || state[0] < blank[0] / 2 ||
          state[cell_field::energy] < blank[cell_field::energy] / 2) {
        unplaced += {room * (state - blank), 1};
        state = blank;
      }
    }
    grid.write(*swept.block, lattice.place(swept.cell), state);
    if (swept.excess != 0) buffer_at(grid, swept.cell) += swept.excess * state;
  }
  add_to_buffers(grid, entries);
  return sum_over_ranks(unplaced);
}

}  // namespace shardwave
