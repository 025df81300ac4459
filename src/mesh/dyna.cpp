/// LS-DYNA keyword files.

#include <fmt/format.h>

#include <algorithm>

#include "mesh/cells.hpp"
#include "mesh/dyna_keywords.hpp"
#include "mesh/dyna_sections.hpp"
#include "mesh/readers.hpp"
#include "text/spelling.hpp"

namespace shardwave {
namespace {

/// The words that follow the base of a keyword, as THICKNESS does in *ELEMENT_SHELL_THICKNESS.
class KeywordOptions {
 public:
  /// Throws InputError for an option that is not among `known`.
  KeywordOptions(const std::string& name, std::string_view base, std::string_view known,
                 const FilePlace& place)
      : title("*" + upper_case(name)), words_(name.substr(base.size())) {
    std::ranges::replace(words_, '_', ' ');
    for (const std::string_view word : split_words(words_)) {
      if (!is_listed(word, known)) refuse_unknown_entry(title, place);
    }
  }

  bool has(std::string_view option) const { return is_listed(option, words_); }

  std::string title;

 private:
  std::string words_;
};

/// Whether any of the next fields is other than 0.
bool has_value(DynaCard card, int fields, std::size_t width) {
  for (; fields > 0; --fields) {
    if (const std::string_view text = card.text(width); !text.empty() && parse_real(text) != 0)
      return true;
  }
  return false;
}

class DynaReader {
 public:
  DynaReader(const std::filesystem::path& path, MeshTarget target)
      : deck_(path),
        dimension_(target.thin ? 2 : target.dimension),
        thin_(target.thin),
        mesh_(MidsideOrder::abaqus, target) {
    mesh_.has_doublers = true;
  }

  Mesh read() {
    while (const auto name = deck_.next_keyword()) read_keyword(*name);
    add_beams();
    sections_.apply(section_of_part_, mesh_);
    Mesh mesh = mesh_.to_cells();
    for (const auto& [name, ranges] : part_sets_) {
      for (const IdRange& range : ranges) {
        for (auto part = parts_.lower_bound(range.first);
             part != parts_.end() && part->first <= range.last; ++part) {
          add_cells(mesh, std::to_string(part->first), mesh.sets[name], range.place);
        }
      }
    }
    std::map<std::string, std::vector<int>> titled;
    for (const auto& [part, title] : parts_) titles_[std::to_string(part)] = title;
    for (const auto& [set, title] : titles_) add_cells(mesh, set, titled[title], deck_.place());
    titled.erase("");
    // A title that equals the number of another set does not replace that set.
    mesh.sets.merge(titled);
    tidy_sets(mesh);
    mesh.notes.insert(mesh.notes.end(), deck_.notes.begin(), deck_.notes.end());
    remarks_.write_to(mesh);
    return mesh;
  }

 private:
  struct Beam {
    ElementMesh::Element element;
    std::array<std::int64_t, 2> ends{};
    std::vector<std::pair<FeatureKind, std::string>> features;
  };

  void add_cells(Mesh& mesh, const std::string& from, std::vector<int>& to,
                 const FilePlace& place) const {
    const std::vector<int>& cells = mesh.sets[from];
    mesh_.budget().add_set_members(1 + std::ssize(cells), place);
    to.insert(to.end(), cells.begin(), cells.end());
  }

