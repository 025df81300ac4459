#include "case/read_thin.hpp"

#include <fmt/format.h>

#include "case/mesh_features.hpp"
#include "case/read_mesh.hpp"
#include "case/sections.hpp"
#include "mesh/openings.hpp"
#include "mesh/thin_mesh.hpp"
#include "model/available_memory.hpp"

namespace shardwave {
namespace {

class ThinBodyReader {
 public:
  ThinBodyReader(const Entry& table, const Case& spec, Body& body)
      : table_(table), spec_(spec), body_(body) {}

  void read(std::optional<Mesh> filed) {
    std::vector<Point> marks;
    for (const Entry& item : table_["stiffener"].items()) {
      stiffeners_.emplace_back(item, read_row_of_lines(item));
      for (const auto& line : stiffeners_.back().second)
        marks.insert(marks.end(), line.begin(), line.end());
    }
    mesh_ = filed ? std::move(*filed) : mesh_thin_shape(table_, body_, marks);
    if (filed) refine();
    if (body_.kind == BodyKind::beam && !std::ranges::all_of(thin_.elements, &ThinElement::is_beam))
      note("leaves out the shells of its mesh, since its `kind` is \"beam\"");
    keep_elements(mesh_, [&](int e) {
      const ThinElement& element = thin_.elements[e];
      return (body_.kind == BodyKind::shell || element.is_beam()) &&
             std::ranges::none_of(body_.subtract, [&](const Shape& hole) {
               return contains(hole, thin_.center_of(element), 3);
             });
    });
    read_sections();
    if (body_.kind == BodyKind::shell) read_shells();
    table_.require(!thin_.elements.empty(),
                   fmt::format("body '{}' has no elements left", body_.name));
    mark_stiffeners(thin_);
    if (const int parts = count_separate_parts(thin_); filed && parts > 1) {
      note(
          fmt::format("has {} separate parts, which share no nodes. They may touch, but are not "
                      "joined; merge their nodes to join them",
                      parts));
    }
    body_.shape = mesh_.bounds;
    body_.mesh = std::make_shared<const Mesh>(std::move(mesh_));
  }

 private:
  void note(std::string_view text) {
    mesh_.notes.push_back(fmt::format("body '{}' {}", body_.name, text));
  }

  /// Refines a surface from CAD, whose facets are long. Such a surface has no sets to renumber.
  void refine() {
    constexpr double element_bytes = 1500;
    const Entry entry = table_["spacing"];
    if (!entry.given()) return;
    body_.spacing = entry.number(quantity::length, Limits::positive());
    double count = 0;
    for (const ThinElement& element : thin_.elements) {
      const std::array<Point, 4> at = thin_.corners_of(element);
      count += square(max(norm(at[1] - at[0]), norm(at[2] - at[0])) / body_.spacing);
      if (element.corners != 3 || !thin_.node_sets.empty())
        return entry.refuse("only an STL or an OBJ takes a spacing; this mesh sets its own");
    }
    if (!(count * element_bytes < available_memory()))
      return entry.refuse("this makes more elements than fit in memory");
    refine_triangles(thin_, body_.spacing);
  }

  /// Calls give(element) for all elements if the key `one` is given, and then for those of each set
  /// in the table `many`. `make(entry)` returns `give`.
  template <class Make>
  void for_sets(const char* one, const char* many, const Make& make) {
    if (table_[one].given()) std::ranges::for_each(thin_.elements, make(table_[one]));
    for (const Entry& entry : table_[many].members()) {
      const auto give = make(entry);
      const auto set = mesh_.sets.find(find_set(entry, entry.key(), mesh_));
      if (set == mesh_.sets.end()) continue;
      for (const int e : set->second) give(thin_.elements[e]);
    }
  }

  /// Names an element for a message, with a set that it is in: element 7, of set "2".
  std::string describe(const ThinElement& element) const {
    const auto index = static_cast<int>(&element - thin_.elements.data());
    for (const auto& [name, members] : mesh_.sets) {
      if (std::ranges::binary_search(members, index))
        return fmt::format("element {}, of set \"{}\",", element.id, name);
    }
    return fmt::format("element {}", element.id);
  }

