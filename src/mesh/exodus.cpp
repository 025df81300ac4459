/// Exodus II, which is a set of named arrays in a netCDF file (Schoof and Yarberry, SAND92-2137).
#include <fmt/format.h>
#include <netcdf.h>
#include <netcdf_mem.h>

#include <algorithm>

#include "mesh/element_mesh.hpp"
#include "mesh/netcdf_header.hpp"
#include "mesh/readers.hpp"
#include "text/spelling.hpp"
#include "text/text_file.hpp"

namespace shardwave {
namespace {

/// The file is read from memory, where reading past the end of a cut-off file is an error.
class NetcdfFile {
 public:
  explicit NetcdfFile(const std::filesystem::path& path)
      : name_(path.string()), bytes_(read_mesh_bytes(path)) {
    if (!bytes_.starts_with("CDF") && !bytes_.starts_with("\x89HDF"))
      place().fail(bytes_.empty() ? "the file is empty" : "this is not an Exodus (netCDF) file");
    if (bytes_.starts_with("CDF") && !NetcdfHeader::fits_in(bytes_))
      place().fail("cannot read its header, which is damaged or runs past the end of the file");
    check(nc_open_mem("mesh", NC_NOWRITE, bytes_.size(), bytes_.data(), &id_), "its header");
  }
  ~NetcdfFile() { nc_close(id_); }
  NetcdfFile(const NetcdfFile&) = delete;
  NetcdfFile& operator=(const NetcdfFile&) = delete;

  FilePlace place() const { return {&name_, FilePlace::nowhere}; }

  /// Returns the size of a dimension, or 0 if the file has no such dimension.
  std::size_t size(const std::string& dimension) const {
    int id = 0;
    std::size_t length = 0;
    if (nc_inq_dimid(id_, dimension.c_str(), &id) == NC_NOERR)
      check(nc_inq_dimlen(id_, id, &length), dimension);
    return length;
  }

  /// Returns the values of a variable, or none if the file has no such variable.
  template <class T>
  std::vector<T> read(const std::string& name, int (*get)(int, int, T*)) const {
    int id = 0;
    int rank = 0;
    if (nc_inq_varid(id_, name.c_str(), &id) != NC_NOERR) return {};
    check(nc_inq_varndims(id_, id, &rank), name);
    std::vector<int> dimensions(rank);
    check(nc_inq_vardimid(id_, id, dimensions.data()), name);
    double count = 1;
    for (const int dimension : dimensions) {
      std::size_t length = 0;
      check(nc_inq_dimlen(id_, dimension, &length), name);
      count *= static_cast<double>(length);
    }
    // Only the HDF5 form compresses its arrays, and deflate does so by at most 1,032 to 1.
    const double most = static_cast<double>(bytes_.size()) * (bytes_.starts_with("CDF") ? 1 : 1032);
    if (count > std::min(most, available_memory() / 16)) check(NC_EEDGE, name);
    std::vector<T> values(static_cast<std::size_t>(count));
    if (!values.empty()) check(get(id_, id, values.data()), name);
    return values;
  }

  std::string attribute(const std::string& variable, const char* name) const {
    int id = 0;
    std::size_t length = 0;
    check(nc_inq_varid(id_, variable.c_str(), &id), variable);
    check(nc_inq_attlen(id_, id, name, &length), name);
    std::string text(length, '\0');
    check(nc_get_att_text(id_, id, name, text.data()), name);
    return text.substr(0, text.find('\0'));
  }

 private:
  void check(int status, const std::string& what) const {
    if (status == NC_NOERR) return;
    place().fail(fmt::format("cannot read {}; the file is cut off, or damaged", what));
  }

  std::string name_;
  std::string bytes_;
  int id_ = -1;
};

struct ExodusType {
  std::string_view start;
  Topology topology;
  std::size_t corners;
};

constexpr ExodusType exodus_types[] = {
    {"hex", Topology::hexahedron, 8},  {"tet", Topology::tetrahedron, 4},
    {"wedge", Topology::wedge, 6},     {"pyr", Topology::pyramid, 5},
    {"quad", Topology::quadrangle, 4}, {"shell", Topology::quadrangle, 3},
    {"tri", Topology::triangle, 3},    {"bar", Topology::other, 1},
    {"beam", Topology::other, 1},      {"truss", Topology::other, 1},
    {"edge", Topology::other, 1},      {"sphere", Topology::other, 1},
    {"circle", Topology::other, 1}};

class ExodusReader {
 public:
  ExodusReader(const std::filesystem::path& path, MeshTarget target)
      : file_(path), mesh_(MidsideOrder::abaqus, target) {}

