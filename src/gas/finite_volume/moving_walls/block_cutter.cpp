/// Finds the centres that bodies cover, and the links that they cut.

#include "gas/equations/muscl_hancock.hpp"
#include "gas/finite_volume/moving_walls/block_walls.hpp"

namespace shardwave {
namespace {

/// In cells. Bodies are this much larger, which shuts the hairline between two that touch.
constexpr double skin = 0.004;
/// The centres are moved by more than that. So of two faces that a user draws through centres, one
/// covers them and one does not, and bodies and gaps keep their size.
constexpr Point center_shift{0.011, 0.009, 0.007};

double skin_width(const BlockLattice& lattice) {
  const Point widths = lattice.widths(lattice.levels);
  return skin * *std::min_element(widths.entry, widths.entry + lattice.dimension);
}

/// A SolidCell as the space behind its planes. Points are taken from its centre.
class ConvexCell {
 public:
  /// The part of a line that lies in it, and the faces at its ends.
  struct Chord {
    double from = -HUGE_VAL;
    double to = HUGE_VAL;
    int first_face = 0;
    int last_face = 0;
  };

  ConvexCell(const SolidCell& solid, double skin_depth) {
    for (int f = 0; f < most_faces; ++f) {
      const CellFace& face = solid.faces[f];
      if (face.area == Point{}) continue;
      const Point normal = (1 / norm(face.area)) * face.area;
      const double depth = dot(normal, face.offset) * (has_face(solid.open, f) ? 1 : solid.overlap);
      planes_[count_++] = {normal, depth + skin_depth, f};
    }
  }

  bool holds(const Point& point) const {
    return std::all_of(planes_.begin(), planes_.begin() + count_,
                       [&](const Plane& plane) { return dot(plane.normal, point) <= plane.depth; });
  }

  Chord chord(const Point& origin, const Point& direction) const {
    Chord found;
    for (const Plane& plane : std::span(planes_).first(count_)) {
      const double room = plane.depth - dot(plane.normal, origin);
      const double slope = dot(plane.normal, direction);
      if (slope == 0 && room < 0) return {1, 0};
      if (slope > 0 && room < slope * found.to)
        found = {found.from, room / slope, found.first_face, plane.face};
      if (slope < 0 && room < slope * found.from)
        found = {room / slope, found.to, plane.face, found.last_face};
    }
    return found;
  }

 private:
  struct Plane {
    Point normal;
    double depth;
    int face;
  };

  std::array<Plane, most_faces> planes_{};
  int count_ = 0;
};

class BlockCutter {
 public:
  BlockCutter(const BlockLattice& lattice, std::span<const SolidCell> solids, BlockWalls& walls)
      : lattice_(lattice),
        solids_(solids),
        walls_(walls),
        block_(*walls.block),
        own_(lattice.cells_of(block_.level, block_.key)),
        around_(own_),
        first_center_(lattice.position(lattice.levels, filled<Point>(0.5) + center_shift)),
        widths_(lattice.widths(lattice.levels)) {
    for (int k = 0; k < lattice.dimension; ++k) {
      around_ = around_.slice(k, own_.begin[k] - block_ghosts, own_.end[k] + block_ghosts);
      hits_[k].resize(static_cast<std::size_t>(lattice.plane) * (lattice.side + 3));
    }
    covering_.assign(around_.count(), -1);
    walls.marks.assign(lattice.cells, 0);
    walls.cell_at.assign(lattice.cells, -1);
  }

  void run() {
    for (const int solid : walls_.solids) add_solid(solid);
    for (int axis = 0; axis < lattice_.dimension; ++axis) shut_links(axis);
    own_.for_each([&](const Index3& cell) { add_cell(cell); });
  }

 private:
  /// Where a link first meets a body, from one of its ends.
  struct Hit {
    double distance = 2;
    int solid = -1;
    int face = 0;
  };
  struct Link {
    std::array<Hit, 2> ends;
    float obstacle = -1;
    Vec<float, 3> obstacle_normal{};
  };

  Point center_of(const Index3& cell) const {
    return make_vec<3>([&](int k) { return first_center_[k] + cell[k] * widths_[k]; });
  }
  /// The one below a cell.
  Link& link_at(int axis, const Index3& cell) {
    return hits_[axis][(cell[axis] - own_.begin[axis] + 1) * lattice_.plane +
                       lattice_.lane_of(axis, cell)];
  }
  bool is_covered(const Index3& cell) const { return covering_[around_.place(cell)] >= 0; }

