#include "gas/finite_volume/level_transfer.hpp"

namespace shardwave {
namespace {

/// The gas in a coarse cell, reconstructed as a limited linear function of each conserved field.
template <class Number, int D, int fields>
class LinearCell {
 public:
  using Values = Vec<Number, fields>;

  SHARDWAVE_INLINE LinearCell(const LevelView& level, const Block& block, const Index3& cell,
                              Number progress) {
    constexpr int side = block_side(D);
    constexpr int cells = side * block_plane(D);
    const int place = cell[0] + side * (cell[1] + side * cell[2]);
    const Number* now = numbers_at<Number>(level.state(block)) + place;
    const Number* before =
        progress < 1 ? numbers_at<Number>(level.earlier_state(block)) + place : now;
    for (int f = 0; f < fields; ++f)
      mean_[f] = before[f * cells] + progress * (now[f * cells] - before[f * cells]);
    const Number* nearer = progress < Number(0.25) ? before : now;
    Vec<Number, D + 2> spread{};
    for (int k = 0, stride = 1; k < D; ++k, stride *= side) {
      // At the block's edge, both differences are taken on the inner side.
      const int size = block.size[k];
      const int middle = size < 3 ? 0 : (std::clamp(cell[k], 1, size - 2) - cell[k]) * stride;
      const int reach = size < 3 ? 0 : stride;
#pragma GCC unroll 5
      for (int f = 0; f < D + 2; ++f) {
        const Number* at = nearer + f * cells + middle;
        steps_[k][f] = Number(0.25) * minmod<Number>(at[0] - at[-reach], at[reach] - at[0]);
        spread[f] += abs(steps_[k][f]);
      }
    }
    if (!stays_positive(spread)) steps_ = {};
    // The species keep their shares.
    for (int f = D + 2; f < fields; ++f) {
      const Number share = mean_[f] / mean_[0];
      for (int k = 0; k < D; ++k) steps_[k][f] = share * steps_[k][0];
    }
  }

  /// The gas in the fine cell with that index.
  SHARDWAVE_INLINE Values at(const Index3& fine) const {
    Values values = mean_;
    for (int k = 0; k < D; ++k) values += Number(2 * (fine[k] & 1) - 1) * steps_[k];
    return values;
  }

  /// Sets its fine cells in one plane across an axis, from their first lane on.
  SHARDWAVE_INLINE void set_plane(int axis, int plane, Number* out) const {
    const Values& along = steps_[axis == 0 ? 1 : 0];
    const Values& across = steps_[axis == 2 || D == 2 ? 1 : D - 1];
#pragma GCC unroll 7
    for (int f = 0; f < fields; ++f, out += plane_pitch(D)) {
      const Number middle = mean_[f] + Number(2 * (plane & 1) - 1) * steps_[axis][f];
      for (int row = 0; row < D - 1; ++row) {
        const Number level = D == 2 ? middle : row == 0 ? middle - across[f] : middle + across[f];
        out[row * block_side(D)] = level - along[f];
        out[row * block_side(D) + 1] = level + along[f];
      }
    }
  }

 private:
  /// Whether each fine cell keeps half of the density and internal energy.
  SHARDWAVE_INLINE bool stays_positive(const Vec<Number, D + 2>& spread) const {
    Number own = 0;
    Number most = 0;
    for (int f = 1; f <= D; ++f) {
      own += square(mean_[f]);
      most += square(abs(mean_[f]) + spread[f]);
    }
    const Number density = mean_[0] - spread[0];
    return density > spread[0] && (2 * mean_[D + 1] - 4 * spread[D + 1]) * density * mean_[0] >
                                      2 * most * mean_[0] - own * density;
  }

