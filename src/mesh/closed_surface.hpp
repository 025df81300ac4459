/// Makes a surface out of loose triangles.
#pragma once

#include <vector>

#include "mesh/source.hpp"
#include "model/mesh.hpp"

namespace shardwave {

struct FileFacet {
  Triangle corners;
  FilePlace place;
};

enum class SurfaceUse {
  /// The surface is filled with a lattice, so every edge must belong to two triangles.
  body,
  /// The surface only stops the gas. Doubled facets are dropped, small holes are closed, and large
  /// ones give a warning.
  obstacle,
  /// Each facet becomes a shell. Doubled ones are dropped.
  shell
};

/// Welds the corners that differ only by rounding, and checks the surface for its use.
Mesh closed_surface(const std::vector<FileFacet>& facets, const FilePlace& start, SurfaceUse use);

}  // namespace shardwave