  /// Checks the unsupported features of the mesh. The sections from `first_own_section` on come
  /// from the case, not from the file.
  void check_features(int first_own_section) {
    if (mesh_.unsupported.empty()) return;
    std::vector<Replacement> replaced(thin_.elements.size());
    const auto replace_thickness = [&](const Entry&) {
      return [&](ThinElement& element) {
        if (!element.is_beam()) replaced[&element - thin_.elements.data()] = Replacement::thickness;
      };
    };
    if (body_.kind == BodyKind::shell)
      for_sets(table_.has("layers") ? "layers" : "thickness", "thicknesses", replace_thickness);
    for (std::size_t e = 0; e < replaced.size(); ++e) {
      const int section = thin_.elements[e].section;
      if (section < first_own_section) continue;
      replaced[e] =
          thin_.sections[section].offset != 0 ? Replacement::offset_section : Replacement::section;
    }
    check_mesh_features(table_, replaced, mesh_);
  }

  void read_sections() {
    const auto sections_of_file = static_cast<int>(thin_.sections.size());
    for_sets("section", "sections", [&](const Entry& entry) {
      return [this, entry, like = read_section(entry, thin_)](ThinElement& element) {
        if (!element.is_beam()) return;
        element.section = like.section;
        if (like.up != Point{}) element.up = like.up;
        check_up(entry, like.up, thin_.nodes[element.nodes[1]] - thin_.nodes[element.nodes[0]]);
      };
    });
    check_features(sections_of_file);
    const auto lacks = [](const ThinElement& element) {
      return element.is_beam() && element.section < 0;
    };
    const auto first = std::ranges::find_if(thin_.elements, lacks);
    if (first == thin_.elements.end()) return;
    if (body_.kind == BodyKind::beam)
      return table_["section"].refuse(
          fmt::format("{} has no section, so give one here", describe(*first)));
    note(
        fmt::format("leaves out {} line elements, from {} on, since they have no section. Give "
                    "`section` or `sections` to make them beams",
                    std::ranges::count_if(thin_.elements, lacks), describe(*first)));
    keep_elements(mesh_, [&](int e) { return !lacks(thin_.elements[e]); });
  }

  static void check_up(const Entry& section, const Point& up, const Point& axis) {
    if (up != Point{} && norm(cross(unit_vector(up), unit_vector(axis))) < 0.01)
      section["up"].refuse("lies along a beam, so it does not say how its section is turned");
  }

  void read_thicknesses() {
    double total = 0;
    for (const Entry& item : table_["layers"].items()) {
      body_.layers.push_back({material_named(item["material"], spec_.materials),
                              item["thickness"].number(quantity::length, Limits::positive())});
      total += body_.layers.back().thickness;
    }
    table_["layers"].require(body_.layers.size() <= 16, "a shell has 16 layers at most");
    table_["layers"].require(total == 0 || !(table_.has("thickness") || table_.has("thicknesses")),
                             "give a thickness or layers, not both");
    for_sets("thickness", "thicknesses", [&](const Entry& entry) {
      return [value = entry.number(quantity::length, Limits::positive())](ThinElement& element) {
        element.thickness = value;
      };
    });
    const double size = norm(mesh_.bounds.max - mesh_.bounds.min);
    for (ThinElement& element : thin_.elements) {
      if (total > 0) element.thickness = total;
      if (element.is_beam() || (element.thickness > 0 && element.thickness < size)) continue;
      const Entry entry = table_[total > 0 ? "layers" : "thickness"];
      if (element.thickness > 0) {
        return entry.refuse(
            fmt::format("{} is {:g} m thick, but the whole body is only {:g} m across. "
                        "Is a unit missing?",
                        describe(element), element.thickness, size));
      }
      return entry.refuse(
          table_.has("mesh")
              ? fmt::format("{} is a shell with no thickness, so give one here, or `layers`. A "
                            "plane mesh of a solid needs dimension = 2",
                            describe(element))
              : "a shell needs a thickness, or `layers`");
    }
  }