  void add_solid(int index) {
    const SolidCell& solid = solids_[index];
    const IndexBox<3> near = centers_near(lattice_, reach_of(lattice_, solid), 2 * center_shift[0]);
    int axes_with_centers = 0;
    for (int k = 0; k < 3; ++k) axes_with_centers += near.extent(k) > 0 ? 1 : 0;
    if (axes_with_centers < 2) return;
    const ConvexCell shape(solid, skin_width(lattice_));
    overlap(near, around_).for_each([&](const Index3& cell) {
      const Point offset = center_of(cell) - solid.center;
      if (shape.holds(offset)) covering_[around_.place(cell)] = index;
      if (solid.travel == Point{} || !own_.contains(cell)) return;
      const auto way = shape.chord(offset, solid.travel);
      if (max(way.from, 0) <= min(way.to, 1))
        walls_.marks[lattice_.place(cell)] |= BlockWalls::swept;
    });
    for (int axis = 0; axis < lattice_.dimension && solid.open != 0; ++axis) {
      Point direction{};
      direction[axis] = widths_[axis];
      // Each line is measured from the same cell in every block, so that all find the same bits.
      overlap(near.slice(axis, 0, 1), own_.slice(axis, 0, 1)).for_each([&](const Index3& line) {
        auto way = shape.chord(center_of(line) - solid.center, direction);
        way.from = max(way.from, near.begin[axis] - 1);
        way.to = min(way.to, near.end[axis]);
        if (way.from <= way.to) add_chord(axis, line, way, index);
      });
    }
  }

  void add_chord(int axis, Index3 cell, const ConvexCell::Chord& chord, int solid) {
    const int count = lattice_.cells_along(lattice_.levels, axis);
    if (!lattice_.periodic(axis) && (chord.to < -0.5 || chord.from > count - 0.5)) return;
    const int first = std::max(static_cast<int>(std::floor(chord.from)) + 1, own_.begin[axis] - 1);
    const int last = std::min(static_cast<int>(std::floor(chord.to)) + 1, own_.end[axis] + 1);
    for (cell[axis] = first; cell[axis] <= last; ++cell[axis]) {
      auto& [lower, upper] = link_at(axis, cell).ends;
      const double from_below = max(chord.from - (cell[axis] - 1), 0);
      const double from_above = max(cell[axis] - chord.to, 0);
      if (from_below < lower.distance) lower = {from_below, solid, chord.first_face};
      if (from_above < upper.distance) upper = {from_above, solid, chord.last_face};
    }
  }

  /// Of the link below a cell. A boundary that is not periodic has no gas that could be covered.
  bool is_shut(int axis, Index3 cell) {
    const int count = lattice_.cells_along(lattice_.levels, axis);
    const bool bounded = !lattice_.periodic(axis);
    if (bounded && (cell[axis] < 0 || cell[axis] > count)) {
      if (!is_wall(lattice_.boundary[axis][cell[axis] < 0 ? 0 : 1])) return false;
      cell[axis] = cell[axis] < 0 ? 1 : count - 1;
    }
    const bool below = (!bounded || cell[axis] > 0) && is_covered(shifted(cell, axis, -1));
    const bool above = (!bounded || cell[axis] < count) && is_covered(cell);
    return below != above || (!below && link_at(axis, cell).ends[0].solid >= 0);
  }

  void shut_links(int axis) {
    std::vector<Cut>& cuts = block_.cuts[axis];
    std::erase_if(cuts, [](const Cut& cut) { return cut.place < 0; });
    for (const Cut& cut : cuts) {
      Link& link = hits_[axis][(cut.face + 1) * lattice_.plane + cut.lane];
      link.obstacle = cut.place;
      link.obstacle_normal = cut.normal;
    }
    Vec<float, 3> blank{};
    blank[axis] = blank_normal;
    own_.slice(axis, own_.begin[axis] - 1, own_.end[axis] + 2).for_each([&](const Index3& cell) {
      if (!is_shut(axis, cell)) return;
      cuts.push_back({static_cast<short>(cell[axis] - own_.begin[axis]),
                      static_cast<short>(lattice_.lane_of(axis, cell)), blank});
      for (int end = 0; end < 2; ++end) {
        const Index3 beside = shifted(cell, axis, -end);
        if (own_.contains(beside)) walls_.marks[lattice_.place(beside)] |= 1U << (2 * axis + end);
      }
    });
  }

