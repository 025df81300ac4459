/// Reads the `shape` of a body of shells or beams, and the sections of beams.
#include <fmt/format.h>

#include "case/read_thin.hpp"
#include "case/sections.hpp"
#include "mesh/thin_shapes.hpp"
#include "text/spelling.hpp"

namespace shardwave {
namespace {

/// A function that meshes a shape. It is empty if the shape was refused.
using ShapeMeshing = std::function<ThinMesh(ShapeMesher&, std::span<const Point> marks)>;

ShapeMeshing meshing_if(const Entry& entry, bool sound, const char* cause, ShapeMeshing meshing) {
  entry.require(sound, cause);
  return sound ? std::move(meshing) : nullptr;
}

bool spans_area(const Point& u, const Point& v) {
  return norm(cross(u, v)) > 1e-6 * norm(u) * norm(v);
}

ShapeMeshing read_rectangle(const Entry& table) {
  const Point origin = table["origin"].vector(quantity::length);
  const Point u = table["u"].vector(quantity::length);
  const Point v = table["v"].vector(quantity::length);
  return meshing_if(
      table["v"], spans_area(u, v), "u and v must be two edges that are not parallel",
      [=](ShapeMesher& mesher, auto marks) { return mesher.rectangle(origin, u, v, marks); });
}

ShapeMeshing read_profile(const Entry& table) {
  std::vector<Point> points;
  for (const Entry& point : table["points"].items())
    points.push_back(point.vector(quantity::length));
  const Point along = table["along"].vector(quantity::length);
  bool sound = points.size() > 1;
  for (std::size_t n = 1; n < points.size(); ++n)
    sound &= spans_area(points[n] - points[n - 1], along);
  return meshing_if(table["points"], sound,
                    "needs two or more points, each off the line of `along` from the one before",
                    [=](ShapeMesher& mesher, auto) { return mesher.profile(points, along); });
}

ShapeMeshing read_disc(const Entry& table) {
  const Point center = table["center"].vector(quantity::length);
  const Point normal = table["normal"].vector(quantity::ratio);
  const double radius = table["radius"].number(quantity::length, Limits::positive());
  return meshing_if(table["normal"], norm(normal) * radius > 0, "the normal must not be zero",
                    [=](ShapeMesher& mesher, auto) { return mesher.disc(center, normal, radius); });
}

ShapeMeshing read_tube(const Entry& table) {
  const Cylinder tube{table["from"].vector(quantity::length), table["to"].vector(quantity::length),
                      table["radius"].number(quantity::length, Limits::positive())};
  return meshing_if(table["to"], norm(tube.to - tube.from) * tube.radius > 0,
                    "must differ from `from`",
                    [=](ShapeMesher& mesher, auto) { return mesher.cylinder(tube); });
}

ShapeMeshing read_ball(const Entry& table) {
  const Sphere ball{table["center"].vector(quantity::length),
                    table["radius"].number(quantity::length, Limits::positive())};
  return meshing_if(table["radius"], ball.radius > 0, "must be above 0",
                    [=](ShapeMesher& mesher, auto) { return mesher.sphere(ball); });
}

ShapeMeshing read_line(const Entry& table) {
  const Point from = table["from"].vector(quantity::length);
  const Point to = table["to"].vector(quantity::length);
  return meshing_if(table["to"], norm(to - from) > 0, "must differ from `from`",
                    [=](ShapeMesher& mesher, auto) { return mesher.line(from, to); });
}

double read_size(const Entry& entry) { return entry.number(quantity::length, Limits::positive()); }

double read_diameter(const Entry& table) {
  return table["radius"].given() && !table.has("diameter") ? 2 * read_size(table["radius"])
                                                           : read_size(table["diameter"]);
}

BeamSection read_bar(const Entry& table) {
  return {SectionType::rectangle, read_size(table["width"]), read_size(table["height"])};
}

BeamSection read_rod(const Entry& table) {
  const double diameter = read_diameter(table);
  return {SectionType::circle, diameter, diameter};
}

BeamSection read_pipe(const Entry& table) {
  const double diameter = read_diameter(table);
  const double wall = table["inner_radius"].given() && !table.has("thickness")
                          ? diameter / 2 - read_size(table["inner_radius"])
                          : read_size(table["thickness"]);
  return {SectionType::tube, diameter, diameter, wall};
}

BeamSection read_joist(const Entry& table) {
  return {SectionType::i, read_size(table["width"]), read_size(table["height"]),
          read_size(table["web_thickness"]), read_size(table["flange_thickness"])};
}

}  // namespace

std::optional<BodyKind> stated_kind(const Entry& table) {
  if (table.has("kind")) return read_kind(table["kind"], BodyKind::solid);
  if (table.has("mesh")) return std::nullopt;
  const Entry shape = table["shape"];
  const std::string type = shape.has("type") ? lower_case(shape["type"].text()) : "";
  if (type == "rectangle" || type == "disc" || type == "profile") return BodyKind::shell;
  return type == "line" ? BodyKind::beam : BodyKind::solid;
}

BodyKind read_kind(const Entry& entry, BodyKind usual) {
  std::vector<Choice<BodyKind>> kinds{
      {"solid", BodyKind::solid}, {"shell", BodyKind::shell}, {"beam", BodyKind::beam}};
  std::swap(kinds[0], kinds[static_cast<std::size_t>(usual)]);
  return entry.choice(kinds);
}

std::vector<std::array<Point, 2>> read_row_of_lines(const Entry& table) {
  const Point from = table["from"].vector(quantity::length);
  const Point to = table["to"].vector(quantity::length);
  const int count = table["count"].integer(1, 10'000, 1);
  const Point step =
      count > 1 || table.has("step") ? table["step"].vector(quantity::length) : Point{};
  table["to"].require(norm(to - from) > 0, "must differ from `from`");
  std::vector<std::array<Point, 2>> lines;
  for (int n = 0; n < count && norm(to - from) > 0; ++n)
    lines.push_back({from + 1.0 * n * step, to + 1.0 * n * step});
  return lines;
}

ThinElement read_section(const Entry& table, ThinMesh& mesh) {
  auto section = table.variant<BeamSection>(
      "type",
      {{"rectangle", read_bar}, {"circle", read_rod}, {"tube", read_pipe}, {"i", read_joist}});
  table.require(section.is_sound(), "its walls, web or flanges do not fit inside its outline");
  section.offset = table["offset"].number(quantity::length, Limits::any(), 0);
  ThinElement beam{{}, 2};
  beam.section = static_cast<int>(mesh.sections.size());
  mesh.sections.push_back(section);
  if (table["up"].given()) {
    beam.up = table["up"].vector(quantity::ratio);
    table["up"].require(norm(beam.up) > 0, "the direction must not be zero");
  }
  return beam;
}

Mesh mesh_thin_shape(const Entry& table, Body& body, std::span<const Point> marks) {
  const Entry shape = table["shape"];
  const auto meshing = body.kind == BodyKind::beam
                           ? shape.variant<ShapeMeshing>("type", {{"line", read_line}})
                           : shape.variant<ShapeMeshing>("type", {{"rectangle", read_rectangle},
                                                                  {"disc", read_disc},
                                                                  {"cylinder", read_tube},
                                                                  {"sphere", read_ball},
                                                                  {"profile", read_profile}});
  body.spacing = read_size(table["spacing"]);
  Mesh mesh;
  if (!meshing || !(body.spacing > 0) || table.dimension() != 3) return mesh;
  try {
    ShapeMesher mesher(body.spacing);
    mesh.thin = meshing(mesher, marks);
  } catch (const InputError& error) {
    table["spacing"].refuse(error.what());
  }
  return mesh;
}

}  // namespace shardwave
