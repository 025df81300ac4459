#include "case/read_mesh.hpp"

#include "case/mesh_features.hpp"
#include "case/named_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <stdexcept>
#include <utility>

#include "mesh/cells.hpp"
#include "mesh/readers.hpp"
#include "mesh/thin_mesh.hpp"
#include "text/spelling.hpp"

namespace shardwave {
namespace {

void refuse_missing_unit(const Entry& entry, const Mesh& mesh) {
  const Point size = mesh.bounds.max - mesh.bounds.min;
  entry.refuse(fmt::format(
      "a mesh file does not state its unit, so add one, such as unit = \"mm\". This mesh "
      "measures {:g} in its own",
      fmt::join(size.entry, size.entry + entry.dimension(), " by ")));
}

std::vector<std::string_view> set_names(const Mesh& mesh) {
  std::vector<std::string_view> names;
  for (const auto& set : mesh.thin.elements.empty() ? mesh.sets : mesh.thin.node_sets)
    names.emplace_back(set.first);
  return names;
}

std::optional<std::string> set_named(const std::string& name, const Mesh& mesh) {
  if (mesh.sets.contains(name) || mesh.thin.node_sets.contains(name)) return name;
  for (const std::string_view known : set_names(mesh)) {
    if (lower_case(known) == lower_case(name)) return std::string(known);
  }
  return std::nullopt;
}

void keep_parts(std::span<const std::pair<Entry, std::string>> parts, Mesh& mesh) {
  std::vector<bool> kept(mesh.cells.size() + mesh.thin.elements.size());
  for (const auto& [entry, name] : parts) {
    const auto set = mesh.sets.find(find_set(entry, name, mesh));
    if (set == mesh.sets.end()) return entry.refuse("this set has no elements");
    for (const int member : set->second) kept[member] = true;
  }
  if (mesh.thin.elements.empty()) return keep_cells(mesh, kept);
  keep_elements(mesh, [&](int element) { return kept[element]; });
}

}  // namespace

void anchor_mesh_paths(DocumentNode& root, const std::filesystem::path& case_file) {
  const auto anchor = [&](DocumentNode& name) {
    if (name.text.empty() || name.text.starts_with(example_mesh_prefix)) return;
    // The operating system would cut the name at a zero byte. Such a name is refused when the entry
    // is read.
    if (name.text.find('\0') != std::string::npos) return;
    std::error_code error;
    if (!std::filesystem::exists(case_file.parent_path() / name.text, error)) {
      std::ranges::replace(name.text, '\\', '/');
    }
    const auto path = std::filesystem::absolute(case_file.parent_path() / name.text, error);
    if (error) return;
    // Only the folder is resolved, so that a link to a file keeps the extension that gives its
    // format.
    const auto folder = std::filesystem::weakly_canonical(path.parent_path(), error);
    name.text = (error ? path : folder / path.filename()).string();
  };
  for (const char* list : {"body", "obstacle"}) {
    if (root.find(list) == nullptr) continue;
    for (DocumentNode& table : root.child(list).children) {
      if (table.find("load") != nullptr) {
        for (DocumentNode& load : table.child("load").children) {
          const DocumentNode* pressure = load.find("pressure");
          if (pressure != nullptr && pressure->find("file") != nullptr)
            anchor(load.child("pressure").child("file"));
        }
      }
      if (table.find("rebar") != nullptr) {
        for (DocumentNode& bars : table.child("rebar").children) {
          const DocumentNode* mesh = bars.find("mesh");
          if (mesh != nullptr && mesh->find("file") != nullptr)
            anchor(bars.child("mesh").child("file"));
        }
      }
      if (table.find("mesh") == nullptr) continue;
      for (DocumentNode& member : table.child("mesh").children) {
        if (member.key == "file") anchor(member);
        if (member.key == "node_sets") std::ranges::for_each(member.children, anchor);
      }
    }
  }
}

std::shared_ptr<const Mesh> read_obstacle_mesh(const Entry& table) {
  Mesh mesh;
  const std::optional<double> unit = read_file_unit(table["unit"], quantity::length);
  table.require(table.dimension() == 3,
                "a surface from a file needs dimension = 3; in 2D, use a polygon");
  read_named_file(table["file"], [&](const std::string& path) { mesh = read_obstacle_file(path); });
  if (!unit) refuse_missing_unit(table["unit"], mesh);
  scale_mesh(mesh, unit.value_or(1), 3);
  return std::make_shared<const Mesh>(std::move(mesh));
}

Mesh read_mesh(const Entry& body_table, std::optional<BodyKind> kind) {
  const Entry table = body_table["mesh"];
  Mesh mesh;
  bool lists_points = false;
  const Entry file = table["file"];
  const std::optional<double> unit = read_file_unit(table["unit"], quantity::length);
  std::vector<std::pair<Entry, std::string>> parts;
  for (const Entry& part : table["parts"].items()) parts.emplace_back(part, part.label());
  const bool thin = kind && kind != BodyKind::solid && table.dimension() == 3;
  const bool open_kind = !kind && table.dimension() == 3;
  const bool has_thin_keys = std::ranges::any_of(
      std::array{"thickness", "thicknesses", "layers", "section", "sections", "stiffener", "edges"},
      [&](const char* key) { return body_table.has(key); });
  std::string failure;
  read_named_file(file, [&](const std::string& path) {
    try {
      mesh = read_mesh_file(path, {table.dimension(), thin}, unit);
      if (open_kind && !parts.empty() && !mesh.cells.empty() && !set_named(parts[0].second, mesh))
        mesh = read_mesh_file(path, {3, true}, unit);
    } catch (const InputError& error) {
      failure = error.what();
      // If only the search among the shells failed, the part is refused below.
      if (mesh.cells.empty()) throw;
    }
    lists_points = mesh_format_of(path) == MeshFormat::points;
  });
  // With no shells or beams the body would seem a solid, and these keys would seem unknown.
  if (open_kind && has_thin_keys && !failure.empty()) file.refuse_at_once(failure);
  for (const Entry& set : table["node_sets"].members()) {
    set.require(lists_points, "only a list of points takes node_sets; a mesh has its own sets");
    set.require(!mesh.sets.contains(set.key()), "a block of the points has this name already");
    read_named_file(set, [&](const std::string& path) {
      mesh.sets[set.key()] = read_point_set(path, mesh.cells.size());
    });
  }
  tidy_sets(mesh);
  if (!parts.empty()) keep_parts(parts, mesh);
  if (!unit) refuse_missing_unit(table["unit"], mesh);
  scale_mesh(mesh, unit.value_or(1), table.dimension());

  for (const char* key : {"shape", "lattice"}) {
    if (body_table.has(key)) body_table[key].refuse_at_once(fmt::format("a mesh takes no {}", key));
  }
  return mesh;
}

void adopt_solid_mesh(const Entry& body_table, Mesh mesh, Body& body) {
  body_table["kind"].require(mesh.thin.elements.empty(),
                             "the mesh has only shells or beams; a plane mesh needs dimension = 2");
  const Entry spacing = body_table["spacing"];
  if (mesh.surface.empty()) {
    spacing.require(!spacing.given(), "only an STL takes a spacing; this mesh sets its own");
  } else {
    body.spacing = spacing.number(quantity::length, Limits::positive());
  }
  check_mesh_features(body_table, std::vector<Replacement>(mesh.thin.elements.size()), mesh);
  body.shape = mesh.bounds;
  body.mesh = std::make_shared<const Mesh>(std::move(mesh));
}

std::string find_set(const Entry& entry, const std::string& name, const Body& body) {
  if (body.mesh) return find_set(entry, name, *body.mesh);
  entry.refuse("only a body with a mesh has sets");
  return {};
}

std::string find_set(const Entry& entry, const std::string& name, const Mesh& mesh) {
  constexpr std::size_t most_listed = 20;
  if (const std::optional<std::string> known = set_named(name, mesh)) return *known;
  std::vector<std::string_view> names = set_names(mesh);
  if (names.empty()) {
    entry.refuse("the body's mesh has no sets");
    return {};
  }
  const std::string_view nearest = nearest_word(name, names);
  if (names.size() > most_listed) {
    names.resize(most_listed);
    names.emplace_back("...");
  }
  entry.refuse(fmt::format("the mesh has no set \"{}\"; the nearest is \"{}\" (it has: {})", name,
                           nearest, fmt::join(names, ", ")));
  return {};
}

void check_groups(const Entry& body_table, const Body& body) {
  if (!body.mesh || body.groups.empty()) return;
  std::vector<const MaterialGroup*> group_of(body.mesh->cells.size() +
                                             body.mesh->thin.elements.size());
  for (const MaterialGroup& group : body.groups) {
    if (!body.mesh->sets.contains(group.set))
      return body_table["materials"].refuse(fmt::format("set \"{}\" has no elements", group.set));
    for (const int cell : body.mesh->sets.at(group.set)) {
      const MaterialGroup* other = std::exchange(group_of[cell], &group);
      if (other == nullptr || other->material.name == group.material.name) continue;
      return body_table["materials"].refuse(fmt::format(
          "sets \"{}\" and \"{}\" overlap, but have different materials", other->set, group.set));
    }
  }
  const auto left = std::ranges::count(group_of, nullptr);
  body_table["material"].require(
      left == 0 || body_table.has("material") || !body.layers.empty(),
      fmt::format("{} {} are in none of the sets in `materials`, and need this key", left,
                  body.is_thin() ? "elements" : "nodes"));
}

}  // namespace shardwave
