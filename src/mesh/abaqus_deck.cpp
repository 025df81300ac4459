#include "mesh/abaqus_deck.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "mesh/budget.hpp"
#include "mesh/unsupported.hpp"
#include "text/spelling.hpp"

namespace shardwave {
namespace {

std::string without_blanks(std::string_view text) {
  return lower_case(fmt::format("{}", fmt::join(split_words(text), "")));
}

/// Splits a keyword line at its commas. It is not CSV, since a quote may open in the middle of a
/// field, as in ELSET="roof, east".
std::vector<std::string_view> split_parameters(std::string_view line) {
  std::vector<std::string_view> fields;
  bool quoted = false;
  for (std::size_t start = 0, at = 0; at <= line.size(); ++at) {
    if (at < line.size() && line[at] == '"') quoted = !quoted;
    if (at < line.size() && (line[at] != ',' || quoted)) continue;
    fields.push_back(unquoted(line.substr(start, at - start)));
    start = at + 1;
  }
  return fields;
}

/// Returns the number that follows the first matching prefix of an element type, or 0 if none
/// matches.
std::size_t number_after(std::string_view type, std::initializer_list<std::string_view> prefixes) {
  std::size_t number = 0;
  for (const std::string_view prefix : prefixes) {
    if (number == 0 && type.starts_with(prefix)) {
      std::from_chars(type.data() + prefix.size(), type.data() + type.size(), number);
    }
  }
  return number;
}

}  // namespace

std::string AbaqusKeyword::label(const std::string& parameter) const {
  if (!has(parameter) || parameters.at(parameter).empty()) {
    place.fail(fmt::format("*{} needs {}=", name, parameter));
  }
  return lower_case(parameters.at(parameter));
}

AbaqusKeyword AbaqusDeck::read_keyword() {
  AbaqusKeyword keyword{{}, {}, place(), {}};
  std::string text(trimmed(lines_.line()).substr(1));
  // Some programs leave a comma at the end of a keyword line that does not go on.
  while (text.ends_with(',') && lines_.next_starts_with_letter() && lines_.next()) {
    text += trimmed(lines_.line());
  }
  for (const std::string_view field : split_parameters(text)) {
    if (field.empty()) continue;
    const std::size_t equals = std::min(field.find('='), field.size());
    const std::string name = without_blanks(field.substr(0, equals));
    if (keyword.name.empty()) {
      keyword.name = name;
      keyword.title = "*" + upper_case(field.substr(0, 60));
    } else {
      keyword.parameters[name] = unquoted(field.substr(std::min(equals + 1, field.size())));
    }
  }
  return keyword;
}

CsvRow AbaqusDeck::next_data() {
  follows_blank_line_ = false;
  while (!waiting_ && lines_.next()) {
    const std::string_view line = trimmed(lines_.line());
    if (line.starts_with("**")) continue;
    if (line.starts_with('*')) {
      waiting_ = read_keyword();
      const bool is_include = waiting_->name == "include";
      if (is_include || waiting_->name == "node" || waiting_->name == "element") {
        if (is_include || waiting_->has("input")) lines_.include(waiting_->parameters["input"]);
      }
      if (is_include) waiting_.reset();
    } else if (auto fields = split_fields(line); !fields.empty()) {
      lines_.note_if_unfinished(notes);
      return fields;
    } else {
      follows_blank_line_ = true;
    }
  }
  return {};
}

std::optional<AbaqusKeyword> AbaqusDeck::next_keyword() {
  while (!next_data().empty()) continue;
  return std::exchange(waiting_, std::nullopt);
}

void check_abaqus_instances(const std::filesystem::path& path) {
  AbaqusDeck deck(path);
  std::int64_t items = 0;
  FilePlace last = deck.place();
  std::map<std::string, std::int64_t> part_items;
  std::string part;
  std::size_t instances = 0;
  while (const auto keyword = deck.next_keyword()) {
    if (keyword->name == "part") part = keyword->label("name");
    if (keyword->name == "endpart") part.clear();
    if (keyword->name == "instance") {
      if (++instances > input_limit::instances) {
        keyword->place.fail(fmt::format("there are over {} instances", input_limit::instances));
      }
      items += part_items[keyword->label("part")];
      last = keyword->place;
    }
    if (keyword->name != "node" && keyword->name != "element") continue;
    while (!deck.next_data().empty()) part_items[part] += deck.continues() ? 0 : 1;
  }
  MeshBudget().expect_items(items, last);
}

AbaqusType abaqus_type(const AbaqusKeyword& keyword) {
  const std::string type = keyword.label("type");
  for (const auto& [prefix, kind] : {std::pair{"ac", "acoustic"},
                                     {"asi", "acoustic"},
                                     {"ec3d", "Eulerian"},
                                     {"fc3d", "fluid"},
                                     {"cax", "axisymmetric"},
                                     {"cgax", "axisymmetric"},
                                     {"sax", "axisymmetric"},
                                     {"dcax", "axisymmetric"}}) {
    if (!type.starts_with(prefix)) continue;
    keyword.place.fail(
        fmt::format("elements of type {} are {}, and are not supported; keep only the structure's "
                    "solid (C3D) or plane (CPS, CPE) elements",
                    keyword.parameters.at("type"), kind));
  }
  const std::size_t solid = number_after(type, {"c3d", "dc3d", "sc", "css"});
  if (solid == 4 || solid == 10) return {Topology::tetrahedron, solid};
  if (solid == 5 || solid == 13) return {Topology::pyramid, solid};
  if (solid == 6 || solid == 15) return {Topology::wedge, solid};
  if (solid == 8 || solid == 20 || solid == 27) return {Topology::hexahedron, solid};
  const std::size_t face =
      number_after(type, {"cps", "cpe", "cpeg", "dc2d", "s", "stri", "m3d", "r3d", "ds"});
  if (type.starts_with("stri65")) return {Topology::triangle, 6};
  if (face == 3 || face == 6) return {Topology::triangle, face};
  if (face == 4 || face == 8 || face == 9) return {Topology::quadrangle, face};
  // Line elements keep their nodes, so that a set of them can select the solids that they touch.
  if (const std::size_t line = number_after(type, {"t2d", "t3d", "r2d", "rb2d", "rb3d", "dc1d"});
      line == 2 || line == 3)
    return {Topology::other, line};
  if (type == "frame2d" || type == "frame3d") return {Topology::other, 2, true};
  if (const std::size_t order = number_after(type, {"b2", "b3", "pipe2", "pipe3"});
      order >= 1 && order <= 3)
    return {Topology::other, order == 2 ? 3U : 2U, true};
  for (const auto& [names, meaning] :
       {std::pair{"mass rotaryi", "a point mass"},
        {"spring* dashpot* gap*", "a spring, a damper or a gap"},
        {"conn* dcoup*", "a connector"},
        {"b2* b3* t2d* t3d* r2d* rb* pipe* elbow* sfm* ds* cin*", "a special element"}}) {
    if (is_listed(type, names)) return {.meaning = meaning};
  }
  keyword.place.fail(fmt::format(
      "elements of type {} are not supported; use solid (C3D) or plane (CPS, CPE) elements",
      keyword.parameters.at("type")));
}

}  // namespace shardwave
