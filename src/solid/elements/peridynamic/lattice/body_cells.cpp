#include "solid/elements/peridynamic/lattice/body_cells.hpp"

#include "obstacles/surface_rays.hpp"
#include "solid/elements/peridynamic/lattice/grids.hpp"
#include "solid/elements/peridynamic/lattice/point_tree.hpp"

namespace shardwave {
namespace {

CellCorners box_corners(const Point& size) {
  CellCorners corners{};
  for (int n = 0; n < 8; ++n)
    corners[n] = make_vec<3>([&](int k) { return ((n >> k & 1) - 0.5) * size[k]; });
  return corners;
}

/// Cells in a shape, which gives their surface its normals.
class CellsInShape : public CellShapes {
 public:
  CellsInShape(Body body, int dimension) : body_(std::move(body)), dimension_(dimension) {}

  std::optional<Point> behind(const NodeOrigin& node, const Point& middle) const override {
    const Point beyond = 2 * middle - node.start;
    if (distance_from_body(body_, beyond, dimension_) > 0) return std::nullopt;
    return beyond;
  }

  Point normal(const Point& middle, const Point& stepped) const override {
    const auto slope = make_vec<3>([&](int k) {
      Point step{};
      step[k] = k < dimension_ ? 0.01 * body_.spacing : 0;
      return distance_from_body(body_, middle + step, dimension_) -
             distance_from_body(body_, middle - step, dimension_);
    });
    // A lattice face never points away from its own surface, so such a slope is another surface's.
    return dot(slope, stepped) > 1e-3 * norm(slope) ? (1 / norm(slope)) * slope : stepped;
  }

 private:
  Body body_;
  int dimension_;
};

class CartesianCells final : public CellsInShape {
 public:
  CartesianCells(const Body& body, int dimension)
      : CellsInShape(body, dimension), corners_(box_corners(CellGrid(body, dimension).cell)) {}

  CellCorners corners(const NodeOrigin& /*node*/) const override { return corners_; }

 private:
  CellCorners corners_;
};

class PolarCells final : public CellsInShape {
 public:
  PolarCells(const Body& body, int dimension)
      : CellsInShape(body, dimension), grid_(body, dimension) {}

  CellCorners corners(const NodeOrigin& node) const override {
    Point arm = node.start - grid_.tube.from;
    arm -= dot(arm, grid_.axis) * grid_.axis;
    const Point out = (1 / norm(arm)) * arm;
    const double radius =
        grid_.ring_radius(std::llround((norm(arm) - grid_.tube.inner_radius) / grid_.width - 0.5));
    const double half_angle = std::numbers::pi / static_cast<double>(grid_.arcs_at(radius));
    const Point along = std::tan(half_angle) * cross(grid_.axis, out);
    CellCorners corners = box_corners({grid_.width, 2, grid_.height});
    for (Point& at : corners)
      at = at[0] * out + (radius + at[0]) * at[1] * along + at[2] * grid_.axis;
    return corners;
  }

 private:
  PolarGrid grid_;
};

/// A lattice within a closed surface of triangles.
class FilledCells final : public CellShapes {
 public:
  explicit FilledCells(const Body& body)
      : body_(body),
        grid_(body, 3),
        stretches_(inside_stretches(*body.mesh, grid_.axes, grid_.cells)) {}

  CellCorners corners(const NodeOrigin& /*node*/) const override { return box_corners(grid_.cell); }

  std::optional<Point> behind(const NodeOrigin& node, const Point& middle) const override {
    const Point beyond = 2 * middle - node.start;
    return is_filled(beyond) ? std::optional(beyond) : std::nullopt;
  }

  /// The normal points away from the filled cells nearby. A face in a flat region keeps its own.
  Point normal(const Point& middle, const Point& stepped) const override {
    constexpr int reach = 2;
    const auto cells = [&](const Point& count) {
      return make_vec<3>([&](int k) { return count[k] * grid_.cell[k]; });
    };
    const int axis = largest_axis(stepped);
    Point away{};
    for (int n = 0; n < 2 * (2 * reach + 1) * (2 * reach + 1); ++n) {
      Point count{};
      count[axis] = n % 2 - 0.5;
      count[(axis + 1) % 3] = n / 2 % (2 * reach + 1) - reach;
      count[(axis + 2) % 3] = std::floor(n / 2.0 / (2 * reach + 1)) - reach;
      if (is_filled(middle + cells(count))) away -= (1 / dot(count, count)) * count;
    }
    return dot(away, stepped) > 0 ? (1 / norm(away)) * away : stepped;
  }

