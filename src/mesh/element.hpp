/// The volume and centroid of one finite element.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "model/mesh.hpp"

namespace shardwave {

/// `other` is a point, a line, or anything else that never becomes a node.
enum class Topology { other, triangle, quadrangle, tetrahedron, pyramid, wedge, hexahedron };

/// Formats agree on the order of the corners, but not on that of the midside nodes after them.
enum class MidsideOrder { gmsh, abaqus };

/// Exodus and Nastran list the midside nodes of a hexahedron's or a wedge's upright edges before
/// those of its top. This puts them in Abaqus's order.
void put_upright_edges_last(Topology topology, std::span<std::int64_t> nodes);

/// Returns 2 for a face, 3 for a solid and 0 for `other`.
int dimension_of(Topology topology);

/// Returns an element's length over its thickness, in the first `dimension` axes. It is 1 for a
/// cube and for a regular tetrahedron.
double aspect_ratio(Topology topology, std::span<const Point> nodes, int dimension);

/// Returns the centroid and the volume or area. It is exact for straight and parabolic edges; nodes
/// on faces and inside are not used. The measure is negative for an inverted solid, and for a face
/// that runs clockwise in the xy plane. Returns nothing for an element that is twisted or
/// degenerate.
std::optional<MeshCell> measure_element(Topology topology, MidsideOrder order,
                                        std::span<const Point> nodes);

}  // namespace shardwave
