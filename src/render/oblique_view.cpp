#include "render/oblique_view.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "model/thin_mesh.hpp"
#include "render/scale.hpp"

namespace shardwave {
namespace {

/// Its rows point right, down and away. The viewer is toward +x, −y and +z: turned by the angle
/// whose sine is 3/5, and raised by the one whose sine is 8/17.
constexpr Mat<double, 3> oblique_camera{{{0.8, 0.6, 0},
                                         {0.6 * 8 / 17, -0.8 * 8 / 17, -15.0 / 17},
                                         {-0.6 * 15 / 17, 0.8 * 15 / 17, -8.0 / 17}}};
constexpr int nearest_corner = 0b101;
constexpr float nothing_in_view = std::numeric_limits<float>::infinity();

/// Half the width (row 0) or height (row 1) in view of a box with these half sides.
double half_extent_in_view(int row, const Point& half) {
  double extent = 0;
  for (int axis = 0; axis < 3; ++axis) extent += std::abs(oblique_camera[row][axis]) * half[axis];
  return extent;
}

/// The nearest surface at each pixel, when each node of a solid is a cube.
class DepthImage {
 public:
  DepthImage(int width, int height)
      : width_(width),
        height_(height),
        depth_(width * height, nothing_in_view),
        node_(depth_.size()),
        value_(depth_.size()) {}

  /// Adds the cube of a node. Its centre and its half side are in pixels.
  void add_cube(const Point& centre, double half_side, int node) {
    static const double reach_x = half_extent_in_view(0, {1, 1, 1});
    static const double reach_y = half_extent_in_view(1, {1, 1, 1});
    const auto pixel = [](double x, int count) {
      return static_cast<int>(std::clamp<double>(x + 0.5, 0, count));
    };
    const int left = pixel(centre[0] - reach_x * half_side, width_);
    const int right = pixel(centre[0] + reach_x * half_side, width_);
    const int bottom = pixel(centre[1] + reach_y * half_side, height_);
    for (int y = pixel(centre[1] - reach_y * half_side, height_); y < bottom; ++y) {
      add_row(y, left, right, centre, half_side, node);
    }
  }

  /// Adds a triangle, given in pixels, with a value at each corner. Its pixels are attributed to
  /// `node`.
  void add_triangle(const std::array<Point, 3>& at, const Point& values, int node) {
    const double area = cross(at[1] - at[0], at[2] - at[0])[2];
    if (area == 0) return;
    const auto range = [&](int axis, int count) {
      const auto [low, high] = std::minmax({at[0][axis], at[1][axis], at[2][axis]});
      return std::pair{static_cast<int>(std::clamp<double>(low, 0, count)),
                       static_cast<int>(std::clamp<double>(high + 1, 0, count))};
    };
    const auto [left, right] = range(0, width_);
    const auto [top, bottom] = range(1, height_);
    for (int y = top; y < bottom; ++y) {
      for (int x = left; x < right; ++x) {
        const Point here{x + 0.5, y + 0.5, 0};
        const auto weights = make_vec<3>(
            [&](int k) { return cross(at[(k + 1) % 3] - here, at[(k + 2) % 3] - here)[2] / area; });
        const auto depth = static_cast<float>(dot(weights, Point{at[0][2], at[1][2], at[2][2]}));
        const int pixel = y * width_ + x;
        if (std::ranges::min(weights.entry) < -1e-9 || depth >= depth_[pixel]) continue;
        depth_[pixel] = depth;
        node_[pixel] = node;
        value_[pixel] = static_cast<float>(dot(weights, values));
      }
    }
  }

  /// Returns the node that is visible at a pixel, or −1 if there is none.
  int node_at(int x, int y) const {
    return depth_at(x, y) == nothing_in_view ? -1 : node_[y * width_ + x];
  }
  /// Returns the interpolated value at a pixel that shows a triangle.
  float value_at(int x, int y) const { return value_[y * width_ + x]; }

  /// Returns the slope of depth over a step (dx, dy): a central difference, or a one-sided one at
  /// an edge.
  double slope(int x, int y, int dx, int dy) const {
    const float here = depth_at(x, y);
    const double length = dx + dy;
    const double before = (here - depth_at(x - dx, y - dy)) / length;
    const double after = (depth_at(x + dx, y + dy) - here) / length;
    if (std::abs(after - before) < scene_style::edge_slope) return (before + after) / 2;
    const double gentler = std::abs(before) < std::abs(after) ? before : after;
    return std::isfinite(gentler) ? gentler : 0;
  }

 private:
  float depth_at(int x, int y) const {
    return x < 0 || x >= width_ || y < 0 || y >= height_ ? nothing_in_view : depth_[y * width_ + x];
  }

  /// A line of sight is inside the cube while it is between all three pairs of faces.
  void add_row(int y, int left, int right, const Point& centre, double half_side, int node) {
    float middle[3];
    float rate[3];
    float half[3];
    for (int axis = 0; axis < 3; ++axis) {
      const double inverse = 1 / oblique_camera[2][axis];
      const double offset = oblique_camera[0][axis] * (0.5 - centre[0]) +
                            oblique_camera[1][axis] * (y + 0.5 - centre[1]);
      middle[axis] = static_cast<float>(centre[2] - offset * inverse);
      rate[axis] = static_cast<float>(-oblique_camera[0][axis] * inverse);
      half[axis] = static_cast<float>(half_side * std::abs(inverse));
    }
    for (int x = left; x < right; ++x) {
      const float a = middle[0] + rate[0] * x;
      const float b = middle[1] + rate[1] * x;
      const float c = middle[2] + rate[2] * x;
      const float enters = std::max(std::max(a - half[0], b - half[1]), c - half[2]);
      const float leaves = std::min(std::min(a + half[0], b + half[1]), c + half[2]);
      const int at = y * width_ + x;
      if (enters < std::min(leaves, depth_[at])) {
        depth_[at] = enters;
        node_[at] = node;
      }
    }
  }

