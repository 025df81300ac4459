#include "gas/finite_volume/probes.hpp"

#include "gas/finite_volume/moving_walls/wall_fluxes.hpp"

namespace shardwave {

auto Probes::corners_of(int level, const Point& point) const -> Corners {
  const BlockLattice& lattice = grid_.lattice;
  Corners corners;
  for (int n = 0; n < 8; ++n) {
    Corner& corner = corners[n] = {{}, n < 1 << lattice.dimension ? 1.0 : 0.0, {1, 1, 1}};
    for (int k = 0; k < lattice.dimension; ++k) {
      const double place = std::clamp((point[k] - lattice.box.min[k]) / lattice.width(level, k),
                                      0.0, 1.0 * lattice.cells_along(level, k)) -
                           0.5;
      const double below = std::floor(place);
      const int upper = n >> k & 1;
      const BlockLattice::Image image = lattice.image(level, k, static_cast<int>(below) + upper);
      corner.cell[k] = image.index;
      corner.weight *= upper == 1 ? place - below : 1 - (place - below);
      corner.signs[k] = image.mirrored ? -1 : 1;
    }
  }
  return corners;
}

/// A point on a surface sees both sides of it, and takes the outside.
auto Probes::visible_corners(const Point& point) const -> const Corners& {
  // Points that move with a body never repeat, so the cache is bounded.
  constexpr std::size_t most_remembered = 1 << 16;
  if (visible_.size() > most_remembered) visible_.clear();
  const auto [entry, is_new] = visible_.try_emplace({point[0], point[1], point[2]});
  Corners& corners = entry->second;
  if (!is_new) return corners;
  corners = corners_of(grid_.lattice.levels, point);
  if (!walls_.near({point, point})) return corners;
  const auto keep_those = [&](const auto& test) {
    Corners kept = corners;
    double sum = 0;
    // A point at the centre of a hidden cell still reads those beside it.
    for (Corner& corner : std::span(kept).first(1 << grid_.lattice.dimension))
      sum += corner.weight = test(corner) ? max(corner.weight, 1e-12) : 0;
    for (int n = 0; n < 8 && sum > 0; ++n) corners[n].weight = kept[n].weight / sum;
  };
  keep_those([&](const Corner& corner) { return walls_.sees(point, corner.cell); });
  keep_those([&](const Corner& corner) {
    return corner.weight > 0 && !walls_.obstacles.encloses(walls_.center(corner.cell));
  });
  return corners;
}

/// The walls divide a point's corners into groups. The point reads the group whose walls it lies
/// furthest in front of, so a point on a surface reads the gas outside.
void Probes::leave_out_hidden(std::span<const Point> points, std::span<const int> levels,
                              std::span<Corners> corners) const {
  // For each corner: whether it is covered, a bit for each axis along which a wall parts it from
  // the next, and how far the point lies behind those walls.
  using Findings = Vec<Point, 8>;
  const BlockLattice& lattice = grid_.lattice;
  const int count = 1 << lattice.dimension;
  std::vector<Findings> findings(points.size());
  for (std::size_t p = 0; p < points.size(); ++p) {
    for (int n = 0; n < count && levels[p] == lattice.levels; ++n) {
      Index3 cell = corners[p][n].cell;
      const Block* block = grid_.block_at(lattice.levels, cell);
      if (block == nullptr) continue;
      const WallView& bodies = grid_.body_walls;
      auto& [covered, parted, depth] = findings[p][n].entry;
      covered = bodies.mark(*block, lattice.place(cell)) & wall_mark::covered;
      const WallCell* wall_cell = bodies.cell(*block, lattice.place(cell));
      if (wall_cell == nullptr) continue;
      depth = -HUGE_VAL;
      for (const WallSide& side : bodies.sides_of(*wall_cell)) {
        const int mirror = corners[p][n].signs[side.axis] < 0 ? -1 : 1;
        if (side.way * mirror != 1 - 2 * (n >> side.axis & 1)) continue;
        Point offset = points[p] - lattice.center(lattice.levels, cell);
        for (int k = 0; k < lattice.dimension; ++k) {
          if (lattice.periodic(k))
            offset[k] = std::remainder(offset[k], lattice.box.max[k] - lattice.box.min[k]);
        }
        offset[side.axis] -= side.way * side.distance * lattice.width(lattice.levels, side.axis);
        parted += 1 << side.axis;
        depth = max(depth, dot(offset, side.normal));
      }
    }
  }
  findings = sum_each_over_ranks(std::move(findings));
  for (std::size_t p = 0; p < points.size(); ++p) {
    const Findings& found = findings[p];
    if (std::ranges::all_of(found.entry, [](const Point& own) { return own[0] + own[1] == 0; }))
      continue;
    std::array<int, 8> groups{0, 1, 2, 3, 4, 5, 6, 7};
    for (int round = 0; round < count * count * lattice.dimension; ++round) {
      const int n = round % count;
      const int bit = 1 << round / count % lattice.dimension;
      if (found[n][0] + found[n ^ bit][0] == 0 && (static_cast<int>(found[n][1]) & bit) == 0)
        groups[n] = std::min(groups[n], groups[n ^ bit]);
    }
    std::array<double, 8> depths{};
    depths.fill(-HUGE_VAL);
    for (int n = 0; n < 8; ++n) {
      if (n >= count || groups[n] != n || found[n][0] > 0) depths[n] = HUGE_VAL;
      if (found[n][1] > 0) depths[groups[n]] = max(depths[groups[n]], found[n][2]);
    }
    const auto best = std::ranges::min_element(depths) - depths.begin();
    double sum = 0;
    for (int n = 0; n < count; ++n) {
      double& weight = corners[p][n].weight;
      sum += weight = groups[n] == best ? max(weight, 1e-15) : 0;
    }
    for (Corner& corner : corners[p]) corner.weight /= sum;
  }
}

bool Probes::is_shut_in(const Point& point) const {
  const Obstacles& obstacles = walls_.obstacles;
  const Point center =
      walls_.center(std::ranges::max(visible_corners(point), {}, &Corner::weight).cell);
  if (obstacles.solid_at(center) >= 0) return true;
  const auto starts_inside = [&](const GasRegion& region) {
    const Box bounds = bounding_box(region.shape, grid_.lattice.dimension);
    return obstacles.encloses(0.5 * (bounds.min + bounds.max));
  };
  return obstacles.encloses(center) && std::ranges::none_of(grid_.spec.regions, starts_inside) &&
         std::ranges::none_of(grid_.spec.charges, [&](const Charge& charge) {
           return obstacles.encloses(charge.center);
         });
}

std::vector<GasSample> Probes::sample(std::span<const Point> points, double moment) const {
  const BlockLattice& lattice = grid_.lattice;
  const GasSample ambient = grid_.sample_of(grid_.ambient);
  const auto values_of = [](const GasSample& gas, const Point& signs) {
    return Vec<double, 5>{gas.pressure, gas.density, signs[0] * gas.velocity[0],
                          signs[1] * gas.velocity[1], signs[2] * gas.velocity[2]};
  };
  // The sums are of differences from the ambient gas, so that still gas reads exactly as ambient.
  const auto base = values_of(ambient, {});
  std::vector<int> levels;
  std::vector<Corners> corners;
  for (const Point& point : points) {
    Index3 nearest = lattice.cell_at(lattice.levels, point);
    const Block* finest = grid_.block_at(lattice.levels, nearest);
    const int level = finest == nullptr ? 0 : finest->level;
    const bool walled = level == lattice.levels && !walls_.obstacles.empty();
    levels.push_back(level);
    corners.push_back(walled ? visible_corners(point) : corners_of(level, point));
  }
  if (minds_bodies_) leave_out_hidden(points, levels, corners);
  std::vector<Vec<double, 5>> sums(points.size());
  for (std::size_t n = 0; n < points.size(); ++n) {
    for (Corner corner : corners[n]) {
      const Block* block = corner.weight > 0 ? grid_.block_at(levels[n], corner.cell) : nullptr;
      if (block == nullptr || block->owner != rank_index()) continue;
      const Level& own = grid_.levels[block->level];
      CellState state = grid_.read(*block, lattice.place(corner.cell));
      if (block->level < lattice.levels && own.end > moment) {
        state += (own.end - moment) / (own.end - own.start) *
                 (grid_.read(own.earlier_state(*block), lattice.place(corner.cell)) - state);
      }
      GasSample gas = grid_.sample_of(state);
      if (const WallCell* wall_cell = grid_.body_walls.cell(*block, lattice.place(corner.cell)))
        gas.pressure = pressure_on_walls(grid_, state, grid_.body_walls.sides_of(*wall_cell));
      sums[n] += corner.weight * (values_of(gas, corner.signs) - base);
    }
  }
  std::vector<GasSample> samples;
  for (const auto& sum : sum_each_over_ranks(std::move(sums))) {
    // Far below the ambient state, the sum is lost in rounding.
    const double pressure = max(base[0] + sum[0], 1e-15 * base[0]);
    const double density = max(base[1] + sum[1], 1e-15 * base[1]);
    samples.push_back({pressure,
                       density,
                       pressure / (density * grid_.mixture.air.gas_constant),
                       {sum[2], sum[3], sum[4]}});
  }
  return samples;
}

}  // namespace shardwave
