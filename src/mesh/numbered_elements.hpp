/// The elements of a mesh file as that file numbers them, for loads that refer to its ids.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "mesh/element.hpp"

namespace shardwave {

struct NumberedElement {
  /// The Abaqus instance that it belongs to; otherwise empty.
  std::string instance;
  std::int64_t id = 0;
  Topology topology = Topology::other;
  /// The ids of its corners in the file's order, or of the two ends of a beam.
  std::vector<std::int64_t> nodes;
  /// The positions of those nodes, in the file's unit of length.
  std::vector<Point> positions;
};

/// Returns no elements for a format that has none. Throws InputError.
std::vector<NumberedElement> read_numbered_elements(const std::filesystem::path& path);

}  // namespace shardwave
