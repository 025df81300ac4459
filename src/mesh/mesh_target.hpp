/// What a caller wants from a mesh file.
#pragma once

#include <vector>

namespace shardwave {

struct NumberedElement;

struct MeshTarget {
  MeshTarget(int case_dimension, bool shells_and_beams = false)
      : dimension(case_dimension), thin(shells_and_beams) {}

  int dimension;
  /// Whether to read the file's shells and beams in place of its solids.
  bool thin;
  /// If it is set, the file's elements are added to it, and the mesh stays empty.
  std::vector<NumberedElement>* listing = nullptr;
};

}  // namespace shardwave