  Values mean_;
  Vec<Values, D> steps_;
};

/// Calls use(Number{}, D, fields), with the last two as constants.
template <class Use>
void with_layout(const BlockFormat& format, const Use& use) {
  format.with_number([&](auto number) {
    using Three = std::integral_constant<int, 3>;
    if (format.fields == 4)
      use(number, std::integral_constant<int, 2>{}, std::integral_constant<int, 4>{});
    if (format.fields == 5) use(number, Three{}, std::integral_constant<int, 5>{});
    if (format.fields == 7) use(number, Three{}, std::integral_constant<int, 7>{});
  });
}

/// The first cell of its parent that the block at `key` covers.
Index3 corner_in_parent(const BlockLattice& lattice, const Index3& key) {
  return make_vec<3>([&](int k) { return key[k] % 2 * lattice.side / 2; });
}

/// Calls visit(cell of the parent, first of its cells in the child).
template <class Visit>
SHARDWAVE_INLINE void for_each_covered(const BlockLattice& lattice, const Block& child,
                                       const Visit& visit) {
  const Index3 corner = corner_in_parent(lattice, child.key);
  IndexBox<3>{{}, halved(child.size + Index3{0, 0, 1})}.for_each(
      [&](const Index3& cell) { visit(corner + cell, 2 * cell); });
}

constexpr Index3 offset_of(int octant) { return {octant & 1, octant >> 1 & 1, octant >> 2}; }

}  // namespace

void prolong(const BlockFormat& format, const LevelView& coarse, const LevelView& fine,
             const Block& child) {
  const BlockLattice& lattice = format.lattice;
  const Block& parent = coarse.table[child.parent];
  float* exposure = fine.exposure(child);
  with_layout(format, [&](auto number, auto dimension, auto fields) {
    using Number = decltype(number);
    Number* state = numbers_at<Number>(fine.state(child));
    for_each_covered(lattice, child, [&](const Index3& covered, const Index3& first) {
      const LinearCell<Number, dimension, fields> cell(coarse, parent, covered, 1);
      for (int octant = 0; octant < 1 << dimension; ++octant) {
        const auto values = cell.at(offset_of(octant));
        const int place = lattice.place(first + offset_of(octant));
        for (int f = 0; f < fields; ++f) state[f * lattice.cells + place] = values[f];
        if (exposure == nullptr) continue;
        for (std::size_t row = 0; row < fine.exposure_length; row += lattice.cells)
          exposure[row + place] = coarse.exposure(parent)[row + lattice.place(covered)];
      }
    });
  });
}

void interpolate_planes(const BlockFormat& format, const LevelView& coarse, const Block& source,
                        const Index3& key, int axis, int first, int count, double progress,
                        std::byte* planes) {
  const BlockLattice& lattice = format.lattice;
  with_layout(format, [&](auto number, auto dimension, auto fields) {
    using Number = decltype(number);
    constexpr int side = block_side(dimension);
    constexpr int pitch = plane_pitch(dimension);
    auto* out = numbers_at<Number>(planes);
    Index3 corner = corner_in_parent(lattice, key);
    corner[axis] = first / 2 % side;
    for (int row = 0; row < block_plane(dimension); row += 2 * side) {
      for (int lane = row; lane < row + side; lane += 2) {
        // A lane beyond the gas box gets the nearest within it.
        Index3 index = corner + halved(lattice.cell_in_plane(axis, 0, lane));
        for (int k = 0; k < 3; ++k) index[k] = std::min(index[k], source.size[k] - 1);
        const LinearCell<Number, dimension, fields> cell(coarse, source, index,
                                                         static_cast<Number>(progress));
        for (int plane = 0; plane < count; ++plane)
          cell.set_plane(axis, first + plane, out + plane * fields * pitch + lane);
      }
    }
  });
}

void restrict_state(const BlockFormat& format, const LevelView& coarse, const LevelView& fine,
                    const Block& child) {
  with_layout(format, [&](auto number, auto dimension, auto fields) {
    using Number = decltype(number);
    constexpr int side = block_side(dimension);
    constexpr int plane = block_plane(dimension);
    const Number* state = numbers_at<Number>(fine.state(child));
    Number* parent = numbers_at<Number>(coarse.state(coarse.table[child.parent]));
    parent += format.lattice.place(corner_in_parent(format.lattice, child.key));
    // Cells beyond the gas box go to cells beyond it. Summed in pairs, the mean of equal numbers is
    // exact.
    for (int row = 0; row < fields * plane / (dimension == 2 ? 2 : 4); ++row) {
      constexpr int half = side / 2;
      const int y = row % half;
      const int z = dimension == 2 ? 0 : row / half % half;
      const int field = row / (dimension == 2 ? half : half * half) * side * plane;
      const Number* from = state + field + 2 * (y * side + z * plane);
      Number sums[side];
#pragma omp simd
      for (int x = 0; x < side; ++x) {
        sums[x] = from[x] + from[side + x];
        if (dimension == 3) sums[x] += from[plane + x] + from[plane + side + x];
      }
      Number* to = parent + field + y * side + z * plane;
#pragma GCC unroll 8
      for (int x = 0; x < half; ++x)
        to[x] = (sums[2 * x] + sums[2 * x + 1]) * (Number(1) / (1 << dimension));
    }
  });
}

void restrict_exposure(const BlockFormat& format, const LevelView& coarse, const LevelView& fine,
                       const Block& child) {
  const float* exposure = child.row < 0 ? nullptr : fine.exposure(child);
  if (exposure == nullptr) return;
  float* means = coarse.exposure(coarse.table[child.parent]);
  const BlockLattice& lattice = format.lattice;
  const int parts = 1 << lattice.dimension;
  for_each_covered(lattice, child, [&](const Index3& covered, const Index3& first) {
    Vec<float, exposure_row::count> sums{};
    bool arrived = true;
    for (int octant = 0; octant < parts; ++octant) {
      const float* at = &exposure[lattice.place(first + offset_of(octant))];
      const auto own =
          make_vec<exposure_row::count>([&](int row) { return at[row * lattice.cells]; });
      arrived = arrived && own[exposure_row::arrival] > 0;
      for (int row = 0; row < exposure_row::count; ++row)
        sums[row] +=
            own[row] *
            (row == exposure_row::arrival ? std::copysign(own[exposure_row::peak], own[row]) : 1);
    }
    sums[exposure_row::arrival] *=
        static_cast<float>(arrived ? parts : -parts) / max(sums[exposure_row::peak], 1e-30F);
    for (int row = 0; row < exposure_row::count; ++row)
      means[row * lattice.cells + lattice.place(covered)] = sums[row] / static_cast<float>(parts);
  });
}

}  // namespace shardwave
