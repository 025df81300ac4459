/// Abaqus input files, flat or with parts and instances.

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "mesh/abaqus_keywords.hpp"
#include "mesh/abaqus_sections.hpp"
#include "mesh/cells.hpp"
#include "mesh/element_mesh.hpp"
#include "mesh/readers.hpp"
#include "mesh/thin_mesh.hpp"
#include "text/spelling.hpp"

namespace shardwave {
namespace {

class AbaqusReader {
 public:
  AbaqusReader(const std::filesystem::path& path, MeshTarget target)
      : path_(path), deck_(path), target_(target), blank_(MidsideOrder::abaqus, target) {
    blank_.has_doublers = blank_.orients_width = true;
    instances_.emplace("", blank_);
  }

  Mesh read() {
    while (const auto keyword = deck_.next_keyword()) read_keyword(*keyword);
    if (!blocks_.empty()) {
      deck_.place().fail(fmt::format("the file is cut off: the *{} at {} has no *End",
                                     blocks_.back().name, blocks_.back().place.describe()));
    }
    return assemble();
  }

 private:
  void read_keyword(const AbaqusKeyword& keyword) {
    const std::string& name = keyword.name;
    others_.follow(keyword);
    if (name == "node") {
      read_nodes(keyword);
    } else if (name == "element") {
      read_elements(keyword);
    } else if (name == "nset" || name == "elset") {
      read_set(keyword);
    } else if (is_abaqus_section(name)) {
      current().properties.push_back(
          read_abaqus_section(deck_, keyword, prefix_, target_.dimension));
    } else if (name == "part" || name == "instance" || name == "assembly") {
      begin_block(keyword);
    } else if (name == "endpart" || name == "endinstance" || name == "endassembly") {
      end_block(keyword);
    } else {
      others_.read(keyword, deck_, owners_of_sets(), prefix_);
    }
  }

  /// Returns the meshes whose sets a keyword may name at this point of the file. The first is the
  /// one being read.
  std::vector<ElementMesh*> owners_of_sets() {
    if (open_ != nullptr) return {open_};
    std::vector<ElementMesh*> owners;
    for (auto& instance : instances_) owners.push_back(&instance.second);
    return owners;
  }

  void begin_block(const AbaqusKeyword& keyword) {
    if (open_ != nullptr) keyword.place.fail("the part or instance before this has no *End");
    blocks_.push_back(keyword);
    if (keyword.name == "assembly") return;
    const bool is_part = keyword.name == "part";
    if (!is_part && instances_.size() == 1) check_abaqus_instances(path_);
    // An instance may hold its own mesh, and then needs no part.
    const auto part = is_part ? parts_.end() : parts_.find(keyword.label("part"));
    const auto [entry, is_new] =
        (is_part ? parts_ : instances_)
            .emplace(keyword.label("name"),
                     part == parts_.end() ? blank_ : part->second.counted_copy(keyword.place));
    if (!is_new) keyword.place.fail(fmt::format("the name {} is used twice", entry->first));
    open_ = &entry->second;
    prefix_ = ".";
    if (!is_part) read_placement();
  }

  void end_block(const AbaqusKeyword& keyword) {
    if (blocks_.empty() || "end" + blocks_.back().name != keyword.name) {
      keyword.place.fail("this *End matches no keyword before it");
    }
    if (const AbaqusKeyword& block = blocks_.back(); block.name == "instance") {
      if (!open_->has_elements() && !parts_.contains(block.label("part"))) {
        block.place.fail(fmt::format("part {} is not defined", block.label("part")));
      }
      open_->move_nodes([&](const Point& position) { return placed(position); });
    }
    blocks_.pop_back();
    open_ = nullptr;
    prefix_.clear();
  }

  /// Coordinates that are left out are 0.
  Point point_in(std::span<const std::string> fields, std::size_t first) const {
    return make_vec<3>([&](int k) {
      const bool given = first + k < fields.size() && !fields[first + k].empty();
      return given ? deck_.place().real(fields[first + k]) : 0.0;
    });
  }

  [[noreturn]] void refuse_extra_values() const {
    deck_.place().fail("the line has too many values; decimals take a point, not a comma");
  }