  void read_keyword(const std::string& name) {
    const bool shells = name.starts_with("element_shell");
    const bool beams = name.starts_with("element_beam");
    if (name == "node") {
      read_nodes();
    } else if (is_listed(name,
                         "part part_contact* part_inertia* part_reposition* part_print* "
                         "part_attachment* part_averaged")) {
      read_parts(name);
    } else if (name.starts_with("part_composite")) {
      read_composite_part(name);
    } else if (name.starts_with("section_")) {
      sections_.read(
          name, [&] { return deck_.next_card() ? std::optional(deck_.card()) : std::nullopt; });
    } else if (name.starts_with("set_")) {
      read_set(name);
    } else if ((shells && dimension_ == 3) || (beams && !thin_)) {
      remarks_.add_note(
          fmt::format("skipped the elements of *{:.80}, which are not {}D", name, dimension_),
          deck_.place());
    } else if (shells) {
      read_shells({name, "element_shell", "thickness beta mcid offset", deck_.place()});
    } else if (beams) {
      read_beams({name, "element_beam",
                  "thickness section scalar scalr pid offset orientation warpage", deck_.place()});
    } else if (const std::optional<int> extra = extra_cards_of_solid(name)) {
      read_solids(*extra);
    } else {
      read_other_dyna_keyword(name, deck_, mesh_, remarks_);
    }
  }

  /// How many cards follow the nodes of each element; unset if the keyword makes no solids.
  static std::optional<int> extra_cards_of_solid(const std::string& name) {
    if (is_listed(name,
                  "element_solid element_solid_tet4totet10 element_solid_h8toh20 "
                  "element_solid_h8toh27 element_tshell"))
      return 0;
    if (name == "element_solid_ortho") return 2;
    if (name == "element_solid_dof" || name == "element_tshell_beta") return 1;
    return std::nullopt;
  }

  void read_nodes() {
    while (deck_.next_filled_card()) {
      DynaCard fields = deck_.card();
      const std::int64_t id = fields.integer(8);
      mesh_.add_node(id, {fields.real(16), fields.real(16), fields.real(16)}, deck_.place());
      // Two constraint codes, from 0 to 7, may follow the coordinates.
      if (has_value(fields, 2, 8)) remarks_.add_supports("TC and RC in *NODE", deck_.place());
      if (fields.has_commas() && (fields.real(8) > 7 || fields.real(8) > 7 || !fields.finished())) {
        deck_.place().fail("the line has too many values; decimals take a point, not a comma");
      }
    }
  }

  /// Reads the element that starts on the present card.
  ElementMesh::Element read_element(bool shells, std::vector<std::int64_t>& nodes) {
    const FilePlace place = deck_.place();
    DynaCard fields = deck_.card();
    const std::int64_t id = fields.integer(8);
    const std::int64_t part = fields.integer(8);
    nodes = fields.integers(8);
    if (nodes.empty()) nodes = deck_.required_card().integers(8);
    // Gmsh breaks the card of a ten-node tetrahedron before its last node.
    if (nodes.size() == 9 && deck_.line().ends_with(','))
      std::ranges::copy(deck_.required_card().integers(8), std::back_inserter(nodes));
    if (shells && nodes.size() == 8 && nodes[2] == nodes[3]) {
      nodes = {nodes[0], nodes[1], nodes[2], nodes[4], nodes[5], nodes[7]};
    }
    const std::size_t count = nodes.size();
    Topology topology = Topology::other;
    if (shells && (count == 3 || count == 4 || count == 6 || count == 8)) {
      topology = count % 3 == 0 ? Topology::triangle : Topology::quadrangle;
    } else if (!shells && (count == 4 || count == 8 || count == 10)) {
      topology = count == 8 ? Topology::hexahedron : Topology::tetrahedron;
    } else {
      place.fail(fmt::format("element {} lists {} nodes, not {}; is it cut off?", id, count,
                             shells ? "3, 4, 6 or 8" : "4, 8 or 10"));
    }
    return {id, topology, place, part};
  }

  void read_solids(int extra_cards) {
    std::vector<std::int64_t> nodes;
    while (deck_.next_filled_card()) {
      ElementMesh::Element element = read_element(false, nodes);
      for (int left = extra_cards; left > 0; --left) deck_.required_card();
      // Solids and shells are numbered separately, so the ids of solids are negated to keep them
      // apart.
      if (thin_) element.id = -element.id;
      add_to_part(element, nodes);
    }
  }

