/// The keys of a [[body]] or an [[obstacle]] that concern its mesh. docs/meshes.md describes them.
#pragma once

#include <filesystem>

#include "case/entry.hpp"
#include "model/mesh.hpp"
#include "model/solid_spec.hpp"

namespace shardwave {

/// Makes the paths of all files absolute, so that the resolved case runs from any folder.
void anchor_mesh_paths(DocumentNode& root, const std::filesystem::path& case_file);

/// Reads a body's mesh and converts it to SI. With no `kind`, the file's elements decide the kind.
Mesh read_mesh(const Entry& body_table, std::optional<BodyKind> kind);

/// Sets a solid's mesh, its shape and, for a surface, its spacing.
void adopt_solid_mesh(const Entry& body_table, Mesh mesh, Body& body);

/// Reads the mesh of an obstacle. `table` is the obstacle's `mesh` key.
std::shared_ptr<const Mesh> read_obstacle_mesh(const Entry& table);

/// Returns the mesh's own spelling of the set `name`. If there is no such set, `entry` is refused.
std::string find_set(const Entry& entry, const std::string& name, const Body& body);
std::string find_set(const Entry& entry, const std::string& name, const Mesh& mesh);

/// Refuses material groups that overlap, or that leave nodes uncovered when no `material` is given.
void check_groups(const Entry& body_table, const Body& body);

}  // namespace shardwave