  /// Only the direction cosines of a normal may follow a node's coordinates.
  void check_node_normal(std::span<const std::string> fields) const {
    if (fields.size() <= 4) return;
    const double length = norm(point_in(fields, 4));
    const bool is_normal = abs(length - 1) < 0.01 || (length == 0 && fields.size() == 7);
    if (fields.size() == 5 || fields.size() > 7 || !is_normal) refuse_extra_values();
  }

  void read_placement() {
    const auto shift = deck_.next_data();
    if (shift.size() > 3) refuse_extra_values();
    shift_ = point_in(shift, 0);
    angle_ = 0;
    const auto fields = deck_.next_data();
    if (fields.empty()) return;
    pivot_ = point_in(fields, 0);
    axis_ = point_in(fields, 3) - pivot_;
    if (fields.size() != 7 || norm(axis_) == 0) {
      deck_.place().fail("a rotation needs two different points of its axis, and an angle");
    }
    axis_ = (1 / norm(axis_)) * axis_;
    angle_ = deck_.place().real(fields[6]) * std::numbers::pi / 180;
  }

  /// The translation comes first, and then the rotation, by Rodrigues' formula.
  Point placed(const Point& position) const {
    if (angle_ == 0) return position + shift_;
    const Point arm = position + shift_ - pivot_;
    const Point along = dot(arm, axis_) * axis_;
    return pivot_ + along + std::cos(angle_) * (arm - along) + std::sin(angle_) * cross(axis_, arm);
  }

  ElementMesh& current() { return open_ != nullptr ? *open_ : instances_.at(""); }

  static void check_parameters(const AbaqusKeyword& keyword, std::string_view known) {
    for (const auto& [name, value] : keyword.parameters) {
      if (name.empty() || is_listed(name, known)) continue;
      keyword.place.fail(fmt::format("the parameter {:.40} of {} is not supported",
                                     upper_case(name), keyword.title));
    }
  }

  void read_nodes(const AbaqusKeyword& keyword) {
    check_parameters(keyword, "nset input system");
    if (keyword.has("system") && keyword.label("system") != "r") {
      keyword.place.fail("only rectangular coordinates are supported");
    }
    auto* set =
        keyword.has("nset") ? &current().node_sets[prefix_ + keyword.label("nset")] : nullptr;
    for (auto fields = deck_.next_data(); !fields.empty(); fields = deck_.next_data()) {
      const std::int64_t id = deck_.place().integer(fields[0]);
      if (fields.size() < 3) deck_.place().fail("a node needs an id and at least two coordinates");
      check_node_normal(fields);
      current().add_node(id, point_in(fields, 1), deck_.place());
      if (const Point normal = point_in(fields, 4); normal != Point{})
        current().beam_normals[{0, id}] = normal;
      if (set != nullptr) set->push_back({id, id, 1, deck_.place()});
    }
  }

  /// A connector or a spring may end on the ground, or on a node of some instance.
  void mark_special_element(const Feature& feature, std::span<const std::string> fields) {
    std::vector<std::int64_t> nodes;
    for (const std::string_view field : fields) {
      if (field.find_first_not_of("0123456789") != std::string_view::npos)
        return others_.remarks.add(feature);
      if (!field.empty()) nodes.push_back(deck_.place().integer(field));
    }
    current().mark_nodes(feature, nodes);
  }

  void read_elements(const AbaqusKeyword& keyword) {
    const AbaqusType type = abaqus_type(keyword);
    check_parameters(keyword, "type elset input");
    const std::string title = "*ELEMENT, TYPE=" + upper_case(keyword.label("type").substr(0, 40));
    auto* set =
        keyword.has("elset") ? &current().element_sets[prefix_ + keyword.label("elset")] : nullptr;
    ++patch_;
    for (auto fields = deck_.next_data(); !fields.empty(); fields = deck_.next_data()) {
      const FilePlace place = deck_.place();
      const std::int64_t id = place.integer(fields[0]);
      std::vector<std::int64_t> nodes;
      if (type.meaning != nullptr) {
        mark_special_element(
            {FeatureKind::mechanics, fmt::format("{} ({})", title, type.meaning), place},
            std::span(fields).subspan(1));
      }
      for (fields.erase(fields.begin()); type.nodes > 0; fields = deck_.next_data()) {
        for (const std::string_view field : fields) nodes.push_back(deck_.place().integer(field));
        if (nodes.size() >= type.nodes || fields.empty() || !deck_.continues()) break;
      }
      ElementMesh::Element element{id, type.topology, place, patch_};
      if (type.oriented && nodes.size() == type.nodes + 1) {
        element.up_node = nodes.back();
        nodes.pop_back();
      }
      if (nodes.size() != type.nodes) {
        place.fail(fmt::format("element {} lists {} nodes, but its type has {}{}", id, nodes.size(),
                               type.nodes, nodes.size() < type.nodes ? "; is it cut off?" : ""));
      }
      if (type.topology == Topology::other && nodes.size() == 3) std::swap(nodes[1], nodes[2]);
      current().add_element(element, nodes);
      if (title.find("=M3D") != std::string::npos)
        current().mark_element(element, FeatureKind::bending, title + " (a membrane)");
      if (set != nullptr) set->push_back({id, id, 1, place});
    }
  }

