/// Any bytes are refused as a mesh, or give a sound one. The first byte picks the reader and the
/// dimension, and the rest are the file.

#include <cmath>
#include <functional>

#include "fuzz_target.hpp"
#include "mesh/history_table.hpp"
#include "mesh/readers.hpp"

namespace shardwave {
namespace {

void check_mesh(const Mesh& mesh) {
  expect(!mesh.cells.empty() + !mesh.surface.empty() + !mesh.thin.elements.empty() == 1,
         "a mesh has cells, a surface, or shells and beams");
  for (const ThinElement& element : mesh.thin.elements) {
    const auto at = mesh.thin.corners_of(element);
    expect(norm(element.is_beam() ? at[1] - at[0] : area_vector(at)) > 0, "an element has a size");
    expect(element.thickness >= 0 && element.section < std::ssize(mesh.thin.sections),
           "and a section");
  }
  expect(std::isfinite(norm(mesh.bounds.max - mesh.bounds.min)), "the bounds are finite");
  for (const MeshCell& cell : mesh.cells) {
    expect(std::isfinite(cell.measure) && cell.measure > 0, "a cell has a volume");
    expect(std::isfinite(norm(cell.centroid)), "a cell has a place");
  }
  for (const auto& [name, cells] : mesh.sets) {
    expect(printable(name).size() == name.size(), "a set's name is UTF-8");
    expect(!cells.empty() && cells.front() >= 0 &&
               cells.back() < std::ssize(mesh.cells) + std::ssize(mesh.thin.elements) &&
               std::ranges::adjacent_find(cells, std::greater_equal()) == cells.end(),
           "a set lists cells in ascending order");
  }
}

void read_as_pressures(const FuzzFolder& folder, const std::string& bytes) {
  try {
    const PressureHistory table = read_history_table(folder.write("input.csv", bytes), {});
    expect(!table.times.empty() && table.times.size() == table.values.size(),
           "each time has a value");
    expect(std::ranges::is_sorted(table.times), "times do not fall");
  } catch (const InputError& error) {
    folder.check(error);
  }
}

void read_as_mesh(unsigned choice, std::string bytes) {
  static const FuzzFolder folder;
  if (choice == 'P') return read_as_pressures(folder, bytes);
  // The digits pick these in 3D, and the next ten characters in 2D. N picks Nastran, and P above a
  // table of pressures.
  constexpr std::string_view endings[] = {".msh", ".inp", ".k",   ".stl", ".csv",
                                          ".set", ".obj", ".vtk", ".vtu", ".exo"};
  const bool nastran = choice == 'N';
  choice += 20 - '0' % 20;
  const std::string ending(nastran ? ".bdf" : endings[choice % 10]);
  if (ending == ".inp" || ending == ".k" || nastran) {
    // Keeps includes within the folder.
    std::ranges::replace_if(
        bytes, [](char byte) { return byte == '/' || byte == '\\'; }, '_');
  }
  const std::filesystem::path path = folder.write("input" + ending, bytes);
  try {
    if (ending == ".set") {
      for (const int point : read_point_set(path, 8)) expect(0 <= point && point < 8, "it exists");
    } else {
      check_mesh(read_mesh_file(path, nastran || choice / 10 % 2 == 0 ? 3 : 2, 1e-3));
    }
  } catch (const InputError& error) {
    folder.check(error);
  }
}

}  // namespace
}  // namespace shardwave

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size > 0) shardwave::read_as_mesh(data[0], {data + 1, data + size});
  return 0;
}
