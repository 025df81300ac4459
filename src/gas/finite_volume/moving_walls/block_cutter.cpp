#include "gas/finite_volume/moving_walls/block_cutter.hpp"

#include "exec/loops.hpp"
#include "gas/equations/muscl_hancock.hpp"

namespace shardwave {
namespace {

/// Bodies are enlarged by this many cells, which shuts the hairline gap between two that touch.
constexpr double skin = 0.004;
/// The cell centres are shifted by more than the skin. If a user draws two opposite faces through
/// centres, one then covers them and the other does not, so bodies and gaps keep their size.
constexpr Point center_shift{0.011, 0.009, 0.007};

double skin_width(const BlockLattice& lattice) {
  const Point widths = lattice.widths(lattice.levels);
  return skin * *std::min_element(widths.entry, widths.entry + lattice.dimension);
}

/// A SolidCell as an intersection of half spaces. Points are measured from its centre.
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

/// The walls of one block, with indices that count from its own first cell and side.
struct CutBlock {
  int covered_count = 0;
  std::vector<WallCell> cells;
  std::vector<WallSide> sides;
  std::array<std::vector<Cut>, 3> cuts;
};

class BlockCutter {
 public:
  /// `marks` has a zero for each cell of the block, and receives their marks.
  BlockCutter(const BlockLattice& lattice, std::span<const SolidCell> solids, const Index3& key,
              std::uint8_t* marks)
      : lattice_(lattice),
        solids_(solids),
        marks_(marks),
        own_(lattice.cells_of(lattice.levels, key)),
        around_(own_),
        first_center_(lattice.position(lattice.levels, filled<Point>(0.5) + center_shift)),
        widths_(lattice.widths(lattice.levels)) {
    for (int k = 0; k < lattice.dimension; ++k) {
      around_ = around_.slice(k, own_.begin[k] - block_ghosts, own_.end[k] + block_ghosts);
      hits_[k].resize(static_cast<std::size_t>(lattice.plane) * (lattice.side + 3));
    }
    covering_.assign(around_.count(), -1);
  }

  CutBlock run(std::span<const int> near_solids, const LevelView& finest, const Block& block) {
    for (const int solid : near_solids) add_solid(solid);
    for (int axis = 0; axis < lattice_.dimension; ++axis)
      shut_links(axis, finest.cuts(block, axis));
    own_.for_each([&](const Index3& cell) { add_cell(cell); });
    return std::move(walls_);
  }

 private:
  /// The place where a link first meets a body, seen from one of its ends. The distance is in
  /// cells.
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
  /// The link between a cell and the one below it.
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
      if (max(way.from, 0) <= min(way.to, 1)) marks_[lattice_.place(cell)] |= wall_mark::swept;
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

  /// Whether a body shuts the link below a cell. No cell beyond a boundary counts as covered,
  /// unless the boundary is periodic.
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

  void shut_links(int axis, std::span<const Cut> obstacle_cuts) {
    for (const Cut& cut : obstacle_cuts) {
      Link& link = hits_[axis][(cut.face + 1) * lattice_.plane + cut.lane];
      link.obstacle = cut.place;
      link.obstacle_normal = cut.normal;
    }
    Vec<float, 3> blank{};
    blank[axis] = blank_normal;
    own_.slice(axis, own_.begin[axis] - 1, own_.end[axis] + 2).for_each([&](const Index3& cell) {
      if (!is_shut(axis, cell)) return;
      walls_.cuts[axis].push_back({static_cast<short>(cell[axis] - own_.begin[axis]),
                                   static_cast<short>(lattice_.lane_of(axis, cell)), blank});
      for (int end = 0; end < 2; ++end) {
        const Index3 beside = shifted(cell, axis, -end);
        if (own_.contains(beside)) marks_[lattice_.place(beside)] |= 1U << (2 * axis + end);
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
    // One wall changes the room by half a cell at most. This bounds the change from walls on both
    // sides.
    constexpr double most_excess = 0.75;
    const int place = lattice_.place(cell);
    if (is_covered(cell)) {
      marks_[place] |= wall_mark::covered;
      ++walls_.covered_count;
      return;
    }
    const auto first_side = static_cast<int>(walls_.sides.size());
    WallCell added{cell, {first_side, first_side}};
    for (int face = 0; face < 2 * lattice_.dimension; ++face) {
      if (!has_face(marks_[place], face)) continue;
      const WallSide& side = walls_.sides.emplace_back(side_of(cell, face));
      // Each axis measures the same room, and counts for its share of the normal.
      added.excess += square(side.normal[side.axis]) * (side.distance - 0.5);
      ++added.sides.end;
    }
    if (added.sides.empty()) return;
    added.excess = std::clamp(added.excess, -most_excess, most_excess);
    walls_.cells.push_back(added);
  }

  const BlockLattice& lattice_;
  std::span<const SolidCell> solids_;
  std::uint8_t* marks_;
  CutBlock walls_;
  IndexBox<3> own_;
  /// The own cells and the ghost cells.
  IndexBox<3> around_;
  Point first_center_;
  Point widths_;
  /// For each of those, a solid that covers its centre, or −1.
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

void cut_blocks(const BlockLattice& lattice, const LevelView& finest,
                std::span<const SolidCell> solids, WallLayout& layout) {
  auto& storage = layout.storage;
  storage.marks.assign(storage.blocks.size() * lattice.cells, 0);
  storage.cell_at.assign(storage.marks.size(), -1);
  std::vector<CutBlock> found(storage.blocks.size());
  parallel_for_uneven(std::ssize(found), [&](int n) {
    WallBlock& walls = storage.blocks[n];
    walls.first_place = n * lattice.cells;
    found[n] = BlockCutter(lattice, solids, walls.key, &storage.marks[walls.first_place])
                   .run(walls.solids.of(storage.solids.data()), finest, finest.table[walls.block]);
  });

  Vec<std::size_t, 2> totals{};
  for (const CutBlock& own : found) totals += {own.cells.size(), own.sides.size()};
  storage.cells.reserve(totals[0]);
  storage.sides.reserve(totals[1]);
  for (std::size_t n = 0; n < found.size(); ++n) {
    WallBlock& walls = storage.blocks[n];
    walls.covered_count = found[n].covered_count;
    walls.cells = append_list(storage.cells, found[n].cells);
    walls.sides = append_list(storage.sides, found[n].sides);
    for (int axis = 0; axis < 3; ++axis)
      walls.cuts[axis] = append_list(storage.cuts, found[n].cuts[axis]);
    for (WallSide& side : walls.sides.of(storage.sides.data())) side.cell += walls.cells.begin;
    for (int index = walls.cells.begin; index < walls.cells.end; ++index) {
      WallCell& cell = storage.cells[index];
      cell.sides = {cell.sides.begin + walls.sides.begin, cell.sides.end + walls.sides.begin};
      storage.cell_at[walls.first_place + lattice.place(cell.index)] = index;
    }
  }
  layout.update_view();
}

}  // namespace shardwave
