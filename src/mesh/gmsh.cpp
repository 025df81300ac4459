/// Gmsh's MSH 2.2 and 4.1.

#include <fmt/format.h>

#include "mesh/element_mesh.hpp"
#include "mesh/gmsh_scanner.hpp"
#include "mesh/readers.hpp"
#include "text/spelling.hpp"
#include "text/text_file.hpp"

namespace shardwave {
namespace {

struct GmshType {
  Topology topology;
  int dimension;
  int nodes;
};

/// Gmsh's element types 1 to 19.
constexpr GmshType gmsh_types[] = {
    {Topology::other, 1, 2},       {Topology::triangle, 2, 3},     {Topology::quadrangle, 2, 4},
    {Topology::tetrahedron, 3, 4}, {Topology::hexahedron, 3, 8},   {Topology::wedge, 3, 6},
    {Topology::pyramid, 3, 5},     {Topology::other, 1, 3},        {Topology::triangle, 2, 6},
    {Topology::quadrangle, 2, 9},  {Topology::tetrahedron, 3, 10}, {Topology::hexahedron, 3, 27},
    {Topology::wedge, 3, 18},      {Topology::pyramid, 3, 14},     {Topology::other, 0, 1},
    {Topology::quadrangle, 2, 8},  {Topology::hexahedron, 3, 20},  {Topology::wedge, 3, 15},
    {Topology::pyramid, 3, 13}};

bool is_binary_gmsh(std::string_view bytes) {
  const std::size_t header = bytes.find("$MeshFormat");
  if (header == std::string_view::npos) return false;
  const auto words = split_words(bytes.substr(bytes.find('\n', header) + 1, 16));
  return words.size() > 1 && words[1] == "1";
}

class GmshReader {
 public:
  GmshReader(const GmshScanner& scanner, MeshTarget target)
      : in_(scanner),
        dimension_(target.thin ? 2 : target.dimension),
        thin_(target.thin),
        mesh_(MidsideOrder::gmsh, target) {}

  Mesh read() {
    do {
      read_section();
    } while (!in_.finished());
    if (!has_elements_) in_.place().fail("the file is cut off: it has no $Elements");
    name_groups();
    mesh_.repeats_elements = version_ == 2;
    return mesh_.to_cells();
  }

 private:
  /// An entity or a physical group is identified by its dimension and its tag.
  using Key = std::pair<std::int64_t, std::int64_t>;

  void read_section() {
    const std::string name = lower_case(in_.line());
    if (!name.starts_with('$') || (version_ == 0 && name != "$meshformat" && name != "$comments")) {
      in_.place().fail(version_ == 0 ? "expected $MeshFormat: this is not a Gmsh mesh"
                                     : "expected a section, such as $Nodes");
    }
    const std::string end = fmt::format("$end{}", name.substr(1));
    if (name == "$meshformat") {
      read_format();
    } else if (name == "$physicalnames") {
      read_names();
    } else if (name == "$entities") {
      read_entities();
    } else if (name == "$nodes") {
      version_ == 2 ? read_node_list(false) : read_blocks(&GmshReader::read_node_block);
    } else if (name == "$parametricnodes") {
      read_node_list(true);
    } else if (name == "$elements") {
      version_ == 2 ? read_element_list() : read_blocks(&GmshReader::read_element_block);
      has_elements_ = true;
    } else if (name == "$partitionedentities") {
      in_.place().fail("the mesh is partitioned; save it without partitions");
    } else {
      while (!lower_case(in_.line()).ends_with(end)) continue;
      return;
    }
    if (lower_case(in_.line()) == end) return;
    in_.place().fail(in_.finished() ? "the file is cut off"
                                    : "the section has more entries than it declares");
  }

  void read_format() {
    const auto words = split_words(in_.line());
    if (words.size() != 3) in_.place().fail("expected a version, a file type and a data size");
    const double version = in_.place().real(words[0]);
    if (version != 4.1 && (version < 2 || version > 2.2)) {
      in_.place().fail(fmt::format("this is MSH {}; save it as version 4.1 or 2.2", version));
    }
    version_ = static_cast<int>(version);
    if (in_.binary()) in_.detect_byte_order(in_.place().integer(words[2]));
  }

  void read_names() {
    for (std::int64_t left = in_.place().integer(in_.line()); left > 0; --left) {
      const std::string_view line = in_.line();
      const auto words = split_words(line);
      if (words.size() < 3) in_.place().fail("expected a dimension, a tag and a name");
      names_[{in_.place().integer(words[0]), in_.place().integer(words[1])}] =
          printable(unquoted(line.substr(words[2].data() - line.data())));
    }
  }

  std::vector<std::int64_t> read_tags(std::int64_t count) {
    std::vector<std::int64_t> tags;
    for (; count > 0; --count) tags.push_back(in_.tag());
    return tags;
  }

  std::array<std::int64_t, 4> read_four_counts() {
    in_.begin_record();
    const std::array counts{in_.count(), in_.count(), in_.count(), in_.count()};
    in_.end_record();
    return counts;
  }

  void read_entities() {
    const auto counts = read_four_counts();
    for (int dimension = 0; dimension < 4; ++dimension) {
      for (std::int64_t left = counts[dimension]; left > 0; --left) {
        in_.begin_record();
        const std::int64_t entity = in_.tag();
        in_.skip_reals(dimension == 0 ? 3 : 6);
        groups_of_entity_[{dimension, entity}] = read_tags(in_.count());
        if (dimension > 0) read_tags(in_.count());
        in_.end_record();
      }
    }
  }