  Mesh read() {
    read_nodes();
    add_sets("eb", "", mesh_.element_sets, [&](std::size_t n) { return read_block(n); });
    add_sets("ss", "side set ", mesh_.element_sets,
             [&](std::size_t n) { return read_members(fmt::format("elem_ss{}", n)); });
    add_sets("els", "element set ", mesh_.element_sets,
             [&](std::size_t n) { return read_members(fmt::format("elem_els{}", n)); });
    add_sets("ns", "node set ", mesh_.node_sets,
             [&](std::size_t n) { return read_members(fmt::format("node_ns{}", n)); });
    if (file_.size("num_elem") != static_cast<std::size_t>(elements_)) {
      place_.fail(fmt::format("the blocks hold {} elements, and the header says {}", elements_,
                              file_.size("num_elem")));
    }
    mesh_.has_doublers = true;
    Mesh mesh = mesh_.to_cells();
    remarks_.write_to(mesh);
    return mesh;
  }

 private:
  void read_nodes() {
    const std::size_t count = file_.size("num_nodes");
    const std::size_t axes = file_.size("num_dim");
    if (count == 0 || axes == 0) place_.fail("this netCDF file has no Exodus mesh");
    std::vector<double> all = file_.read("coord", nc_get_var_double);
    for (const char* name : {"coordx", "coordy", "coordz"})
      std::ranges::copy(file_.read(name, nc_get_var_double), std::back_inserter(all));
    if (axes > 3 || all.size() / axes < count) place_.fail("coordinates are missing");
    for (std::size_t n = 0; n < count; ++n) {
      Point position{};
      for (std::size_t k = 0; k < axes; ++k) position.entry[k] = place_.bounded(all[k * count + n]);
      mesh_.add_node(static_cast<std::int64_t>(n + 1), position, place_);
    }
  }

  std::vector<IdRange> read_block(std::size_t block) {
    const std::string name = fmt::format("connect{}", block);
    const auto all = file_.read(name, nc_get_var_longlong);
    if (all.empty()) return {};
    const std::string type_name = lower_case(file_.attribute(name, "elem_type"));
    const auto* type = std::ranges::find_if(
        exodus_types, [&](const ExodusType& known) { return type_name.starts_with(known.start); });
    const std::size_t each = file_.size(fmt::format("num_nod_per_el{}", block));
    if (type == std::end(exodus_types) || each < type->corners || all.size() % each != 0) {
      place_.fail(
          fmt::format("block {} has elements of type \"{:.40}\" with {} nodes, which are "
                      "not supported",
                      block, type_name, each));
    }
    const std::int64_t first = elements_ + 1;
    const bool shell = type_name.find("shell") != std::string::npos;
    const Topology topology =
        shell && each % 3 == 0 && each < 9 ? Topology::triangle : type->topology;
    const std::size_t count = all.size() / each;
    const auto attributes = file_.read(fmt::format("attrib{}", block), nc_get_var_double);
    const std::vector<std::string> names = attribute_names(block, attributes.size() / count);
    for (std::size_t n = 0; n < count; ++n) {
      std::vector<std::int64_t> nodes(all.data() + n * each, all.data() + (n + 1) * each);
      put_upright_edges_last(type->topology, nodes);
      ElementMesh::Element element{++elements_, topology, place_, first};
      const auto values = std::span(attributes).subspan(n * names.size(), names.size());
      if (shell) read_shell_attributes(names, values, each, element);
      if (topology == Topology::other) mark_line_or_point(type_name, values, nodes, element);
      mesh_.add_element(element, nodes);
    }
    return {{first, elements_, 1, place_}};
  }

  /// Returns the names of a block's attributes in lower case. An unnamed attribute gets an empty
  /// name.
  std::vector<std::string> attribute_names(std::size_t block, std::size_t count) const {
    const auto letters = file_.read(fmt::format("attrib_name{}", block), nc_get_var_text);
    std::vector<std::string> names;
    for (std::size_t n = 0; n < count; ++n) names.push_back(lower_case(name_in(letters, n, count)));
    return names;
  }

