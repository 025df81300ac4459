#include "mesh/vtk_grid.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "mesh/element_mesh.hpp"
#include "text/spelling.hpp"

namespace shardwave {
namespace {

struct VtkCellType {
  int number;
  Topology topology;
  /// The number of nodes of the cell type; 0 if it may have any number.
  std::size_t nodes;
};

constexpr int vtk_poly_vertex = 2;
constexpr int vtk_poly_line = 4;
constexpr int vtk_pixel = 8;
constexpr int vtk_voxel = 11;

constexpr VtkCellType vtk_cell_types[] = {{1, Topology::other, 1},
                                          {vtk_poly_vertex, Topology::other, 0},
                                          {3, Topology::other, 2},
                                          {vtk_poly_line, Topology::other, 0},
                                          {5, Topology::triangle, 3},
                                          {vtk_pixel, Topology::quadrangle, 4},
                                          {9, Topology::quadrangle, 4},
                                          {10, Topology::tetrahedron, 4},
                                          {vtk_voxel, Topology::hexahedron, 8},
                                          {12, Topology::hexahedron, 8},
                                          {13, Topology::wedge, 6},
                                          {14, Topology::pyramid, 5},
                                          {21, Topology::other, 3},
                                          {22, Topology::triangle, 6},
                                          {23, Topology::quadrangle, 8},
                                          {24, Topology::tetrahedron, 10},
                                          {25, Topology::hexahedron, 20},
                                          {26, Topology::wedge, 15},
                                          {27, Topology::pyramid, 13},
                                          {28, Topology::quadrangle, 9},
                                          {29, Topology::hexahedron, 27},
                                          {32, Topology::wedge, 18}};

/// Writers differ on which way a wedge's first triangle runs. The first wedge of a file decides.
class WedgeOrder {
 public:
  void apply(const VtkArray& points, std::vector<std::int64_t>& nodes) {
    const auto at = [&](int corner) {
      return make_vec<3>([&](int k) { return points.values[3 * nodes[corner] + k]; });
    };
    if (!mirrored_) mirrored_ = dot(cross(at(1) - at(0), at(2) - at(0)), at(3) - at(0)) < 0;
    if (!*mirrored_) return;
    constexpr std::pair<std::size_t, std::size_t> swaps[] = {
        {1, 2}, {4, 5}, {6, 8}, {9, 11}, {13, 14}};
    for (const auto& [one, other] : swaps) {
      if (other < nodes.size()) std::swap(nodes[one], nodes[other]);
    }
  }

