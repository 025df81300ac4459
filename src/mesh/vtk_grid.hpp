/// What VTK's legacy and XML files share: typed arrays of numbers, and the cells that they make.
#pragma once

#include <bit>
#include <map>

#include "mesh/mesh_target.hpp"
#include "mesh/source.hpp"
#include "model/mesh.hpp"

namespace shardwave {

struct NumberType {
  enum class Kind { signed_integer, unsigned_integer, real };

  Kind kind = Kind::real;
  std::size_t bytes = 8;

  /// Looks a type up by its name in the legacy or the XML format.
  static NumberType named(std::string_view name, const FilePlace& place);

  /// Decodes as many complete values as `data` holds.
  std::vector<double> decode(std::string_view data, std::endian order) const;
};

struct VtkArray {
  std::vector<double> values;
  FilePlace place;
  /// The line of each value, where they are text.
  std::vector<std::int64_t> lines;

  FilePlace place_of(std::size_t index) const {
    return index < lines.size() ? FilePlace{place.file, lines[index]} : place;
  }
  /// Throws InputError unless that value is a whole number from 0 to `most`.
  std::int64_t count_at(std::size_t index, std::size_t most) const;
};

struct VtkGrid {
  VtkArray points;
  VtkArray connectivity;
  /// Where each cell ends in `connectivity`.
  VtkArray ends;
  VtkArray types;
  /// The arrays that have one integer for each cell, or for each point.
  std::map<std::string, VtkArray> cell_labels;
  std::map<std::string, VtkArray> point_labels;

  /// Converts the grid to a mesh. Throws InputError.
  Mesh to_cells(MeshTarget target) const;
};

}  // namespace shardwave
