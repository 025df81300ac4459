#include "gas/finite_volume/lattice.hpp"

#include <fmt/format.h>

#include "model/errors.hpp"

namespace shardwave {

BlockLattice::BlockLattice(const GasSpec& spec, int case_dimension)
    : dimension(case_dimension),
      side(block_side(dimension)),
      plane(block_plane(dimension)),
      cells(side * plane),
      front_levels(spec.levels),
      box(spec.box) {
  base_width[2] = spec.depth;
  for (int k = 0; k < dimension; ++k) {
    base[k] = spec.elements[k];
    base_width[k] = (box.max[k] - box.min[k]) / base[k];
    if (!(base_width[k] > 0) || !std::isfinite(base_width[k]))
      throw InputError("gas.max", "must be above gas.min along every axis");
    boundary[k] = {spec.boundary[k][0].kind, spec.boundary[k][1].kind};
    // Cells that are a tenth too wide are accepted, rather than made twice as fine.
    while (spec.refine && std::ldexp(base_width[k], -fixed_levels) > 1.1 * spec.refine->spacing)
      ++fixed_levels;
  }
  levels = std::max(front_levels, fixed_levels);
  const double most = std::ldexp(std::ranges::max(base.entry), levels);
  if (const double limit = std::ldexp(block_side(3), block_code_bits); most > limit) {
    throw InputError(levels > front_levels ? "gas.refine.spacing" : "gas.levels",
                     fmt::format("this makes {:.3g} of the finest cells along an axis, which would "
                                 "not fit in memory; the limit is {:.3g}",
                                 most, limit));
  }
}

Index3 BlockLattice::cell_at(int level, const Point& point) const {
  return make_vec<3>([&](int k) {
    const double place = k < dimension ? (point[k] - box.min[k]) / width(level, k) : 0;
    return static_cast<int>(std::clamp(place, 0.0, cells_along(level, k) - 0.5));
  });
}

BlockLattice::Image BlockLattice::image(int level, int axis, int index) const {
  const int count = cells_along(level, axis);
  Image found{index};
  while (found.index < 0 || found.index >= count) {
    const int end = found.index < 0 ? 0 : 1;
    const BoundaryKind kind = boundary[axis][end];
    if (kind == BoundaryKind::open || kind == BoundaryKind::inflow)
      return {end * (count - 1), found.mirrored, end};
    if (kind == BoundaryKind::periodic) {
      found.index += (1 - 2 * end) * count;
    } else {
      found = {2 * end * count - 1 - found.index, !found.mirrored};
    }
  }
  return found;
}

std::vector<Index3> BlockLattice::blocks_where(int level,
                                               const std::function<bool(const Box&)>& test) const {
  std::vector<Index3> found;
  std::vector<IndexBox<3>> open{{{}, make_vec<3>([&](int k) { return blocks_along(level, k); })}};
  while (!open.empty()) {
    const IndexBox<3> keys = open.back();
    open.pop_back();
    if (!test(bounds(level, cells_of(level, keys)))) continue;
    const int axis =
        std::ranges::max(std::array{0, 1, 2}, {}, [&](int k) { return keys.extent(k); });
    if (keys.extent(axis) == 1) {
      found.push_back(keys.begin);
      continue;
    }
    const int middle = keys.begin[axis] + keys.extent(axis) / 2;
    open.push_back(keys.slice(axis, middle, keys.end[axis]));
    open.push_back(keys.slice(axis, keys.begin[axis], middle));
  }
  return found;
}

}  // namespace shardwave