  void read_position(std::int64_t node, std::int64_t parameters) {
    mesh_.add_node(node, {in_.real(), in_.real(), in_.real()}, in_.place());
    in_.skip_reals(parameters);
    in_.end_record();
  }

  /// Checks a count of nodes or elements that a header declares. No memory is reserved for it,
  /// since it may be wrong.
  std::int64_t declared(std::int64_t count) const {
    mesh_.budget().expect_items(count, in_.place());
    return count;
  }

  void read_node_list(bool parametric) {
    for (std::int64_t left = declared(in_.place().integer(in_.line())); left > 0; --left) {
      in_.begin_record();
      const std::int64_t node = in_.tag();
      mesh_.add_node(node, {in_.real(), in_.real(), in_.real()}, in_.place());
      if (parametric) {
        // A parametric node also gives its entity's dimension and tag, and its place on a curve or
        // a surface.
        const std::int64_t dimension = in_.tag();
        in_.tag();
        in_.skip_reals(dimension < 3 ? dimension : 0);
      }
      in_.end_record();
    }
  }

  void read_blocks(void (GmshReader::*read_block)(Key, std::int64_t, std::int64_t)) {
    const auto counts = read_four_counts();
    declared(counts[1]);
    for (std::int64_t left = counts[0]; left > 0; --left) {
      in_.begin_record();
      const std::array header{in_.tag(), in_.tag(), in_.tag(), in_.count()};
      in_.end_record();
      (this->*read_block)({header[0], header[1]}, header[2], declared(header[3]));
    }
  }

  void read_node_block(Key entity, std::int64_t parametric, std::int64_t count) {
    std::vector<std::int64_t> nodes;
    for (; count > 0; --count) {
      in_.begin_record();
      nodes.push_back(in_.count());
      in_.end_record();
    }
    for (const std::int64_t node : nodes) {
      in_.begin_record();
      read_position(node, parametric != 0 ? entity.first : 0);
    }
  }

  void read_element(std::int64_t id, std::int64_t type, std::int64_t entity,
                    std::span<const std::int64_t> groups) {
    if (type < 1 || type > std::ssize(gmsh_types)) {
      in_.place().fail(fmt::format("element type {} is not supported; use order 1 or 2", type));
    }
    const GmshType& kind = gmsh_types[type - 1];
    if (!thin_) dimension_ = std::max(dimension_, kind.dimension);
    std::vector<std::int64_t> nodes(kind.nodes);
    for (std::int64_t& node : nodes) node = version_ == 2 ? in_.tag() : in_.count();
    in_.end_record();
    mesh_.add_element({id, kind.topology, in_.place(), entity}, nodes);
    mesh_.budget().add_set_members(std::ssize(groups), in_.place());
    for (const std::int64_t group : groups) {
      if (group != 0) append_id(groups_[{kind.dimension, std::abs(group)}], id, in_.place());
    }
  }

  void read_element_block(Key entity, std::int64_t type, std::int64_t count) {
    for (; count > 0; --count) {
      in_.begin_record();
      read_element(in_.count(), type, entity.second, groups_of_entity_[entity]);
    }
  }

  /// In text, each element has its own type and number of tags; in binary, each run of them has.
  void read_element_list() {
    for (std::int64_t left = declared(in_.place().integer(in_.line())); left > 0;) {
      std::array<std::int64_t, 3> header{0, 1, 0};
      auto& [type, run, tag_count] = header;
      if (in_.binary()) header = {in_.tag(), in_.tag(), in_.tag()};
      for (; run > 0; --run, --left) {
        in_.begin_record();
        const std::int64_t id = in_.tag();
        if (!in_.binary()) header = {in_.tag(), 1, in_.tag()};
        std::vector<std::int64_t> tags = read_tags(tag_count);
        tags.resize(2);
        read_element(id, type, tags[1], {tags.data(), 1});
      }
    }
  }

  void name_groups() {
    constexpr const char* kinds[] = {"point ", "curve ", "surface "};
    for (const auto& [key, members] : groups_) {
      const std::string number =
          fmt::format("{}{}", key.first >= dimension_ ? "" : kinds[key.first], key.second);
      std::vector<IdRange>& set = mesh_.element_sets[names_.contains(key) ? names_[key] : number];
      set.insert(set.end(), members.begin(), members.end());
    }
  }

  GmshScanner in_;
  /// The dimension of the elements that become cells.
  int dimension_;
  bool thin_;
  int version_ = 0;
  bool has_elements_ = false;
  ElementMesh mesh_;
  std::map<Key, std::string> names_;
  std::map<Key, std::vector<std::int64_t>> groups_of_entity_;
  std::map<Key, std::vector<IdRange>> groups_;
};

}  // namespace

Mesh read_gmsh(std::string bytes, const std::string& file_name, MeshTarget target) {
  if (bytes.empty()) FilePlace{&file_name, 1}.fail("the file is empty");
  const bool binary = is_binary_gmsh(bytes);
  if (!binary) bytes = decode_mesh_text(bytes, file_name);
  return GmshReader({bytes, file_name, binary}, target).read();
}

}  // namespace shardwave