  void read_shells(const KeywordOptions& options) {
    std::vector<std::int64_t> nodes;
    while (deck_.next_filled_card()) {
      ElementMesh::Element element = read_element(true, nodes);
      if (options.has("thickness") || options.has("beta") || options.has("mcid")) {
        DynaCard at_corners = deck_.required_card();
        for (double& thickness : element.thickness) thickness = at_corners.real(16);
        // The midside nodes have a card of their own.
        if (nodes.size() > 4 && options.has("thickness")) deck_.required_card();
      }
      if (options.has("offset") && has_value(deck_.required_card(), 1, 16))
        mesh_.mark_element(element, FeatureKind::bending, options.title + " (a shell's offset)");
      add_to_part(element, nodes);
    }
  }

  void add_to_part(const ElementMesh::Element& element, std::span<const std::int64_t> nodes) {
    mesh_.add_element(element, nodes);
    mesh_.element_sets[std::to_string(element.patch)].push_back(
        {element.id, element.id, 1, element.place});
    parts_.try_emplace(element.patch);
  }

  /// The cards of the options come in this order, whatever their order in the keyword.
  void read_beams(const KeywordOptions& options) {
    while (deck_.next_filled_card()) {
      DynaCard fields = deck_.card();
      Beam& beam = beams_.emplace_back();
      const auto mark = [&](FeatureKind kind, const char* meaning) {
        beam.features.emplace_back(kind, fmt::format("{} ({})", options.title, meaning));
      };
      beam.element = {fields.integer(8), Topology::other, deck_.place(), fields.integer(8)};
      beam.ends = {fields.integer(8), fields.integer(8)};
      beam.element.up_node = fields.integer(8);
      if (has_value(fields, 4, 8))
        beam.features.emplace_back(
            FeatureKind::bending,
            "RT1, RR1, RT2 or RR2 of " + options.title + " (a release, or hinge)");
      for (const char* option : {"thickness", "section", "scalar", "scalr"}) {
        if (options.has(option) && has_value(deck_.required_card(), 5, 16))
          mark(FeatureKind::section, "a section for each element");
      }
      if (options.has("pid") && has_value(deck_.required_card(), 2, 8))
        mark(FeatureKind::mechanics, "a spot weld");
      if (options.has("offset") && has_value(deck_.required_card(), 6, 10))
        mark(FeatureKind::offset, "an offset");
      if (options.has("orientation")) {
        DynaCard vector = deck_.required_card();
        beam.element.up = {vector.real(10), vector.real(10), vector.real(10)};
        if (beam.element.up != Point{}) beam.element.up_node = 0;
      }
      if (options.has("warpage")) deck_.required_card();
    }
  }

  /// A beam may have the id of a shell, and then gets a free one.
  void add_beams() {
    for (Beam& beam : beams_) {
      while (mesh_.has_element(beam.element.id)) beam.element.id += 1'000'000'000;
      add_to_part(beam.element, beam.ends);
      for (const auto& [kind, name] : beam.features) mesh_.mark_element(beam.element, kind, name);
    }
  }

  /// Reads a part's title and moves to its first card. Unset if the keyword has no more.
  std::optional<std::int64_t> next_part() {
    if (!deck_.next_card()) return std::nullopt;
    const std::string title(deck_.line());
    if (!deck_.next_card()) return std::nullopt;
    // *PART_COMPOSITE may have an optional card first.
    if (lower_case(deck_.line()).starts_with("optcard")) deck_.required_card();
    // Elements give their part as a number, so a part that has a label has none of them.
    const std::string_view id = deck_.card().text(10);
    if (id.empty() || id.front() < '0' || id.front() > '9') return -1;
    const std::int64_t part = deck_.card().integer(10);
    parts_[part] = title;
    return part;
  }

  void mark_part(std::int64_t part, FeatureKind kind, const std::string& name) {
    mesh_.properties.push_back({std::to_string(part), deck_.place()});
    mesh_.properties.back().mark(kind, name);
  }

