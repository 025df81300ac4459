/// Recognises a file whose contents do not match its extension, or whose format is not supported.
#pragma once

#include <filesystem>
#include <string_view>

namespace shardwave {

inline constexpr std::string_view nastran_endings = ".bdf .nas .dat .fem .blk";

inline constexpr std::string_view readable_formats =
    ".msh (Gmsh), .inp (Abaqus), .k, .key or .dyn (LS-DYNA), .bdf or .nas (Nastran), .g, .e or "
    ".exo (Exodus), .vtk, .vtu, "
    ".stl, .obj, or .txt, .csv or .tsv (a list of points)";

inline constexpr std::string_view exodus_endings = ".g .e .exo .gen .ex2 .exii";

/// Throws InputError, naming the format, if the file starts like a file of another format.
void refuse_other_kinds(const std::filesystem::path& path);

}  // namespace shardwave