 private:
  bool is_filled(const Point& center) const {
    if (!contains(grid_.box, center, 3) || is_subtracted(body_, center, 3)) return false;
    const auto index = [&](int n) {
      const int k = grid_.axes[n];
      return static_cast<std::int64_t>((center[k] - grid_.box.min[k]) / grid_.cell[k]);
    };
    const std::int64_t row = index(1) + index(2) * grid_.cells[grid_.axes[1]];
    const double along = center[grid_.axes[0]];
    auto next = std::ranges::lower_bound(stretches_, row, {}, &InsideStretch::row);
    while (next != stretches_.end() && next->row == row && next->to <= along) ++next;
    return next != stretches_.end() && next->row == row && next->from <= along;
  }

  Body body_;
  CellGrid grid_;
  std::vector<InsideStretch> stretches_;
};

/// The cells of a mesh: its elements, or listed points, each of which is treated as a cube.
class MeshCells final : public CellShapes {
 public:
  MeshCells(Body body, int dimension)
      : body_(std::move(body)), dimension_(dimension), marks_(list_marks()), tree_(marks_) {}

  CellCorners corners(const NodeOrigin& node) const override { return corners_of(node.cell); }

  /// Neighbouring elements share the centre of a face. For points, any point behind the face
  /// counts.
  std::optional<Point> behind(const NodeOrigin& node, const Point& middle) const override {
    const Mesh& mesh = *body_.mesh;
    const double depth = norm(middle - node.start);
    const Point sought = has_elements() ? middle : 2 * middle - node.start;
    for (const std::uint32_t index : tree_.nearest(sought, 2)) {
      const PlacedNode& mark = marks_[index];
      if (mark.cell != node.cell &&
          norm(mark.position - sought) < (has_elements() ? 0.01 : 1.5) * depth &&
          (!has_elements() || mesh.pieces[mark.cell] == mesh.pieces[node.cell]))
        return mesh.cells[mark.cell].centroid;
    }
    return std::nullopt;
  }

 private:
  bool has_elements() const { return !body_.mesh->pieces.empty(); }

  CellCorners corners_of(int index) const {
    const MeshCell& cell = body_.mesh->cells[index];
    if (!has_elements()) {
      const double side = std::pow(cell.measure, 1.0 / dimension_);
      return box_corners({side, side, dimension_ == 3 ? side : 0});
    }
    CellCorners corners{};
    for (int n = 0; n < 8; ++n) corners[n] = converted<double>(cell.corners[n]);
    return corners;
  }

  /// The middles of the elements' faces, or the points.
  std::vector<PlacedNode> list_marks() const {
    std::vector<PlacedNode> marks;
    for (int index = 0; index < std::ssize(body_.mesh->cells); ++index) {
      const Point& centroid = body_.mesh->cells[index].centroid;
      if (is_subtracted(body_, centroid, dimension_)) continue;
      if (!has_elements()) marks.push_back({centroid, 0, 0, index});
      for (int f = 0; f < 2 * dimension_ && has_elements(); ++f) {
        const CellFace face = face_of(corners_of(index), f, dimension_, 1);
        if (face.area != Point{}) marks.push_back({centroid + face.offset, 0, 0, index});
      }
    }
    return marks;
  }

  Body body_;
  int dimension_;
  std::vector<PlacedNode> marks_;
  PointTree tree_;
};

}  // namespace

std::unique_ptr<CellShapes> make_cell_shapes(const Body& body, int dimension) {
  if (body.mesh && body.mesh->surface.empty()) return std::make_unique<MeshCells>(body, dimension);
  if (body.mesh) return std::make_unique<FilledCells>(body);
  if (body.lattice == Lattice::polar) return std::make_unique<PolarCells>(body, dimension);
  return std::make_unique<CartesianCells>(body, dimension);
}

}  // namespace shardwave