  void read_shells() {
    read_thicknesses();
    mark_stiffeners(thin_);
    if (const int turned = orient_shells(thin_); turned > 0)
      note(fmt::format("had {} shells that faced against their neighbours; they were turned over",
                       turned));
    for (const auto& [item, lines] : stiffeners_) {
      const ThinElement like = read_section(item["section"], thin_);
      for (const auto& [from, to] : lines) {
        check_up(item["section"], like.up, to - from);
        item.require(add_stiffener(mesh_, from, to, like),
                     fmt::format("the line from {} to {} does not run along nodes of the shell",
                                 describe_position(from, 3), describe_position(to, 3)));
      }
    }
    if (table_["points"].given()) body_.points = table_["points"].integer(3, 25);
    table_["points"].require(body_.points % 2 == 1 || body_.points == 0, "must be odd");
    read_edges();
  }

  void read_edges() {
    body_.edges = table_["edges"].choice<EdgeSupport>({{"free", EdgeSupport::free},
                                                       {"clamped", EdgeSupport::clamped},
                                                       {"pinned", EdgeSupport::pinned},
                                                       {"simple", EdgeSupport::simple}});
    if (const ThinElement* doubler =
            body_.edges == EdgeSupport::free ? nullptr : find_doubler_on_rim(thin_)) {
      table_["edges"].refuse(
          fmt::format("{} is a doubler on the rim, which `edges` cannot hold; use a constraint",
                      describe(*doubler)));
    }
    body_.edge_strength =
        table_["edge_strength"].optional_number(quantity::force_per_length, Limits::positive());
    table_["edge_strength"].require(!body_.edge_strength || body_.edges == EdgeSupport::clamped ||
                                        body_.edges == EdgeSupport::pinned,
                                    "only clamped or pinned edges can let go");
    if (body_.edges == EdgeSupport::free) return;
    const Openings openings = mark_openings(thin_, body_.subtract);
    body_.may_hold_opening = openings.is_unclear;
    if (openings.count > 0 && table_.has("mesh"))
      note("has an opening, whose rim `edges` leaves free. Give a constraint if it is held");
  }

  const Entry& table_;
  const Case& spec_;
  Body& body_;
  Mesh mesh_;
  ThinMesh& thin_ = mesh_.thin;
  std::vector<std::pair<Entry, std::vector<std::array<Point, 2>>>> stiffeners_;
};

}  // namespace

void read_thin_body(const Entry& table, const Case& spec, std::optional<Mesh> filed, Body& body) {
  if (table.dimension() != 3) table["kind"].refuse_at_once("shells and beams need dimension = 3");
  table["stiffener"].require(body.kind == BodyKind::shell || !table.has("stiffener"),
                             "only a shell takes stiffeners");
  ThinBodyReader(table, spec, body).read(std::move(filed));
}

Tie read_tie(const Entry& table, const Case& spec) {
  Tie tie;
  const std::vector<Entry> names = table["bodies"].items();
  for (std::size_t n = 0; n < names.size(); ++n) {
    const std::string name = names[n].text();
    const auto body = std::ranges::find(spec.bodies, name, &Body::name);
    names[n].require(body != spec.bodies.end(), fmt::format("the case has no body \"{}\"", name));
    tie.bodies[n % 2] = static_cast<int>(body - spec.bodies.begin());
  }
  table["bodies"].require(names.size() == 2 && tie.bodies[0] != tie.bodies[1],
                          "expected the names of two different bodies");
  table.require(table.dimension() == 3, "ties need dimension = 3");
  if (table["shape"].given()) tie.shape = read_shape(table["shape"]);
  tie.strength = table["strength"].optional_number(quantity::pressure, Limits::positive());
  return tie;
}

void check_thin_bodies(const Entry& root, const Case& spec) {
  if (spec.solid.ties.empty() && std::ranges::none_of(spec.bodies, &Body::is_thin)) return;
  if (spec.gas)
    require_finite_volumes(root["gas"]["scheme"], true, "a shell, a beam, a bar or a tie",
                           *spec.gas);
  root["solid"]["integrator"].require(spec.solid.integrator == Integrator::central_difference,
                                      "shells, beams, bars and ties need central differences");
}

}  // namespace shardwave