  ElementMesh& instance_named(const std::string& name, const FilePlace& place) {
    if (!instances_.contains(name)) place.fail(fmt::format("instance {} is not defined", name));
    return instances_.at(name);
  }

  void read_set(const AbaqusKeyword& keyword) {
    const auto sets = keyword.name == "nset" ? &ElementMesh::node_sets : &ElementMesh::element_sets;
    const std::string name = prefix_ + keyword.label(keyword.name);
    ElementMesh& owner = keyword.has("instance")
                             ? instance_named(keyword.label("instance"), keyword.place)
                             : current();
    (owner.*sets)[name];
    if (keyword.name == "nset" && keyword.has("elset")) {
      add_nodes_of_elements(owner, name, keyword.label("elset"));
    }
    for (auto fields = deck_.next_data(); !fields.empty(); fields = deck_.next_data()) {
      const FilePlace& place = deck_.place();
      if (!keyword.has("generate")) {
        for (const std::string& field : fields) add_member(owner, sets, name, lower_case(field));
      } else if (fields.size() == 2 || fields.size() == 3) {
        (owner.*sets)[name].push_back({place.integer(fields[0]), place.integer(fields[1]),
                                       fields.size() == 3 ? place.integer(fields[2]) : 1, place});
      } else {
        place.fail("expected the first id, the last, and a step");
      }
    }
  }

  void add_nodes_of_elements(ElementMesh& owner, const std::string& name,
                             const std::string& elset) {
    // This temporary set cannot clash with one in the file, since no name has a comma.
    const std::string passing = ",";
    add_member(owner, &ElementMesh::element_sets, passing, elset);
    const auto move_members = [&](ElementMesh& mesh) {
      const auto members = mesh.element_sets.extract(passing);
      if (!members) return;
      for (IdRange range : members.mapped()) {
        range.of_elements = true;
        mesh.node_sets[name].push_back(range);
      }
    };
    move_members(owner);
    for (auto& instance : instances_) move_members(instance.second);
  }

  /// `member` is an id or an earlier set, perhaps after the name of an instance and a dot.
  void add_member(ElementMesh& owner, IdSets ElementMesh::*sets, const std::string& name,
                  const std::string& member) {
    const std::size_t dot = member.find('.');
    if (dot != std::string::npos && dot > 0 && instances_.contains(member.substr(0, dot))) {
      add_own_member(instances_.at(member.substr(0, dot)), sets, name, member.substr(dot + 1));
    } else {
      add_own_member(owner, sets, name, member);
    }
  }

  void add_own_member(ElementMesh& owner, IdSets ElementMesh::*sets, const std::string& name,
                      const std::string& member) {
    const FilePlace& place = deck_.place();
    if (member.empty()) return;
    if (member.find_first_not_of("0123456789") == std::string::npos) {
      const std::int64_t id = place.integer(member);
      return (owner.*sets)[name].push_back({id, id, 1, place});
    }
    bool found = copy_set(owner.*sets, "." + member, name);
    if (!found && open_ == nullptr) {
      for (auto& instance : instances_) found |= copy_set(instance.second.*sets, member, name);
    }
    if (!found) place.fail(fmt::format("set {} is not defined", member));
  }