  void read_parts(const std::string& name) {
    const KeywordOptions options(
        name, "part", "inertia reposition contact print attachment nodes averaged", deck_.place());
    while (const auto part = next_part()) {
      DynaCard fields = deck_.card();
      fields.text(10);
      section_of_part_[*part] = lower_case(fields.text(10));
      if (options.has("inertia")) {
        mark_part(*part, FeatureKind::mechanics, options.title + " (a rigid part's own mass)");
        DynaCard centre = deck_.required_card();
        for (int k = 0; k < 4; ++k) centre.text(10);
        // With IRCS = 1, a card of local axes follows those of the inertia and the velocity.
        for (int left = has_value(centre, 1, 10) ? 3 : 2; left > 0; --left) deck_.next_card();
      }
      for (const char* option : {"reposition", "contact", "print", "attachment"}) {
        if (options.has(option)) deck_.next_card();
      }
    }
  }

  /// Its card has PID, ELFORM, SHRF, NLOC and MAREA.
  void read_composite_part(const std::string& name) {
    const auto part = next_part();
    if (!part) return;
    mark_part(*part, FeatureKind::thickness, "*PART_COMPOSITE (a laminate)");
    if (name.find("tshell") != std::string::npos)
      return mark_part(*part, FeatureKind::mechanics, "*PART_COMPOSITE_TSHELL (a laminate)");
    DynaCard fields = deck_.card();
    for (int k = 0; k < 3; ++k) fields.text(10);
    if (has_value(fields, 1, 10))
      mark_part(*part, FeatureKind::bending, "NLOC of *PART_COMPOSITE (a shell's offset)");
    fields.text(10);
    if (has_value(fields, 1, 10))
      mark_part(*part, FeatureKind::mechanics, "MAREA of *PART_COMPOSITE (non-structural mass)");
  }

  /// Other kinds of set are passed over; naming one in the case is then an error.
  void read_set(std::string keyword) {
    const auto drop = [&](std::string_view option) {
      const std::size_t at = keyword.find(option);
      if (at != std::string::npos) keyword.erase(at, option.size());
      return at != std::string::npos;
    };
    const bool titled = drop("_title");
    const bool generated = drop("_generate");
    drop("_list");
    drop("set_");
    IdSets* sets = nullptr;
    if (keyword == "node") sets = &mesh_.node_sets;
    if (keyword == "part") sets = &part_sets_;
    if ((keyword == "solid" && !thin_) || (keyword == "shell" && dimension_ == 2))
      sets = &mesh_.element_sets;
    if (sets == nullptr) return;
    deck_.required_card();
    const std::string title(titled ? deck_.line() : "");
    if (titled) deck_.required_card();
    const std::string name = fmt::format("{} set {}", keyword, deck_.card().integer(10));
    titles_[name] = title;
    while (deck_.next_card()) {
      const std::vector<std::int64_t> ids = deck_.card().integers(10);
      const std::size_t stride = generated ? 2 : 1;
      if (ids.size() % stride != 0) deck_.place().fail("a range needs a first and a last id");
      for (std::size_t at = 0; at < ids.size(); at += stride) {
        if (ids[at] == 0) continue;
        (*sets)[name].push_back({ids[at], ids[at + stride - 1], 1, deck_.place()});
      }
    }
  }

  DynaDeck deck_;
  /// The dimension of the elements that become cells.
  int dimension_;
  bool thin_;
  ElementMesh mesh_;
  FileRemarks remarks_;
  /// The title of each part, by its id.
  std::map<std::int64_t, std::string> parts_;
  std::map<std::string, std::string> titles_;
  std::map<std::int64_t, std::string> section_of_part_;
  DynaSections sections_;
  std::vector<Beam> beams_;
  IdSets part_sets_;
};

}  // namespace

Mesh read_dyna(const std::filesystem::path& path, MeshTarget target) {
  return DynaReader(path, target).read();
}

}  // namespace shardwave