  int width_;
  int height_;
  std::vector<float> depth_;
  std::vector<int> node_;
  std::vector<float> value_;
};

/// Returns the shadow on a surface: 0 if it faces a lamp above the viewer's left shoulder, and up
/// to 1 as it turns away.
float shadow_on_slope(double slope_x, double slope_y) {
  const Point normal{slope_x, slope_y, -1};
  return static_cast<float>(0.75 * (1 - dot(normal, scene_style::to_lamp) / norm(normal)));
}

}  // namespace

ObliqueView::ObliqueView(const Box& bounds, const PixelBox& pixels)
    : bounds_(bounds), pixels_(pixels) {
  const Point size = bounds.max - bounds.min;
  scale_ = std::min((pixels.width - 70) / half_extent_in_view(0, size),
                    (pixels.height - 30) / half_extent_in_view(1, size));
}

Point ObliqueView::project(const Point& point) const {
  return scale_ * product(oblique_camera, point - 0.5 * (bounds_.min + bounds_.max)) +
         Point{pixels_.width / 2.0, pixels_.height / 2.0, 0};
}

Point ObliqueView::project_corner(int corner) const {
  const Point point = make_vec<3>(
      [&](int axis) { return (corner >> axis & 1) != 0 ? bounds_.max[axis] : bounds_.min[axis]; });
  const auto [x, y] = on_canvas(point);
  return {x, y, 0};
}

PixelPoint ObliqueView::on_canvas(const Point& point) const {
  const Point at = project(point);
  return {pixels_.left + at[0], pixels_.top + at[1]};
}

void ObliqueView::draw_axes(Canvas& canvas) const {
  for (int corner = 0; corner < 8; ++corner) {
    for (int axis = 0; axis < 3; ++axis) {
      const int other = corner | 1 << axis;
      if (other == corner || corner == nearest_corner || other == nearest_corner) continue;
      const Point from = project_corner(corner);
      const Point to = project_corner(other);
      canvas.line({from[0], from[1]}, {to[0], to[1]}, 0.4F);
    }
  }
  const auto label = [&](int axis, int corner, double right, double down, const TextStyle& style) {
    const Point middle = 0.5 * (project_corner(corner) + project_corner(corner | 1 << axis));
    const std::string length = display_quantity(bounds_.max[axis] - bounds_.min[axis], "m", 3);
    canvas.text(fmt::format("{}: {}", "xyz"[axis], length), middle[0] + right, middle[1] + down,
                style);
  };
  label(0, 0b000, -4, 18, {.anchor = 1});
  label(1, 0b001, 4, 18, {.anchor = 0});
  label(2, 0b011, 18, 0, {.upright = true});
}

void ObliqueView::draw_solid(Canvas& canvas, const Snapshot& snapshot, const Palette& palette,
                             double top) const {
  const auto half_side = [&](int node) {
    return std::max(scene_style::node_half_width * scale_ * snapshot.spacing[node], 0.6);
  };
  DepthImage image(pixels_.width, pixels_.height);
  for (int node = 0; node < std::ssize(snapshot.position); ++node) {
    if (!snapshot.is_thin(node))
      image.add_cube(project(snapshot.position[node]), half_side(node), node);
  }
  for (const auto& nodes : snapshot.elements) {
    auto at = make_vec<4>([&](int c) { return project(snapshot.position[nodes[c]]); });
    auto values = make_vec<4>([&](int c) -> double { return snapshot.value[nodes[c]]; });
    if (nodes[1] == nodes[2]) {
      // A beam is a ribbon that faces the viewer.
      const double half = std::max(scale_ * snapshot.thickness[nodes[0]] / 2, 1.0);
      const Point side = half * unit_vector(cross(at[1] - at[0], Point{0, 0, 1}));
      const Point nearer{0, 0, -half};
      at = {at[0] - side + nearer, at[1] - side + nearer, at[1] + side + nearer,
            at[0] + side + nearer};
      values[3] = values[0];
    }
    for (const int c : {2, 3})
      image.add_triangle({at[0], at[c - 1], at[c]}, {values[0], values[c - 1], values[c]},
                         nodes[0]);
  }
  for (int y = 0; y < pixels_.height; ++y) {
    for (int x = 0; x < pixels_.width; ++x) {
      const int node = image.node_at(x, y);
      if (node < 0) continue;
      // Slopes taken across a node follow the body's surface, not the faces of its cubes.
      const bool thin = snapshot.is_thin(node);
      const int step = thin ? 1 : static_cast<int>(std::clamp(1.6 * half_side(node), 2.0, 8.0));
      const float shadow = shadow_on_slope(image.slope(x, y, step, 0), image.slope(x, y, 0, step));
      canvas.row(pixels_.top + y)[pixels_.left + x] = palette.solid(
          static_cast<float>((thin ? image.value_at(x, y) : snapshot.value[node]) / top), shadow);
    }
  }
}

}  // namespace shardwave
