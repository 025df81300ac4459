/// Reads the keys of a [[body]] of shells or beams.
#pragma once

#include <span>

#include "case/entry.hpp"
#include "model/case.hpp"

namespace shardwave {

/// Returns the kind that the case gives, or that the shape implies. Returns nothing if the mesh
/// file is to decide.
std::optional<BodyKind> stated_kind(const Entry& table);
BodyKind read_kind(const Entry& entry, BodyKind usual);

/// Reads a row of parallel lines from the keys `from`, `to`, `count` and `step`.
std::vector<std::array<Point, 2>> read_row_of_lines(const Entry& table);

/// Adds the section to the mesh, and returns a beam with no nodes that has it.
ThinElement read_section(const Entry& table, ThinMesh& mesh);

/// Meshes the body's `shape`. A rectangle gets nodes at the `marks`.
Mesh mesh_thin_shape(const Entry& table, Body& body, std::span<const Point> marks);

/// Makes the body's mesh, from its shape or else from a file's, with all thicknesses and sections.
void read_thin_body(const Entry& table, const Case& spec, std::optional<Mesh> filed, Body& body);

Tie read_tie(const Entry& table, const Case& spec);

/// Refuses settings that cannot be combined with shells, beams or ties.
void check_thin_bodies(const Entry& root, const Case& spec);

}  // namespace shardwave
