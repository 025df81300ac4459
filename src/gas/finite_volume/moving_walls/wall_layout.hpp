/// The walls that bodies make in the finest blocks, as flat arrays. A body covers the centres of
/// some cells, and cuts some links between centres.
///
/// A wall does not lie exactly on the face that it shuts, so the gas beside it has more or less
/// room than its cell. A cut-cell buffer holds the gas of that excess room. Gas passes between the
/// buffer and the cell as the wall moves, and none is created or lost.
#pragma once

#include <map>

#include "gas/finite_volume/block.hpp"
#include "model/solid_cell.hpp"

namespace shardwave {

/// One end of a link that a body cuts: the wall as one cell sees it through one of its faces.
struct WallSide {
  /// The speed of the wall along its normal.
  SHARDWAVE_INLINE double speed() const { return dot(velocity, normal); }

  /// The index of its WallCell.
  int cell = 0;
  int axis = 0;
  /// This is 1 if the wall lies above the cell, and −1 if it lies below.
  int way = 0;
  /// The SolidCell that the link meets first; −1 if it meets an obstacle first.
  int solid = -1;
  /// The distance from the cell's centre to the wall, in cells.
  double distance = 0;
  /// The wall's normal, which points from the gas into the wall, and its velocity.
  Point normal{};
  Point velocity{};
  /// The sum of the areas of its FacetLinks.
  double linked_area = 0;

  /// The overpressure on the wall in the last sweep, and the gas's impedance there.
  double overpressure = 0;
  double impedance = 0;
  /// The force beyond that of the ambient pressure, and the power, that the gas gave the wall in
  /// that sweep. Both are per unit area of the cell's face.
  Point force{};
  double power = 0;
};

/// A cell beside a body.
struct WallCell {
  /// Its index on the finest level.
  Index3 index{};
  IndexRange sides;
  /// The room between its faces and the walls, in cells. This may be negative.
  double excess = 0;
  /// The gas in that room, per volume of one cell. This may be negative too.
  CellState buffer{};
};

/// The share of a side's pressure that acts on a facet near it.
struct FacetLink {
  int side;
  int solid;
  int face;
  double share;
  /// The facet's area, times the share.
  double area = 0;
};

/// A block that has a body near it, and its parts of the layout's arrays.
struct WallBlock {
  BlockId block = no_block;
  Index3 key{};
  /// Where its cells start in `marks` and `cell_at`.
  int first_place = 0;
  int covered_count = 0;
  IndexRange solids{};
  IndexRange cells{};
  IndexRange sides{};
  IndexRange links{};
  Vec<IndexRange, 3> cuts{};
};

/// The bits of a cell's mark. The six lowest are a FaceSet of the links that bodies cut.
namespace wall_mark {
/// A body covers the cell's centre.
inline constexpr std::uint8_t covered = 1 << 6;
/// A body has passed over the cell's centre since the last layout.
inline constexpr std::uint8_t swept = 1 << 7;
}  // namespace wall_mark

/// The arrays of a WallLayout as a kernel sees them. Its members accept any block of any level.
struct WallView {
  SHARDWAVE_INLINE int mark(const Block& block, int place) const {
    return block.walls < 0 ? 0 : marks[blocks[block.walls].first_place + place];
  }
  SHARDWAVE_INLINE bool is_covered(const Block& block, int place) const {
    return (mark(block, place) & wall_mark::covered) != 0;
  }
  /// Returns null if the cell is beside no wall.
  SHARDWAVE_INLINE WallCell* cell(const Block& block, int place) const {
    const int index = block.walls < 0 ? -1 : cell_at[blocks[block.walls].first_place + place];
    return index < 0 ? nullptr : &cells[index];
  }
  SHARDWAVE_INLINE std::span<WallSide> sides_of(const WallCell& wall_cell) const {
    return wall_cell.sides.of(sides.data());
  }
  SHARDWAVE_INLINE std::span<const Cut> cuts_of(const Block& block, int axis) const {
    return block.walls < 0 ? std::span<const Cut>() : blocks[block.walls].cuts[axis].of(cuts);
  }

  /// These are in the order of the blocks' codes, and so are the lists in the other arrays.
  std::span<WallBlock> blocks;
  /// The indices of the SolidCells that lie near each block.
  const int* solids = nullptr;
  /// For each cell of each block: its mark, and the index of its WallCell or −1.
  std::uint8_t* marks = nullptr;
  int* cell_at = nullptr;
  std::span<WallCell> cells;
  std::span<WallSide> sides;
  std::span<FacetLink> links;
  const Cut* cuts = nullptr;
};

/// Owns the arrays of a WallView. They are built anew whenever the bodies have moved.
struct WallLayout : WallView {
  WallLayout() = default;
  WallLayout(WallLayout&&) = default;
  WallLayout& operator=(WallLayout&&) = default;

  /// Call this after a change to the size of any array in `storage`.
  void update_view() {
    static_cast<WallView&>(*this) = {
        storage.blocks, storage.solids.data(), storage.marks.data(), storage.cell_at.data(),
        storage.cells,  storage.sides,         storage.links,        storage.cuts.data()};
  }

  struct {
    std::vector<WallBlock> blocks;
    std::vector<int> solids;
    std::vector<std::uint8_t> marks;
    std::vector<int> cell_at;
    std::vector<WallCell> cells;
    std::vector<WallSide> sides;
    std::vector<FacetLink> links;
    std::vector<Cut> cuts;
  } storage;

  /// The buffers of the few cells that a wall has left behind, by the code of the cell's index.
  std::map<BlockCode, CellState> orphans;
};

}  // namespace shardwave
