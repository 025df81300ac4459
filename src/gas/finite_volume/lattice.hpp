/// The geometry of the cells and blocks of each level. In 2D there is one of each along z.
#pragma once

#include <functional>
#include <optional>

#include "gas/finite_volume/kernels.hpp"
#include "math/index_box.hpp"
#include "model/gas_spec.hpp"

namespace shardwave {

using Index3 = GridIndex<3>;

/// A MUSCL face reads two cells on each side, so a block needs this many layers of ghost cells.
inline constexpr int block_ghosts = 2;

/// A block's place in its level, as one number that orders blocks with x fastest.
using BlockCode = std::uint64_t;
inline constexpr int block_code_bits = 21;

inline BlockCode code_of(const Index3& key) {
  return (BlockCode(key[2]) << block_code_bits | BlockCode(key[1])) << block_code_bits |
         BlockCode(key[0]);
}
inline Index3 key_of(BlockCode code) {
  return make_vec<3>([&](int k) {
    return static_cast<int>(code >> k * block_code_bits & ((1U << block_code_bits) - 1));
  });
}
inline Index3 halved(const Index3& index) { return {index[0] >> 1, index[1] >> 1, index[2] >> 1}; }
/// The place of a block among its parent's children, from 0 to 7.
inline int octant_of(const Index3& key) { return key[0] % 2 + key[1] % 2 * 2 + key[2] % 2 * 4; }

struct BlockLattice {
  BlockLattice(const GasSpec& spec, int case_dimension);

  int cells_along(int level, int axis) const { return axis < dimension ? base[axis] << level : 1; }
  int blocks_along(int level, int axis) const {
    return (cells_along(level, axis) + side - 1) / side;
  }
  double width(int level, int axis) const {
    return base_width[axis] / (axis < dimension ? 1 << level : 1);
  }
  Point widths(int level) const { return {width(level, 0), width(level, 1), width(level, 2)}; }
  /// The volume of a cell, which in 2D includes the depth.
  double volume(int level) const { return width(level, 0) * width(level, 1) * width(level, 2); }

  double box_volume() const { return volume(0) * base[0] * base[1] * base[2]; }

  /// The position of a place that is counted in cells from the box's lower corner.
  Point position(int level, const Point& place) const {
    return make_vec<3>(
        [&](int k) { return k < dimension ? box.min[k] + place[k] * width(level, k) : 0; });
  }
  Point center(int level, const Index3& cell) const {
    return position(level, make_vec<3>([&](int k) { return cell[k] + 0.5; }));
  }
  Box bounds(int level, const IndexBox<3>& range) const {
    const auto corner = [&](const Index3& cell) {
      return position(level, make_vec<3>([&](int k) { return 1.0 * cell[k]; }));
    };
    return {corner(range.begin), corner(range.end)};
  }
  /// The cells of a range of blocks that lie in the gas box.
  IndexBox<3> cells_of(int level, const IndexBox<3>& keys) const {
    return {side * keys.begin, make_vec<3>([&](int k) {
              return std::min(side * keys.end[k], cells_along(level, k));
            })};
  }
  IndexBox<3> cells_of(int level, const Index3& key) const {
    return cells_of(level, IndexBox<3>::around(key));
  }
  /// The cell that holds a point, or the nearest cell if the point lies outside the box.
  Index3 cell_at(int level, const Point& point) const;

  /// The place of a cell in its block's storage, from its index on its level or in the block.
  SHARDWAVE_INLINE int place(const Index3& cell) const {
    return (cell[0] & (side - 1)) + side * ((cell[1] & (side - 1)) + side * (cell[2] & (side - 1)));
  }
  /// The index in its block of a cell in a plane across `axis`.
  Index3 cell_in_plane(int axis, int plane_index, int lane) const {
    Index3 cell{};
    cell[axis] = plane_index;
    cell[axis == 0 ? 1 : 0] = lane & (side - 1);
    cell[axis == 2 ? 1 : 2] = dimension == 2 ? 0 : lane / block_side(3);
    return cell;
  }
  int lane_of(int axis, const Index3& cell) const {
    return (cell[axis == 0 ? 1 : 0] & (side - 1)) + side * (cell[axis == 2 ? 1 : 2] & (side - 1));
  }

  bool periodic(int axis) const { return boundary[axis][0] == BoundaryKind::periodic; }
  /// The key of the adjacent block. It is unset beyond a boundary that is not periodic.
  std::optional<Index3> neighbor(int level, Index3 key, int axis, int end) const {
    const int count = blocks_along(level, axis);
    key[axis] += 2 * end - 1;
    if (periodic(axis)) key[axis] = (key[axis] + count) % count;
    return key[axis] >= 0 && key[axis] < count ? std::optional(key) : std::nullopt;
  }

  /// The cell inside the box that stands for one outside it: its mirror image or its periodic
  /// image. At an open or inflow boundary, it is the last cell before the boundary.
  struct Image {
    int index = 0;
    bool mirrored = false;
    /// The end of the axis (0 or 1) if the cell lies beyond an open or inflow boundary; otherwise
    /// −1.
    int beyond = -1;
  };
  Image image(int level, int axis, int index) const;

  /// The blocks of a level whose bounds pass a test, which must also hold for any box around them.
  std::vector<Index3> blocks_where(int level, const std::function<bool(const Box&)>& test) const;

  int dimension;
  int side;
  int plane;
  int cells;
  /// The number of halvings from the base grid to the finest level. It is the larger of the next
  /// two.
  int levels;
  /// The numbers of halvings that `gas.refine` needs, and that follow fronts.
  int fixed_levels = 0;
  int front_levels;
  Box box;
  Index3 base{1, 1, 1};
  Point base_width{};
  std::array<std::array<BoundaryKind, 2>, 3> boundary{};
};

}  // namespace shardwave