  bool copy_set(IdSets& sets, const std::string& from, const std::string& to) const {
    if (!sets.contains(from)) return false;
    if (from == to) return true;
    const std::vector<IdRange>& members = sets.at(from);
    std::vector<IdRange>& set = sets[to];
    blank_.budget().add_set_members(std::ssize(members), deck_.place());
    set.insert(set.end(), members.begin(), members.end());
    return true;
  }

  Mesh assemble() {
    // A file of parts alone stands for one instance of each.
    if (instances_.size() == 1) instances_.merge(parts_);
    Mesh whole;
    whole.bounds = empty_bounds();
    whole.notes = deck_.notes;
    std::multimap<std::string, std::string> full_names;
    std::set<std::string> element_sets;
    for (const auto& instance : instances_) {
      for (const auto& set : instance.second.element_sets) {
        if (!set.first.starts_with('.')) element_sets.insert(set.first);
      }
    }
    int pieces = 0;
    for (auto& [instance, elements] : instances_) {
      for (const auto& set : elements.node_sets) {
        if (element_sets.contains(set.first)) elements.taken_names.insert(set.first);
      }
      elements.instance = instance;
      const Mesh piece = elements.to_cells();
      const int first = static_cast<int>(whole.cells.size() + whole.thin.elements.size());
      const int first_node = static_cast<int>(whole.thin.nodes.size());
      whole.notes.insert(whole.notes.end(), piece.notes.begin(), piece.notes.end());
      if (piece.cells.empty() && piece.thin.elements.empty()) continue;
      append_thin(whole.thin, piece.thin);
      for (UnsupportedFeature feature : piece.unsupported) {
        for (int& member : feature.members) member += first;
        whole.unsupported.push_back(std::move(feature));
      }
      whole.cells.insert(whole.cells.end(), piece.cells.begin(), piece.cells.end());
      whole.aspects.insert(whole.aspects.end(), piece.aspects.begin(), piece.aspects.end());
      for (const int own : piece.pieces) whole.pieces.push_back(pieces + own);
      if (!target_.thin) pieces += 1 + std::ranges::max(piece.pieces);
      widen_bounds(whole.bounds, piece.bounds.min);
      widen_bounds(whole.bounds, piece.bounds.max);
      for (const auto& [name, cells] : piece.sets) {
        std::string full = name;
        if (const std::size_t start = name.starts_with("nodes:") ? 6 : 0; name[start] == '.') {
          full_names.emplace(std::string(name).erase(start, 1), full.insert(start, instance));
        }
        for (const int cell : cells)
          whole.sets[full].push_back(cell >= 0 ? first + cell : cell - first_node);
      }
      if (instance.empty()) continue;
      full_names.emplace(instance, instance + ".*");
      std::vector<int>& all = whole.sets[instance + ".*"];
      for (int cell = first; cell < std::ssize(whole.cells) + std::ssize(whole.thin.elements);
           ++cell)
        all.push_back(cell);
    }
    for (const auto& [name, full] : full_names) {
      if (full_names.count(name) == 1) whole.sets.try_emplace(name, whole.sets.at(full));
    }
    refuse_coincident(whole);
    others_.remarks.write_to(whole);
    return whole;
  }

  void refuse_coincident(const Mesh& whole) const {
    const std::vector<int> first = first_at_same_place(whole.cells);
    for (int cell = 0; cell < std::ssize(first); ++cell) {
      if (first[cell] == cell) continue;
      deck_.place().fail(fmt::format("two instances lie on top of each other, at ({:g})",
                                     fmt::join(whole.cells[cell].centroid.entry, ", ")));
    }
  }

  std::filesystem::path path_;
  AbaqusDeck deck_;
  AbaqusKeywords others_;
  MeshTarget target_;
  ElementMesh blank_;
  std::map<std::string, ElementMesh> parts_;
  /// The instances by name. Whatever lies outside all parts and instances is under the empty name.
  std::map<std::string, ElementMesh> instances_;
  std::vector<AbaqusKeyword> blocks_;
  /// The part or instance being read. The names of its own sets start with `prefix_`, a dot.
  ElementMesh* open_ = nullptr;
  std::string prefix_;
  std::int64_t patch_ = 0;
  Point shift_{};
  Point pivot_{};
  Point axis_{};
  double angle_ = 0;
};

}  // namespace

Mesh read_abaqus(const std::filesystem::path& path, MeshTarget target) {
  return AbaqusReader(path, target).read();
}

}  // namespace shardwave
