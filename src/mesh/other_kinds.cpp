#include "mesh/other_kinds.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>

#include "mesh/source.hpp"
#include "text/spelling.hpp"

namespace shardwave {
namespace {

struct FileKind {
  /// The bytes that such a file starts with, in lower case.
  std::string_view start;
  std::string_view name;
  /// The extensions under which this kind is read; empty if it is not supported.
  std::string_view endings;
};

constexpr FileKind file_kinds[] = {
    {"$nod\n", "a Gmsh mesh of MSH version 1; save it as version 4.1 or 2.2", ""},
    {"$meshformat", "a Gmsh mesh", ".msh"},
    {"*keyword", "an LS-DYNA keyword file", ".k .key .dyn"},
    {"*heading", "an Abaqus input file", ".inp"},
    {"(0 \"", "a Fluent mesh", ""},
    {"(1 \"", "a Fluent mesh", ""},
    {"(2 2)", "a Fluent mesh", ""},
    {"(2 3)", "a Fluent mesh", ""},
    {"# vtk datafile", "a legacy VTK file", ".vtk"},
    {"<?xml", "an XML file", ".vtu"},
    {"<vtkfile", "a VTK XML file", ".vtu"},
    {"cdf\x01", "a netCDF or Exodus file", exodus_endings},
    {"cdf\x02", "a netCDF or Exodus file", exodus_endings},
    {"\x89hdf", "an HDF5 file, as Exodus, CGNS and MED files are", exodus_endings},
    {"iso-10303-21", "a STEP model; mesh it, or save it as an STL", ""},
    {"ply\n", "a PLY surface", ""},
    {"meshversionformatted", "a Medit mesh", ""},
    {"begin bulk", "a Nastran deck", nastran_endings},
    {"/com,ansys", "an Ansys archive", ""},
    {"/prep7", "an Ansys deck", ""},
    {"ndime=", "an SU2 mesh", ""}};

}  // namespace

void refuse_other_kinds(const std::filesystem::path& path) {
  if (std::error_code error; !is_regular_file(path, error)) return;
  std::string start(256, '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  std::erase(start, '\r');
  start = lower_case(start.substr(std::min(start.find_first_not_of(" \t\n"), start.size())));
  const std::string name = path.string();
  const std::string ending = lower_case(path.extension().string());
  // The header of a binary STL may hold any text.
  if (ending == ".stl" && std::ranges::count(start, '\0') > 0) return;
  for (const FileKind& kind : file_kinds) {
    if (!start.starts_with(kind.start) || std::ranges::count(split_words(kind.endings), ending) > 0)
      continue;
    FilePlace{&name, 1}.fail(fmt::format("this is {}. The formats that are read end in {}",
                                         kind.name, readable_formats));
  }
}

}  // namespace shardwave