  /// Returns one of `count` names, which are stored padded to one width.
  std::string name_in(const std::vector<char>& letters, std::size_t index,
                      std::size_t count) const {
    const std::size_t width = letters.size() / count;
    const std::string_view padded(letters.data() + index * width, width);
    return printable(trimmed(padded.substr(0, padded.find('\0'))));
  }

  /// The thickness is the attribute of that name. If none has a name, it is the first, or there is
  /// one for each node.
  void read_shell_attributes(const std::vector<std::string>& names, std::span<const double> values,
                             std::size_t node_count, ElementMesh::Element& shell) {
    const bool unnamed = std::ranges::all_of(
        names, [](const std::string& name) { return name.empty() || name.starts_with("attrib"); });
    std::vector<double> thicknesses;
    for (std::size_t k = 0; k < values.size(); ++k) {
      const std::string& name = names[k];
      if (unnamed ? k == 0 || values.size() == node_count : is_listed(name, thickness_names)) {
        thicknesses.push_back(place_.bounded(values[k]));
      } else if (values[k] != 0 && name.find("offset") != std::string::npos) {
        mesh_.mark_element(shell, FeatureKind::bending,
                           fmt::format("the attribute \"{:.40}\" (a shell's offset)", name));
      } else if (values[k] != 0) {
        remarks_.add_note(
            fmt::format("attribute {} (\"{:.40}\") of the shells is not read", k + 1, name),
            place_);
      }
    }
    if (thicknesses.size() == 1) shell.thickness.fill(thicknesses[0]);
    if (thicknesses.size() == node_count) {
      std::copy_n(thicknesses.begin(), std::min<std::size_t>(node_count, 4),
                  shell.thickness.begin());
    }
  }

  void mark_line_or_point(const std::string& type, std::span<const double> attributes,
                          std::span<const std::int64_t> nodes,
                          const ElementMesh::Element& element) {
    if (nodes.size() == 1) {
      mesh_.mark_nodes({FeatureKind::mechanics, upper_case(type) + " (a point mass)", place_},
                       nodes);
    } else if (type.starts_with("truss")) {
      mesh_.mark_element(element, FeatureKind::section, upper_case(type) + " (a truss)");
    } else if (std::ranges::any_of(attributes, [](double value) { return value != 0; })) {
      mesh_.mark_element(element, FeatureKind::section,
                         fmt::format("a section in the attributes of a {}", upper_case(type)));
    }
  }

  std::vector<IdRange> read_members(const std::string& name) {
    std::vector<IdRange> members;
    for (const std::int64_t id : file_.read(name, nc_get_var_longlong)) {
      if (id < 1 || id > input_limit::mesh_items) place_.fail(fmt::format("{} lists {}", name, id));
      members.push_back({id, id, 1, place_});
    }
    return members;
  }

  /// Adds the sets of one kind. Each is known by its number, and also by its name if it has one.
  template <class Members>
  void add_sets(const std::string& kind, std::string_view prefix, IdSets& sets,
                const Members& members_of) {
    const auto numbers = file_.read(kind + "_prop1", nc_get_var_longlong);
    const auto names = file_.read(kind + "_names", nc_get_var_text);
    const std::size_t count =
        kind == "eb" ? std::min(file_.size("num_el_blk"), most_blocks) : numbers.size();
    for (std::size_t n = 0; n < count; ++n) {
      const std::vector<IdRange> members = members_of(n + 1);
      mesh_.budget().add_set_members(1 + std::ssize(members), place_);
      const std::string title = name_in(names, n, count);
      const std::int64_t number =
          n < numbers.size() ? numbers[n] : static_cast<std::int64_t>(n + 1);
      for (const std::string& name : {fmt::format("{}{}", prefix, number), title}) {
        if (!name.empty()) std::ranges::copy(members, std::back_inserter(sets[name]));
      }
    }
  }

  static constexpr std::string_view thickness_names = "thick* shell_thick* nodal_thick* t";
  static constexpr std::size_t most_blocks = 100'000;

  NetcdfFile file_;
  FilePlace place_ = file_.place();
  ElementMesh mesh_;
  FileRemarks remarks_;
  std::int64_t elements_ = 0;
};

}  // namespace

Mesh read_exodus(const std::filesystem::path& path, MeshTarget target) {
  return ExodusReader(path, target).read();
}

}  // namespace shardwave
