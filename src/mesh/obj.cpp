/// Wavefront OBJ surfaces.
#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "mesh/closed_surface.hpp"
#include "mesh/readers.hpp"
#include "mesh/unsupported.hpp"
#include "text/spelling.hpp"

namespace shardwave {
namespace {

/// Texture and normal vectors, groups, points, and the settings of display and of curves.
constexpr std::string_view harmless_obj_statements =
    "vt vn vp vc g o s mg p usemtl mtllib usemap maplib bevel c_interp d_interp lod shadow_obj "
    "trace_obj ctech stech cstype deg bmat step parm end";

/// The present line without its comment, joined to those that follow a backslash.
std::string read_statement(LineSource& lines) {
  std::string text;
  while (true) {
    text += trimmed(lines.line().substr(0, lines.line().find('#')));
    if (!text.ends_with('\\')) return text;
    text.back() = ' ';
    if (!lines.next()) lines.place().fail("the file is cut off after a backslash");
  }
}

/// Triangulates a flat polygon, which need not be convex, by ear clipping.
void add_polygon(std::vector<Point> corners, const FilePlace& place,
                 std::vector<FileFacet>& facets) {
  Point normal{};
  for (std::size_t k = 2; k < corners.size(); ++k)
    normal += cross(corners[k - 1] - corners[0], corners[k] - corners[0]);
  const auto turn = [&](const Point& a, const Point& b, const Point& c) {
    return dot(cross(b - a, c - a), normal);
  };
  for (std::size_t at = 0, tries = 0; corners.size() >= 3; at = (at + 1) % corners.size()) {
    const Triangle ear{corners[at], corners[(at + 1) % corners.size()],
                       corners[(at + 2) % corners.size()]};
    const auto inside = [&](const Point& point) {
      return std::ranges::count(ear, point) == 0 &&
             min(min(turn(ear[0], ear[1], point), turn(ear[1], ear[2], point)),
                 turn(ear[2], ear[0], point)) >= 0;
    };
    if (corners.size() > 3 &&
        (turn(ear[0], ear[1], ear[2]) <= 0 || std::ranges::any_of(corners, inside))) {
      if (++tries > corners.size()) place.fail("this face crosses itself, or has no area");
      continue;
    }
    facets.push_back({ear, place});
    corners.erase(corners.begin() + static_cast<std::ptrdiff_t>((at + 1) % corners.size()));
    tries = 0;
  }
}

}  // namespace

Mesh read_obj(const std::filesystem::path& path, SurfaceUse use) {
  // Polygons are limited in size, because ear clipping takes cubic time at worst.
  constexpr std::size_t most_corners = 1000;
  LineSource lines(path);
  const FilePlace start = lines.place();
  std::vector<Point> vertices;
  std::vector<FileFacet> facets;
  FileRemarks remarks;
  while (lines.next()) {
    const FilePlace place = lines.place();
    const std::string statement = lower_case(read_statement(lines));
    const auto words = split_words(statement);
    if (words.empty()) continue;
    if (words[0] == "surf")
      place.fail("free-form surfaces are not supported; save the model as polygons");
    if (words[0] == "l" || words[0] == "curv") {
      remarks.add_note("skipped the lines and curves, from here on; only faces are read", place);
      continue;
    }
    if (!is_listed(words[0], "v f fo")) {
      if (is_listed(words[0], harmless_obj_statements)) continue;
      refuse_unknown_entry(fmt::format("the statement \"{:.40}\"", words[0]), place);
    }
    if (words.size() < 4) place.fail("expected three values or more; is the file cut off?");
    if (words[0] == "v") {
      vertices.push_back(make_vec<3>([&](int k) { return place.real(words[k + 1]); }));
      continue;
    }
    if (words.size() > most_corners + 1)
      place.fail(fmt::format("a face has over {} corners", most_corners));
    std::vector<Point> corners;
    for (const std::string_view word : std::span(words).subspan(1)) {
      const std::int64_t number = place.integer(word.substr(0, word.find('/')));
      const std::int64_t index = number < 0 ? std::ssize(vertices) + number : number - 1;
      if (index < 0 || index >= std::ssize(vertices))
        place.fail(fmt::format("vertex {} is not defined before this line", number));
      corners.push_back(vertices[index]);
    }
    add_polygon(std::move(corners), place, facets);
  }
  if (facets.empty()) start.fail("the file has no faces");
  Mesh mesh = closed_surface(facets, start, use);
  remarks.write_to(mesh);
  return mesh;
}

}  // namespace shardwave
