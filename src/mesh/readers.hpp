/// Reads meshes, in the units of their files. docs/meshes.md describes the formats.
///
/// Every function throws an InputError whose message names the file, the line and the cause.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "mesh/closed_surface.hpp"
#include "mesh/mesh_target.hpp"
#include "model/mesh.hpp"

namespace shardwave {

enum class MeshFormat {
  gmsh,
  abaqus,
  dyna,
  nastran,
  exodus,
  legacy_vtk,
  xml_vtk,
  stl,
  obj,
  points
};

/// This prefix marks the name of a mesh that is built into the program.
inline constexpr std::string_view example_mesh_prefix = "example:";

/// Returns the format that the file's extension names.
MeshFormat mesh_format_of(const std::filesystem::path& path);

/// If `unit`, in metres, is given, any units that the file states must agree with it. A 3D file
/// that has no solids gives its shells and beams, whatever the target.
Mesh read_mesh_file(const std::filesystem::path& path, MeshTarget target,
                    std::optional<double> unit = {});

/// Reads an STL or OBJ surface, which need not be closed.
Mesh read_obstacle_file(const std::filesystem::path& path);

Mesh read_gmsh(std::string bytes, const std::string& file_name, MeshTarget target);
Mesh read_abaqus(const std::filesystem::path& path, MeshTarget target);
Mesh read_dyna(const std::filesystem::path& path, MeshTarget target);
Mesh read_nastran(const std::filesystem::path& path, MeshTarget target);
Mesh read_exodus(const std::filesystem::path& path, MeshTarget target);
Mesh read_legacy_vtk(const std::filesystem::path& path, MeshTarget target);
Mesh read_xml_vtk(const std::filesystem::path& path, MeshTarget target);
Mesh read_stl(const std::filesystem::path& path, SurfaceUse use = SurfaceUse::body);
Mesh read_obj(const std::filesystem::path& path, SurfaceUse use = SurfaceUse::body);
Mesh read_points(const std::filesystem::path& path, int dimension, std::optional<double> unit);

/// Reads a file of point numbers from 1 to `point_count`, and returns them as indices from 0.
std::vector<int> read_point_set(const std::filesystem::path& path, std::size_t point_count);

}  // namespace shardwave