 private:
  std::optional<bool> mirrored_;
};

/// An array with more distinct values than this is taken to number its items, not to group them.
constexpr std::size_t most_labels = 256;

/// The ids from `count` on are those of further segments of the poly-lines in `segment_cells`.
void add_label_sets(const std::map<std::string, VtkArray>& labels, std::size_t count,
                    const std::vector<std::int64_t>& segment_cells, IdSets& sets) {
  for (const auto& [name, array] : labels) {
    if (array.values.size() != count) {
      array.place.fail(fmt::format("the array \"{:.80}\" has {} values, not {}", name,
                                   array.values.size(), count));
    }
    std::map<double, std::vector<IdRange>> groups;
    for (std::int64_t id = 0; id < std::ssize(array.values) && groups.size() <= most_labels; ++id)
      append_id(groups[array.values[id]], id, array.place);
    if (groups.size() > most_labels) continue;
    auto segment = static_cast<std::int64_t>(count);
    for (const std::int64_t cell : segment_cells)
      append_id(groups[array.values[cell]], segment++, array.place);
    for (auto& [label, members] : groups)
      sets[fmt::format("{} {}", printable(name), label)] = std::move(members);
  }
}

}  // namespace

NumberType NumberType::named(std::string_view name, const FilePlace& place) {
  constexpr std::pair<std::string_view, NumberType> types[] = {
      {"char signed_char int8 vtktypeint8", {Kind::signed_integer, 1}},
      {"unsigned_char uint8 vtktypeuint8", {Kind::unsigned_integer, 1}},
      {"short int16 vtktypeint16", {Kind::signed_integer, 2}},
      {"unsigned_short uint16 vtktypeuint16", {Kind::unsigned_integer, 2}},
      {"int vtkidtype int32 vtktypeint32", {Kind::signed_integer, 4}},
      {"unsigned_int uint32 vtktypeuint32", {Kind::unsigned_integer, 4}},
      {"long int64 vtktypeint64", {Kind::signed_integer, 8}},
      {"unsigned_long uint64 vtktypeuint64", {Kind::unsigned_integer, 8}},
      {"float float32", {Kind::real, 4}},
      {"double float64", {Kind::real, 8}}};
  for (const auto& [names, type] : types) {
    if (std::ranges::count(split_words(names), lower_case(name)) > 0) return type;
  }
  place.fail(fmt::format("arrays of type \"{:.40}\" are not supported", name));
}

std::vector<double> NumberType::decode(std::string_view data, std::endian order) const {
  std::vector<double> values(data.size() / bytes);
  for (std::size_t n = 0; n < values.size(); ++n) {
    std::uint64_t bits = 0;
    for (std::size_t k = 0; k < bytes; ++k) {
      const std::size_t at = n * bytes + (order == std::endian::big ? k : bytes - 1 - k);
      bits = bits << 8 | static_cast<unsigned char>(data[at]);
    }
    const std::size_t unused = 64 - 8 * bytes;
    if (kind == Kind::real) {
      values[n] = bytes == 8 ? std::bit_cast<double>(bits)
                             : std::bit_cast<float>(static_cast<std::uint32_t>(bits));
    } else if (kind == Kind::signed_integer) {
      values[n] = static_cast<double>(static_cast<std::int64_t>(bits << unused) >> unused);
    } else {
      values[n] = static_cast<double>(bits);
    }
  }
  return values;
}

std::int64_t VtkArray::count_at(std::size_t index, std::size_t most) const {
  if (index >= values.size()) place.fail("this array is too short; is the file cut off?");
  const double value = values[index];
  if (!(value >= 0 && value <= static_cast<double>(most) && value == std::floor(value)))
    place_of(index).fail(fmt::format("expected a whole number from 0 to {}, not {}", most, value));
  return static_cast<std::int64_t>(value);
}

Mesh VtkGrid::to_cells(MeshTarget target) const {
  ElementMesh mesh(MidsideOrder::abaqus, target);
  const std::size_t point_count = points.values.size() / 3;
  if (point_count == 0) points.place.fail("the file has no points");
  for (std::size_t n = 0; n < point_count; ++n) {
    const FilePlace place = points.place_of(3 * n);
    mesh.add_node(static_cast<std::int64_t>(n),
                  make_vec<3>([&](int k) { return place.bounded(points.values[3 * n + k]); }),
                  place);
  }
  if (types.values.size() != ends.values.size()) {
    ends.place.fail(fmt::format("there are {} cells, but {} cell types; is the file cut off?",
                                ends.values.size(), types.values.size()));
  }
  std::map<int, WedgeOrder> wedges;
  std::vector<std::int64_t> segment_cells;
  std::int64_t next = 0;
  for (std::int64_t cell = 0; cell < std::ssize(ends.values); ++cell) {
    const FilePlace place = connectivity.place_of(next);
    std::vector<std::int64_t> nodes;
    for (const auto end = ends.count_at(cell, connectivity.values.size()); next < end; ++next)
      nodes.push_back(connectivity.count_at(next, point_count - 1));
    const auto* type = std::ranges::find(vtk_cell_types, types.values[cell], &VtkCellType::number);
    if (type == std::end(vtk_cell_types)) {
      types.place_of(cell).fail(fmt::format(
          "cell type {} is not supported; use linear or quadratic cells, and no polygons or "
          "polyhedra",
          types.values[cell]));
    }
    if (type->nodes != 0 && type->nodes != nodes.size()) {
      place.fail(fmt::format("cell {} has {} points, but its type, {}, has {}", cell, nodes.size(),
                             type->number, type->nodes));
    }
    if (type->number == vtk_pixel || type->number == vtk_voxel) std::swap(nodes[2], nodes[3]);
    if (type->number == vtk_voxel) std::swap(nodes[6], nodes[7]);
    if (type->topology == Topology::wedge) wedges[type->number].apply(points, nodes);
    ElementMesh::Element element{cell, type->topology, place};
    element.loose = type->number == vtk_poly_vertex;
    const bool chain = type->number == vtk_poly_line && nodes.size() > 2 && target.thin;
    mesh.add_element(element, std::span(nodes).first(chain ? 2 : nodes.size()));
    for (std::size_t start = 1; chain && start + 1 < nodes.size(); ++start) {
      element.id = std::ssize(ends.values) + std::ssize(segment_cells);
      segment_cells.push_back(cell);
      mesh.add_element(element, std::span(nodes).subspan(start, 2));
    }
  }
  add_label_sets(cell_labels, ends.values.size(), segment_cells, mesh.element_sets);
  add_label_sets(point_labels, point_count, {}, mesh.node_sets);
  return mesh.to_cells();
}

}  // namespace shardwave
