#include "render/preview.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "model/errors.hpp"
#include "model/mesh.hpp"
#include "render/font.hpp"
#include "render/layout.hpp"
#include "render/marks.hpp"
#include "render/oblique_view.hpp"
#include "render/scale.hpp"

namespace shardwave {
namespace {

/// Each role of a node has a fixed position on the solid's colour map.
constexpr float free_role = 0;
constexpr float cracked_role = 0.3F;
constexpr float loaded_role = 0.65F;
constexpr float held_role = 1;

template <class Condition>
void give_role(const Case& spec, const SolidFrame& solid, int body, const Condition& condition,
               float role, std::vector<float>& roles) {
  std::set<std::array<double, 3>> in_set;
  const auto key = [](const Point& at) { return std::array{at[0], at[1], at[2]}; };
  if (!condition.set.empty()) {
    const Mesh& mesh = *spec.bodies[body].mesh;
    const bool thin = spec.bodies[body].is_thin();
    for (const int member : (thin ? mesh.thin.node_sets : mesh.sets).at(condition.set))
      in_set.insert(key(thin ? mesh.thin.nodes[member] : mesh.cells[member].centroid));
  }
  for (std::size_t node = 0; node < roles.size(); ++node) {
    if (solid.body[node] != body) continue;
    const Point& at = solid.position[node];
    if (condition.set.empty() ? contains(condition.shape, at, spec.dimension)
                              : in_set.contains(key(at))) {
      roles[node] = role;
    }
  }
}

std::vector<float> node_roles(const Case& spec, const SolidFrame& solid) {
  std::vector<float> roles(solid.position.size());
  for (std::size_t node = 0; node < roles.size(); ++node) {
    if (solid.damage[node] > 0) roles[node] = cracked_role;
    if (spec.bodies[solid.body[node]].fixed) roles[node] = held_role;
  }
  for (int body = 0; body < std::ssize(spec.bodies); ++body) {
    for (const Load& load : spec.bodies[body].loads)
      give_role(spec, solid, body, load, loaded_role, roles);
    for (const Constraint& constraint : spec.bodies[body].constraints) {
      give_role(spec, solid, body, constraint, held_role, roles);
    }
  }
  return roles;
}

/// Returns a line such as "open: x_max, y_max · wall: x_min, y_min".
std::string describe_boundaries(const GasSpec& gas, int dimension) {
  constexpr std::array names{"wall", "no_slip", "periodic", "open", "inflow"};
  std::map<BoundaryKind, std::vector<std::string>> sides;
  for (int axis = 0; axis < dimension; ++axis) {
    for (const int side : {0, 1}) {
      sides[gas.boundary[axis][side].kind].push_back(
          fmt::format("{}_{}", "xyz"[axis], side == 0 ? "min" : "max"));
    }
  }
  std::string text;
  for (const auto& [kind, list] : sides) {
    text += fmt::format("{}{}: {}", text.empty() ? "" : "  ·  ", names.at(static_cast<int>(kind)),
                        fmt::join(list, ", "));
  }
  return text;
}

/// Darkens the gas along the edges of its elements, where they are far enough apart to see.
void draw_elements(Canvas& canvas, const SectionView& view, const GasFrame& gas) {
  const auto edges = [&](int axis, int side) {
    std::vector<int> pixels;
    for (const double line : gas.coordinates[axis]) {
      Point point{};
      point[axis] = line;
      const auto pixel = static_cast<int>(view.project(point)[side]);
      if (pixels.empty() || std::abs(pixel - pixels.back()) >= 3) pixels.push_back(pixel);
    }
    // A grid drawn with lines missing would mislead.
    return pixels.size() == gas.coordinates[axis].size() ? std::set(pixels.begin(), pixels.end())
                                                         : std::set<int>();
  };
  const std::set<int> columns = edges(view.cut.across(), 0);
  const std::set<int> rows = edges(view.cut.up(), 1);
  if (columns.empty() || rows.empty()) return;
  for (int y = view.pixels.top; y < view.pixels.bottom(); ++y) {
    for (int x = view.pixels.left; x < view.pixels.right(); ++x) {
      Colour& colour = canvas.row(y)[x];
      if (colour < Palette::gas(0) || !(rows.contains(y) || columns.contains(x))) continue;
      colour = std::min<Colour>(colour + Palette::blues / 8, Palette::gas(1));
    }
  }
}

/// Draws the gas's walls and the rigid walls as heavy lines.
void draw_walls(Canvas& canvas, const SectionView& view, const Case& spec) {
  std::vector<RigidWall> walls = spec.rigid_walls;
  for (int axis = 0; spec.gas && axis < spec.dimension; ++axis) {
    for (const int side : {0, 1}) {
      const BoundaryKind kind = spec.gas->boundary[axis][side].kind;
      if (kind != BoundaryKind::wall && kind != BoundaryKind::no_slip) continue;
      RigidWall& wall = walls.emplace_back();
      wall.point = side == 0 ? spec.gas->box.min : spec.gas->box.max;
      wall.normal[axis] = side == 0 ? 1 : -1;
    }
  }
  const PixelBox& box = view.pixels;
  const Point size = view.window.max - view.window.min;
  Point corner = view.window.min;
  corner[view.cut.normal] = view.cut.offset;
  for (const RigidWall& wall : walls) {
    // The distance from the wall grows by these with each pixel to the right, and each upward.
    const double right = wall.normal[view.cut.across()] * size[view.cut.across()] / box.width;
    const double up = wall.normal[view.cut.up()] * size[view.cut.up()] / box.height;
    const double thickness = 3 * std::hypot(right, up);
    const double at_corner = dot(corner - wall.point, wall.normal);
    for (int y = -3; y < box.height + 3; ++y) {
      for (int x = -3; x < box.width + 3; ++x) {
        const double behind = -(at_corner + (x + 0.5) * right + (y + 0.5) * up);
        if (behind > 0 && behind < thickness)
          canvas.row(box.bottom() - 1 - y)[box.left + x] = Palette::ink;
      }
    }
  }
}

/// Draws the section of each obstacle. A mesh is drawn as the lines where its triangles cross the
/// cut.
void draw_obstacles(Canvas& canvas, const SectionView& view, const GasSpec& gas, int dimension) {
  const PixelBox& box = view.pixels;
  const Point size = view.window.max - view.window.min;
  const double pixel = size[view.cut.across()] / box.width;
  for (const Obstacle& obstacle : gas.obstacles) {
    for (int n = 0; n < box.width * box.height && !obstacle.mesh; ++n) {
      const int row = n / box.width;
      Point at = view.window.min;
      at[view.cut.normal] = view.cut.offset;
      at[view.cut.across()] += (n % box.width + 0.5) * pixel;
      at[view.cut.up()] += (row + 0.5) * size[view.cut.up()] / box.height;
      double distance = signed_distance(obstacle.shape, at, dimension);
      for (const Shape& hole : obstacle.subtract)
        distance = max(distance, -signed_distance(hole, at, dimension));
      if (distance < 0.7 * pixel)
        canvas.row(box.bottom() - 1 - row)[box.left + n % box.width] = Palette::grey(0.6F);
    }
    for (std::size_t n = 0; obstacle.mesh && n < obstacle.mesh->surface.size(); ++n) {
      std::vector<PixelPoint> ends;
      for (int edge = 0; edge < 3; ++edge) {
        const Point& from = obstacle.mesh->surface[n][edge];
        const Point& to = obstacle.mesh->surface[n][(edge + 1) % 3];
        const double start = from[view.cut.normal] - view.cut.offset;
        const double end = to[view.cut.normal] - view.cut.offset;
        if ((start > 0) != (end > 0))
          ends.push_back(view.project(from + start / (start - end) * (to - from)));
      }
      if (ends.size() == 2) canvas.thick_line(box, ends[0], ends[1], 3, Palette::grey(0.6F));
    }
  }
}

/// Draws the legend: a row of the colours and the marks that the picture uses.
void draw_key(Canvas& canvas, int baseline, const Palette& palette, std::span<const float> roles,
              const std::vector<Mark>& marks) {
  int x = PictureLayout::left_margin;
  const auto name = [&](const char* text) {
    canvas.text(text, x + 20, baseline, {.anchor = 0});
    x += 36 + static_cast<int>(text_width(text, TextStyle{}.size));
  };
  for (const auto& [role, text] : {std::pair{free_role, "free"},
                                   {held_role, "held"},
                                   {loaded_role, "loaded"},
                                   {cracked_role, "cracked"}}) {
    if (std::ranges::find(roles, role) == roles.end()) continue;
    canvas.fill({x, baseline - 12, 14, 14}, palette.solid(role));
    name(text);
  }
  for (const auto& [kind, text] : {std::pair{MarkKind::charge, "charge"},
                                   {MarkKind::gauge, "gauge"},
                                   {MarkKind::tracker, "tracker"}}) {
    if (std::ranges::find(marks, kind, &Mark::kind) == marks.end()) continue;
    draw_symbol(canvas, kind, {x + 7.0, baseline - 5.0}, palette);
    name(text);
  }
}

/// Removes the marks that lie outside the views, where they would seem to be somewhere else, and
/// returns a line that says where they are.
std::string take_marks_outside(std::vector<Mark>& marks, const Box& window, int dimension) {
  std::vector<std::string> places;
  // The charges are the last marks, and matter most.
  std::erase_if(marks, [&](const Mark& mark) {
    if (signed_distance(window, mark.at, dimension) <= 1e-6 * norm(window.max - window.min))
      return false;
    places.push_back(fmt::format("{}{} at {}", mark.kind == MarkKind::charge ? "charge of " : "",
                                 mark.name, describe_position(mark.at, dimension)));
    return true;
  });
  std::ranges::reverse(places);
  return places.empty() ? "" : fmt::format("Out of view: {}", fmt::join(places, "; "));
}

}  // namespace

std::string draw_preview(const Case& spec, const Frame& start) {
  Snapshot snapshot;
  std::vector<float> excess;
  if (start.gas) {
    std::ranges::copy(start.gas->coordinates, snapshot.coordinates.begin());
    excess = start.gas->pressure;
    const float lowest = std::ranges::min(excess);
    // A difference this small is only the rounding of a uniform pressure.
    for (float& value : excess) value = value > lowest * 1.000001F ? value - lowest : 0;
    snapshot.gas_value = excess;
  }
  std::vector<float> roles;
  std::vector<float> zeros;
  if (start.solid) {
    snapshot.value = roles = node_roles(spec, *start.solid);
    zeros.resize(roles.size());
    snapshot.damage = snapshot.plastic_strain = zeros;
    snapshot.position = start.solid->position;
    snapshot.spacing = start.solid->spacing;
    snapshot.thickness = start.solid->thickness;
    snapshot.elements = start.solid->elements;
  }
  const Survey survey = survey_frames(spec, 1, [&](int) { return snapshot; });
  const bool in_depth = spec.dimension == 3;
  const bool uneven = !excess.empty() && std::ranges::max(snapshot.gas_on_cut(survey.cut)) > 0;
  const PictureLayout layout = lay_out_picture(survey, in_depth);
  const Palette palette(in_depth);
  const int key_baseline = layout.bars_top + (uneven ? 66 : 0);
  std::vector<Mark> marks = describe_scene(spec, survey.window).marks;
  const std::string unseen = take_marks_outside(marks, survey.window, spec.dimension);
  const int last_baseline = key_baseline + (spec.gas ? 26 : 0) + (unseen.empty() ? 0 : 26);
  Canvas canvas(layout.width, last_baseline + (spec.gas ? 18 : 20));
  draw_title(canvas, spec.title);
  draw_corner_label(canvas, "set-up");

  const SectionView section{survey.cut, survey.window, layout.section};
  section.draw_axes(canvas, spec.dimension);
  if (start.gas) {
    section.draw_gas(canvas, snapshot, survey.gas.top);
    draw_elements(canvas, section, *start.gas);
    canvas.text("Boundaries of the gas.  " + describe_boundaries(*spec.gas, spec.dimension),
                PictureLayout::left_margin, key_baseline + 26, {.anchor = 0});
  }
  section.draw_solid(canvas, snapshot, palette, 1);
  draw_walls(canvas, section, spec);
  if (spec.gas) draw_obstacles(canvas, section, *spec.gas, spec.dimension);
  draw_marks(canvas, marks, palette, [&](const Point& at) { return section.project(at); });
  if (in_depth) {
    const ObliqueView oblique(survey.window, layout.oblique);
    oblique.draw_axes(canvas);
    oblique.draw_solid(canvas, snapshot, palette, 1);
    draw_marks(canvas, marks, palette, [&](const Point& at) { return oblique.on_canvas(at); });
  }
  if (uneven) {
    draw_colour_bar(canvas, {PictureLayout::left_margin, layout.bars_top, 400, 14}, survey.gas,
                    "pressure above the lowest", "Pa", Palette::gas);
  }
  draw_key(canvas, key_baseline, palette, roles, marks);
  const auto room = static_cast<float>(layout.width - PictureLayout::left_margin - 10);
  canvas.text(shorten_to_fit(unseen, TextStyle{}.size, room), PictureLayout::left_margin,
              last_baseline, {.anchor = 0});
  return canvas.encode_png(palette);
}

}  // namespace shardwave