  WallSide side_of(const Index3& cell, int face) {
    // A link that grazes a surface is shut too.
    constexpr double least_slope = 1e-3;
    const int axis = face / 2;
    const int end = face % 2;
    const Link& link = link_at(axis, shifted(cell, axis, end));
    const Hit& hit = link.ends[1 - end];
    WallSide side{static_cast<int>(walls_.cells.size()), axis, 2 * end - 1, hit.solid,
                  min(hit.distance, 1)};
    if (hit.solid >= 0) {
      side.normal = -solids_[hit.solid].faces[hit.face].normal;
    } else {
      // The corner of a cell with no facets reaches into a step of the lattice.
      side.solid = covering_[around_.place(shifted(cell, axis, side.way))];
      side.distance = 0.5;
    }
    if (const double obstacle = end == 1 ? link.obstacle : 1 - link.obstacle;
        link.obstacle >= 0 && obstacle < min(hit.distance, 1)) {
      side.solid = -1;
      side.normal = side.way * converted<double>(link.obstacle_normal);
    }
    if (side.solid < 0) side.distance = 0.5;
    side.normal[axis] = side.way * max(side.way * side.normal[axis], least_slope);
    side.normal = (1 / norm(side.normal)) * side.normal;
    return side;
  }

  void add_cell(const Index3& cell) {
    // No wall leaves less room, or more, unless it stands on both sides.
    constexpr double most_excess = 0.75;
    const int place = lattice_.place(cell);
    if (is_covered(cell)) {
      walls_.marks[place] |= BlockWalls::covered;
      ++walls_.covered_count;
      return;
    }
    WallCell added{cell, static_cast<int>(walls_.sides.size())};
    for (int face = 0; face < 2 * lattice_.dimension; ++face) {
      if (!has_face(walls_.marks[place], face)) continue;
      const WallSide& side = walls_.sides.emplace_back(side_of(cell, face));
      // Each axis measures the same room, and counts for its share of the normal.
      added.excess += square(side.normal[side.axis]) * (side.distance - 0.5);
      ++added.side_count;
    }
    if (added.side_count == 0) return;
    added.excess = std::clamp(added.excess, -most_excess, most_excess);
    walls_.cell_at[place] = static_cast<short>(walls_.cells.size());
    walls_.cells.push_back(added);
  }

  const BlockLattice& lattice_;
  std::span<const SolidCell> solids_;
  BlockWalls& walls_;
  Block& block_;
  IndexBox<3> own_;
  /// With the ghost cells.
  IndexBox<3> around_;
  Point first_center_;
  Point widths_;
  /// A solid that holds each centre, or −1.
  std::vector<int> covering_;
  std::array<std::vector<Link>, 3> hits_;
};

}  // namespace

IndexBox<3> centers_near(const BlockLattice& lattice, const Box& box, double margin) {
  IndexBox<3> found{{}, {1, 1, 1}};
  for (int k = 0; k < lattice.dimension; ++k) {
    const double per_length = 1 / lattice.width(lattice.levels, k);
    const auto first_beyond = [&](double at, double more) {
      return static_cast<int>(
          std::ceil(std::clamp((at - lattice.box.min[k]) * per_length - 0.5 + more, -1e9, 1e9)));
    };
    found.begin[k] = first_beyond(box.min[k], -margin);
    found.end[k] = first_beyond(box.max[k], margin);
  }
  return found;
}

Box reach_of(const BlockLattice& lattice, const SolidCell& solid) {
  const double margin = 2 * skin_width(lattice);
  Box box;
  for (int k = 0; k < lattice.dimension; ++k) {
    const auto widened = [&](double edge) {
      return solid.center[k] + solid.overlap * (edge - solid.center[k]);
    };
    box.min[k] = widened(solid.bounds.min[k]) - max(solid.travel[k], 0) - margin;
    box.max[k] = widened(solid.bounds.max[k]) - min(solid.travel[k], 0) + margin;
  }
  return box;
}

void cut_block(const BlockLattice& lattice, std::span<const SolidCell> solids, BlockWalls& walls) {
  BlockCutter(lattice, solids, walls).run();
}

}  // namespace shardwave
