#include "render/section_view.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "render/font.hpp"
#include "render/scale.hpp"

namespace shardwave {
namespace {

/// A run of pixels, and where on the grid the centre of each lies.
struct PixelPlaces {
  int first = 0;
  std::vector<GridPlace> places;
};

/// Locates `count` pixels, which run from coordinate `from` to `to`, on the grid. Pixels outside
/// the grid are left out.
PixelPlaces place_pixels(std::span<const double> lines, double from, double to, int count) {
  PixelPlaces run;
  for (int pixel = 0; pixel < count; ++pixel) {
    const double x = std::lerp(from, to, (pixel + 0.5) / count);
    if (x < lines.front() || x > lines.back()) continue;
    if (run.places.empty()) run.first = pixel;
    run.places.push_back(place_on_grid(lines, x));
  }
  return run;
}

/// Nodes as overlapping bumps w = (1 − r²/R²)⁴. A body is where they add up to enough, which
/// gives it a smooth outline, and its colour is the nodes' mean, weighted by w.
class NodeBumps {
 public:
  /// With R = 1.7 spacings, a lattice's bumps add up to 0.92 ± 0.02 half a spacing beyond its last
  /// row. A loose node's bump is taller, so that it has its width with no neighbours.
  static constexpr float radius_in_spacings = 1.7F;
  static constexpr float surface = 0.88F;
  static constexpr float loose_height = 1.45F;

  NodeBumps(int width, int height) : width_(width), rows_(height) {}

  /// Adds the bump of one node. Its position and its radii are in pixels.
  void add(double x, double y, double radius_x, double radius_y, float value, bool loose) {
    const auto [left, right] = covered(x, radius_x, width_);
    const auto [top, bottom] = covered(y, radius_y, static_cast<int>(rows_.size()));
    const auto step = static_cast<float>(1 / radius_x);
    const auto start = static_cast<float>((0.5 - x) / radius_x);
    const auto row_step = static_cast<float>(1 / radius_y);
    const auto row_start = static_cast<float>((0.5 - y) / radius_y);
    const float height = loose ? loose_height : 1;
    for (int row = top; row < bottom; ++row) {
      if (rows_[row].empty()) rows_[row].resize((width_ + lanes - 1) / lanes);
      const float room = 1 - square(row_start + row * row_step);
      for (int group = left / lanes; group * lanes < right; ++group) {
        Sums& sums = rows_[row][group];
#pragma omp simd
        for (int lane = 0; lane < lanes; ++lane) {
          const float across = start + (group * lanes + lane) * step;
          const float inside = room - across * across;
          // This is inside⁴ where `inside` is positive and 0 elsewhere, written with no branch so
          // that it vectorises.
          const float weight = height * square(0.5F * inside * (inside + std::abs(inside)));
          sums.weight[lane] += weight;
          sums.weighted_value[lane] += weight * value;
        }
      }
    }
  }

  void paint(Canvas& canvas, const PixelBox& pixels, const Palette& palette) const {
    for (int row = 0; row < pixels.height; ++row) {
      if (rows_[row].empty()) continue;
      Colour* colours = canvas.row(pixels.top + row) + pixels.left;
      for (int column = 0; column < width_; ++column) {
        const Sums& sums = rows_[row][column / lanes];
        const int lane = column % lanes;
        if (sums.weight[lane] <= surface) continue;
        colours[column] = palette.solid(sums.weighted_value[lane] / sums.weight[lane]);
      }
    }
  }

 private:
  static constexpr int lanes = 4;

  /// The sums of `lanes` neighbouring pixels.
  struct Sums {
    float weight[lanes] = {};
    float weighted_value[lanes] = {};
  };

  /// The pixels whose centres lie within `radius` of `centre`.
  static std::pair<int, int> covered(double centre, double radius, int count) {
    const auto pixel = [&](double x) { return static_cast<int>(std::clamp<double>(x, 0, count)); };
    return {pixel(centre - radius + 0.5), pixel(centre + radius + 0.5)};
  }

