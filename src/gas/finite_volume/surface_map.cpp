#include "gas/finite_volume/surface_map.hpp"

namespace shardwave {

SurfaceMap::SurfaceMap(const BlockLattice& lattice, const ObstacleWalls& walls)
    : lattice_(lattice) {
  constexpr double most_facets = 1e5;
  const auto faces_of = [&](const Box& box, int axis) {
    double count = 1;
    for (int k = 0; k < lattice.dimension; ++k) {
      const double length =
          min(box.max[k], lattice.box.max[k]) - max(box.min[k], lattice.box.min[k]);
      count *= k == axis ? 1 : max(length, 0) / lattice.width(lattice.levels, k);
    }
    return count;
  };
  double estimate = 0;
  for (int axis = 0; axis < lattice.dimension; ++axis) {
    estimate += faces_of(lattice.box, axis) *
                static_cast<double>(std::ranges::count(lattice.boundary[axis], BoundaryKind::wall));
    for (std::size_t n = 0; n < walls.obstacles.list().size(); ++n)
      estimate += 2 * faces_of(walls.obstacles.bounds(n), axis);
  }
  while (estimate > most_facets * std::pow(stride_, lattice.dimension - 1)) ++stride_;
  for (int n = 0; n < std::ssize(walls.obstacles.list()); ++n) add_obstacle(walls, n);
  for (int face = 0; face < 2 * lattice.dimension; ++face) {
    if (lattice.boundary[face / 2][face % 2] == BoundaryKind::wall)
      add_wall(walls, face / 2, face % 2);
  }
}

double SurfaceMap::spacing() const {
  const Point widths = lattice_.widths(lattice_.levels);
  return stride_ * *std::max_element(widths.entry, widths.entry + lattice_.dimension);
}

IndexBox<3> SurfaceMap::patch_of(const Index3& cell) const {
  const auto first = make_vec<3>([&](int k) { return cell[k] / stride_ * stride_; });
  return {first, make_vec<3>([&](int k) {
            return std::min(first[k] + stride_, lattice_.cells_along(lattice_.levels, k));
          })};
}

template <class Visit>
void SurfaceMap::for_each_line(const Box& box, int axis, const Visit& visit) const {
  const auto line_at = [&](const Point& point, int more) {
    const Index3 cell = lattice_.cell_at(lattice_.levels, point);
    return make_vec<3>([&](int k) { return cell[k] / stride_ + more; });
  };
  IndexBox<3>{line_at(box.min, 0), line_at(box.max, 1)}
      .slice(axis, 0, 1)
      .for_each([&](const Index3& line) {
        const IndexBox<3> patch = patch_of(stride_ * line);
        visit(halved(patch.begin + patch.end - Index3{1, 1, 1}));
      });
}

void SurfaceMap::add_obstacle(const ObstacleWalls& walls, int obstacle) {
  const Box& bounds = walls.obstacles.bounds(obstacle);
  for (int axis = 0; axis < lattice_.dimension; ++axis) {
    const int count = lattice_.cells_along(lattice_.levels, axis);
    const int first = lattice_.cell_at(lattice_.levels, bounds.min)[axis];
    const int last = lattice_.cell_at(lattice_.levels, bounds.max)[axis] + 1;
    for_each_line(bounds, axis, [&](Index3 cell) {
      const auto found = walls.along_line(cell, axis, first, last);
      for (std::size_t n = 0; n < found.size(); ++n) {
        const auto& [face, crossing] = found[n];
        const auto slopes =
            make_vec<3>([&, &at = crossing](int k) { return abs(at.normal[k]) - 1e-6 * k; });
        if (crossing.obstacle != obstacle || std::ranges::max(slopes.entry) > slopes[axis])
          continue;
        for (const int side : {-1, 1}) {
          cell[axis] = side < 0 ? face - 1 : face;
          // Another surface on the same link hides this one.
          const std::size_t other = n + side;
          if (cell[axis] < 0 || cell[axis] >= count ||
              (other < found.size() && found[other].first == face) ||
              walls.obstacles.solid_at(walls.center(cell)) >= 0)
            continue;
          Point center = lattice_.center(lattice_.levels, cell);
          center[axis] = walls.center(cell)[axis] +
                         (crossing.distance - cell[axis]) * lattice_.width(lattice_.levels, axis);
          facets_.push_back({center, (side * crossing.normal[axis] > 0 ? 1 : -1) * crossing.normal,
                             cell, axis, obstacle});
        }
      }
    });
  }
}

void SurfaceMap::add_wall(const ObstacleWalls& walls, int axis, int end) {
  for_each_line(lattice_.box, axis, [&](Index3 cell) {
    cell[axis] = end * (lattice_.cells_along(lattice_.levels, axis) - 1);
    if (walls.obstacles.solid_at(walls.center(cell)) >= 0) return;
    Facet& facet =
        facets_.emplace_back(Facet{lattice_.center(lattice_.levels, cell), {}, cell, axis, -1});
    facet.center[axis] = (end == 0 ? lattice_.box.min : lattice_.box.max)[axis];
    facet.normal[axis] = 1 - 2 * end;
  });
}

SurfaceFrame SurfaceMap::frame(const Hierarchy& grid) const {
  struct Reading {
    std::int64_t facet;
    Vec<float, 4> values;
  };
  std::vector<Reading> readings;
  for (std::int64_t n = 0; n < std::ssize(facets_); ++n) {
    Index3 cell = facets_[n].cell;
    const Block* block = grid.block_at(lattice_.levels, cell);
    if (block == nullptr || block->owner != rank_index()) continue;
    const int place = lattice_.place(cell);
    const float* exposure = grid.exposure(*block);
    const auto row = [&](int which) {
      return exposure == nullptr ? 0 : exposure[which * lattice_.cells + place];
    };
    const bool arrived =
        row(exposure_row::peak) > faintest_arrival * row(exposure_row::ambient_pressure);
    readings.push_back({n,
                        {static_cast<float>(grid.sample_of(grid.read(*block, place)).pressure),
                         row(exposure_row::peak), row(exposure_row::impulse),
                         arrived ? abs(row(exposure_row::arrival)) : no_arrival}});
  }
  const Share share = even_share(std::ssize(facets_));
  const std::size_t count = share.end - share.begin;
  SurfaceFrame frame;
  frame.corners_each = lattice_.dimension == 2 ? 2 : 4;
  frame.pressure.assign(count, static_cast<float>(grid.sample_of(grid.ambient).pressure));
  frame.peak_overpressure = frame.positive_impulse = std::vector<float>(count);
  frame.arrival_time.assign(count, no_arrival);
  frame.body.assign(count, -1);
  for (const auto& [facet, values] :
       route(readings, [&](const Reading& at) { return even_owner(share.total, at.facet); })) {
    const std::size_t at = facet - share.begin;
    std::tie(frame.pressure[at], frame.peak_overpressure[at], frame.positive_impulse[at],
             frame.arrival_time[at]) = std::tuple(values[0], values[1], values[2], values[3]);
  }
  for (const Facet& facet : std::span(facets_).subspan(share.begin, count)) {
    const Box patch = lattice_.bounds(lattice_.levels, patch_of(facet.cell));
    const int axis = facet.axis;
    // The two sides of a sheet must not coincide.
    const double lift = facet.obstacle < 0 ? 0 : 1e-3 * lattice_.width(lattice_.levels, axis);
    for (int n = 0; n < frame.corners_each; ++n) {
      const int turn = facet.normal[axis] > 0 ? n : frame.corners_each - 1 - n;
      Point corner = patch.min;
      const int across = (axis + 1) % lattice_.dimension;
      if (turn == 1 || turn == 2) corner[across] = patch.max[across];
      if (turn >= 2) corner[(axis + 2) % 3] = patch.max[(axis + 2) % 3];
      corner[axis] += (lift + dot(facet.center - corner, facet.normal)) / facet.normal[axis];
      frame.corners.push_back({static_cast<float>(corner[0]), static_cast<float>(corner[1]),
                               static_cast<float>(corner[2])});
    }
    frame.obstacle.push_back(facet.obstacle);
  }
  return frame;
}

}  // namespace shardwave
