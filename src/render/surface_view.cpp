#include "render/surface_view.hpp"

#include <algorithm>

#include "model/errors.hpp"
#include "render/layout.hpp"
#include "render/scale.hpp"

namespace shardwave {
namespace {

/// Calls set(x, y, depth) for the pixels whose centres lie in a triangle. Points are (x, y, depth).
template <class Set>
void fill_triangle(const Point& a, const Point& b, const Point& c, const Set& set) {
  const Point across = cross(b - a, c - a);
  if (across[2] == 0) return;
  const auto [left, right] = std::minmax({a[0], b[0], c[0]});
  const auto [top, bottom] = std::minmax({a[1], b[1], c[1]});
  for (auto y = static_cast<int>(top); y <= bottom; ++y) {
    for (auto x = static_cast<int>(left); x <= right; ++x) {
      const Point offset = Point{x + 0.5, y + 0.5, a[2]} - a;
      const double u = cross(offset, c - a)[2] / across[2];
      const double v = cross(b - a, offset)[2] / across[2];
      // Facets overlap a little, since those of a slanted surface do not share their corners.
      if (min(min(u, v), 1 - u - v) >= -0.1)
        set(x, y, a[2] + u * (b[2] - a[2]) + v * (c[2] - a[2]));
    }
  }
}

}  // namespace

SurfaceView::SurfaceView(const std::filesystem::path& frame, int dimension)
    : file_(frame),
      corners_each_(dimension == 2 ? 2 : 4),
      corners_(file_.array<FloatVector>("position")),
      impulses_(file_.array<float>("positive_impulse")),
      arrivals_(file_.array<float>("arrival_time")),
      obstacles_(file_.array<std::int32_t>("obstacle")),
      bodies_(file_.array<std::int32_t>("body")) {
  if (bodies_.size() != obstacles_.size() || corners_.size() != obstacles_.size() * corners_each_ ||
      impulses_.size() != obstacles_.size() || arrivals_.size() != obstacles_.size())
    throw OutputError("cannot read " + frame.string() + ": its arrays do not fit each other");
}

Point SurfaceView::corner(std::size_t facet, int index) const {
  const FloatVector& at = corners_[facet * corners_each_ + index];
  return {at[0], at[1], at[2]};
}

Point SurfaceView::normal(std::size_t facet) const {
  if (corners_each_ == 2) return {0, 0, 1};
  return cross(corner(facet, 1) - corner(facet, 0), corner(facet, 3) - corner(facet, 0));
}

/// `side` is 1 to look from where the obstacles take most of their load, and −1 from the other
/// side.
void SurfaceView::draw_view(Canvas& canvas, const PixelBox& box, double side,
                            const Palette& palette,
                            const std::function<float(std::size_t)>& share_of) const {
  Point load{};
  Point wall_load{};
  for (std::size_t facet = 0; facet < obstacles_.size(); ++facet)
    (is_wall(facet) ? wall_load : load) += impulses_[facet] * normal(facet);
  if (load == Point{}) load = wall_load;
  const double turn = std::atan2(side * load[1], side * load[0]) + 0.6;
  const bool flat = corners_each_ == 2;
  const Point toward =
      flat ? Point{0, 0, 1} : Point{0.85 * std::cos(turn), 0.85 * std::sin(turn), 0.527};
  const Point right = flat ? Point{1, 0, 0} : Point{-std::sin(turn), std::cos(turn), 0};
  const Mat<double, 3> camera{right, cross(right, toward), -toward};
  // A plane of symmetry that faces the viewer would stand behind the obstacles.
  bool has_obstacles = false;
  for (std::size_t facet = 0; facet < obstacles_.size(); ++facet) has_obstacles |= !is_wall(facet);
  const auto is_shown = [&](std::size_t facet) {
    return dot(normal(facet), toward) > 0 &&
           (flat || !has_obstacles || !is_wall(facet) || normal(facet)[2] > 0);
  };
  Box seen{filled<Point>(HUGE_VAL), filled<Point>(-HUGE_VAL)};
  for (std::size_t facet = 0; facet < obstacles_.size(); ++facet) {
    for (int n = 0; n < corners_each_ && is_shown(facet); ++n)
      grow_to_hold(seen, product(camera, corner(facet, n)), 0);
  }
  const Point size = seen.max - seen.min;
  const double scale = min((box.width - 8) / size[0], (box.height - 8) / size[1]);
  if (!(scale > 0) || !std::isfinite(scale)) return;
  const Point shift = Point{box.left + box.width / 2.0, box.top + box.height / 2.0} -
                      (scale / 2) * (seen.min + seen.max);
  std::vector<float> depths(static_cast<std::size_t>(canvas.width()) * canvas.height(), HUGE_VALF);
  for (std::size_t facet = 0; facet < obstacles_.size(); ++facet) {
    if (!is_shown(facet)) continue;
    const auto at = [&](int n) { return scale * product(camera, corner(facet, n)) + shift; };
    const Point facing = product(camera, (1 / norm(normal(facet))) * normal(facet));
    const auto shadow =
        static_cast<float>(flat ? 0 : 0.3 - 0.3 * dot(facing, scene_style::to_lamp));
    const Colour colour = arrivals_[facet] < 0 ? Palette::grey(0.12F + 0.25F * shadow)
                                               : palette.solid(share_of(facet), shadow);
    if (flat) {
      canvas.thick_line(box, {at(0)[0], at(0)[1]}, {at(1)[0], at(1)[1]}, 6, colour);
      continue;
    }
    const auto set = [&](int x, int y, double depth) {
      if (x < box.left || x >= box.right() || y < box.top || y >= box.bottom()) return;
      float& nearest = depths[static_cast<std::size_t>(y) * canvas.width() + x];
      if (depth < nearest) canvas.row(y)[x] = colour;
      nearest = min(nearest, static_cast<float>(depth));
    };
    fill_triangle(at(0), at(1), at(2), set);
    fill_triangle(at(0), at(2), at(3), set);
  }
}

std::string SurfaceView::draw_map(const SceneField& field) const {
  constexpr double most_decades = 3;
  const std::span<const float> values = file_.array<float>(field.array);
  if (values.size() != arrivals_.size()) return {};
  // If a wave has reached any obstacle, the scale is set by the obstacles alone. The values on the
  // ground under a charge would dwarf theirs.
  std::vector<float> shown[2];
  for (std::size_t facet = 0; facet < values.size(); ++facet) {
    if (arrivals_[facet] >= 0) shown[obstacles_[facet] >= 0 ? 1 : 0].push_back(values[facet]);
  }
  const bool on_walls = shown[1].empty();
  std::vector<float>& sorted = shown[on_walls ? 0 : 1];
  if (sorted.empty()) return {};
  std::ranges::sort(sorted);
  const double lowest = sorted.front();
  const double highest = on_walls ? sorted[sorted.size() * 98 / 100] : sorted.back();
  if (!(highest > 0)) return {};
  const bool logarithmic = field.scale == FieldScale::logarithmic;
  const double top = std::ceil(std::log10(highest));
  const double bottom = std::clamp(std::floor(std::log10(lowest)), top - most_decades, top - 1);
  const auto share_of = [&](std::size_t facet) {
    return static_cast<float>(logarithmic ? (std::log10(max(values[facet], 1e-30F)) - bottom) /
                                                (top - bottom)
                                          : values[facet] / highest);
  };

  const int views = corners_each_ == 2 ? 1 : 2;
  const Palette palette(views == 2);
  Canvas canvas(1100, 470);
  for (int view = 0; view < views; ++view)
    draw_view(canvas, {10 + 545 * view, 6, views == 2 ? 535 : 1080, 380}, 1 - 2 * view, palette,
              share_of);
  const PixelBox bar{330, 425, 440, 14};
  const auto colour_of = [&](float share) { return palette.solid(share); };
  if (logarithmic) {
    draw_colour_bar(canvas, bar, field.label, decade_ticks(bottom, top, field.unit), colour_of);
  } else {
    draw_colour_bar(canvas, bar, {highest}, field.label, field.unit, colour_of);
  }
  return canvas.encode_png(palette);
}

void SurfaceView::draw_obstacles(Canvas& canvas, const SectionView& view) const {
  const int axis = view.cut.normal;
  for (std::size_t facet = 0; facet < obstacles_.size(); ++facet) {
    if (obstacles_[facet] < 0) continue;
    const Point from = corner(facet, 0);
    const Point to = corner(facet, corners_each_ / 2);
    // A facet that crosses the cut is drawn as its diagonal, seen along the cut's normal.
    const double margin = 1e-3 * norm(to - from);
    if (min(from[axis], to[axis]) > view.cut.offset + margin ||
        max(from[axis], to[axis]) < view.cut.offset - margin ||
        (corners_each_ == 4 && abs(to[axis] - from[axis]) < margin))
      continue;
    canvas.thick_line(view.pixels, view.project(from), view.project(to), 3, Palette::ink);
  }
}

}  // namespace shardwave