  int width_;
  std::vector<std::vector<Sums>> rows_;
};

}  // namespace

PixelPoint SectionView::project(const Point& point) const {
  const auto share = [&](int axis) {
    return (point[axis] - window.min[axis]) / (window.max[axis] - window.min[axis]);
  };
  return {pixels.left + share(cut.across()) * pixels.width,
          pixels.bottom() - share(cut.up()) * pixels.height};
}

void SectionView::draw_axes(Canvas& canvas, int dimension) const {
  const int across = cut.across();
  const int up = cut.up();
  const Point size = window.max - window.min;
  const DisplayUnit unit = display_unit(std::max(size[across], size[up]), "m");
  const auto axis_label = [&](int axis) { return unit.label(std::string(1, "xyz"[axis])); };
  canvas.outline(pixels, Palette::grey(0.7F));

  for (const Tick& tick :
       round_ticks(window.min[across], window.max[across], unit, std::max(2, pixels.width / 65))) {
    const int x = pixels.left - 1 + static_cast<int>(std::lround(tick.place * (pixels.width + 1)));
    canvas.fill({x, pixels.bottom(), 1, 6}, Palette::grey(0.7F));
    canvas.text(tick.label, x, pixels.bottom() + 21, {});
  }
  float widest = 0;
  for (const Tick& tick :
       round_ticks(window.min[up], window.max[up], unit, std::max(3, pixels.height / 65))) {
    const int y = pixels.bottom() - static_cast<int>(std::lround(tick.place * (pixels.height + 1)));
    canvas.fill({pixels.left - 6, y, 6, 1}, Palette::grey(0.7F));
    canvas.text(tick.label, pixels.left - 9, y + 5, {.anchor = 1});
    widest = std::max(widest, text_width(tick.label, TextStyle{}.size));
  }

  std::string caption = axis_label(across);
  if (dimension == 3) {
    caption += std::string(", cut at ") + "xyz"[cut.normal] + " = " +
               display_quantity(std::abs(cut.offset) < 1e-9 * norm(size) ? 0 : cut.offset, "m");
  }
  const double stretch = (pixels.height / size[up]) / (pixels.width / size[across]);
  if (std::abs(stretch - 1) > 0.02) caption += ", not to scale";
  canvas.text(caption,
              std::max(pixels.left + pixels.width / 2.0, 12.0 + text_width(caption, 16) / 2),
              pixels.bottom() + 42, {.size = 16});
  canvas.text(axis_label(up), std::max(pixels.left - 19 - widest, 14.0F),
              pixels.top + pixels.height / 2.0, {.size = 16, .upright = true});
}

void SectionView::draw_gas(Canvas& canvas, const Snapshot& snapshot, double top) const {
  const int across = cut.across();
  const int up = cut.up();
  const std::vector<float> values = snapshot.gas_on_cut(cut);
  const PixelPlaces columns = place_pixels(snapshot.coordinates[across], window.min[across],
                                           window.max[across], pixels.width);
  const PixelPlaces rows =
      place_pixels(snapshot.coordinates[up], window.max[up], window.min[up], pixels.height);

  // The interpolation is bilinear. It goes first along the two grid lines that a row of pixels lies
  // between.
  const auto spread = [&](int line) {
    const float* value = &values[line * snapshot.coordinates[across].size()];
    const auto scale = static_cast<float>(1 / top);
    std::vector<float> shares(columns.places.size());
    std::ranges::transform(columns.places, shares.begin(), [=](const GridPlace& at) {
      return scale * ((1 - at.share) * value[at.line] + at.share * value[at.next]);
    });
    return shares;
  };
  std::vector<float> below;
  std::vector<float> above;
  int spread_line = -1;
  int y = pixels.top + rows.first;
  for (const GridPlace& row : rows.places) {
    if (std::exchange(spread_line, row.line) != row.line) {
      below = spread(row.line);
      above = spread(row.next);
    }
    Colour* colours = canvas.row(y++) + pixels.left + columns.first;
    const float* lower = below.data();
    const float* upper = above.data();
    const float share = row.share;
    const std::size_t count = below.size();
#pragma omp simd
    for (std::size_t x = 0; x < count; ++x) {
      colours[x] = Palette::gas(lower[x] + share * (upper[x] - lower[x]));
    }
  }
}

/// Draws shells and beams as lines where the cut crosses them, or as outlines if they lie in the
/// cut.
void SectionView::draw_elements(Canvas& canvas, const Snapshot& snapshot, const Palette& palette,
                                double top) const {
  const double scale = pixels.width / (window.max[cut.across()] - window.min[cut.across()]);
  for (const auto& nodes : snapshot.elements) {
    const double slack = max(1e-3 * snapshot.spacing[nodes[0]],
                             nodes[1] == nodes[2] ? snapshot.thickness[nodes[0]] / 2 : 0);
    std::vector<PixelPoint> ends;
    float value = 0;
    for (int c = 0; c < 4; ++c) {
      const Point& from = snapshot.position[nodes[c]];
      const Point& to = snapshot.position[nodes[(c + 1) % 4]];
      const double start = from[cut.normal] - cut.offset;
      const double end = to[cut.normal] - cut.offset;
      if (abs(start) <= slack) ends.push_back(project(from));
      if (min(start, end) < -slack && max(start, end) > slack)
        ends.push_back(project(from + start / (start - end) * (to - from)));
      value += snapshot.value[nodes[c]] / 4;
    }
    const auto width =
        static_cast<int>(std::clamp(scale * snapshot.thickness[nodes[0]], 3.0, 200.0));
    for (std::size_t n = 1; n < ends.size(); ++n)
      canvas.thick_line(pixels, ends[n - 1], ends[n], width,
                        palette.solid(static_cast<float>(value / top)));
  }
}

void SectionView::draw_solid(Canvas& canvas, const Snapshot& snapshot, const Palette& palette,
                             double top) const {
  constexpr double least_radius = 2.7;  // pixels, so that a lone node shows
  const int across = cut.across();
  const int up = cut.up();
  const double scale_x = pixels.width / (window.max[across] - window.min[across]);
  const double scale_y = pixels.height / (window.max[up] - window.min[up]);
  draw_elements(canvas, snapshot, palette, top);
  // Each side of the cut is drawn on its own, from a slab under one spacing thick: two layers of
  // nodes would add up to too large a body. Nodes on the cut are in both slabs.
  for (const int side : {-1, 1}) {
    NodeBumps bumps(pixels.width, pixels.height);
    bool on_the_cut = true;
    for (std::size_t node = 0; node < snapshot.position.size(); ++node) {
      const Point& at = snapshot.position[node];
      const double stretch =
          1 + scene_style::widening *
                  std::min(snapshot.plastic_strain[node], scene_style::most_widened_strain) *
                  (1 - snapshot.damage[node]);
      const double spacing = stretch * snapshot.spacing[node];
      const double depth = side * (at[cut.normal] - cut.offset) / spacing;
      on_the_cut = on_the_cut && depth == 0;
      if (depth < -0.25 || depth > 0.7 || snapshot.is_thin(node)) continue;
      const double radius = NodeBumps::radius_in_spacings * spacing;
      bumps.add((at[across] - window.min[across]) * scale_x, (window.max[up] - at[up]) * scale_y,
                std::max(radius * scale_x, least_radius), std::max(radius * scale_y, least_radius),
                static_cast<float>(snapshot.value[node] / top), snapshot.damage[node] >= 0.99F);
    }
    bumps.paint(canvas, pixels, palette);
    if (on_the_cut) return;
  }
}

}  // namespace shardwave
