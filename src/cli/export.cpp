/// The command `shardwave export`.

#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "export/body_forces.hpp"
#include "export/load_decks.hpp"
#include "export/users_mesh.hpp"
#include "results/files.hpp"

namespace shardwave {

namespace {

/// Returns the files of the chosen format. It may add to the warnings of `loads`.
std::vector<ExportFile> make_files(const ExportOptions& options, const SavedRun& run,
                                   SurfaceHistories& loads) {
  if (run.dimension == 2 && !options.mesh.empty())
    throw InputError("", "--mesh needs a 3D run; the facets of a 2D run are exported as CSV alone");
  if (options.format != "csv" && run.dimension == 2 && !loads.facets.empty()) {
    loads.warnings.emplace_back("the facets of a 2D run are exported as CSV alone");
    loads.facets.clear();
    loads.nodes.clear();
  } else {
    match_body_forces(run, loads);
  }
  if (loads.panels.empty() && loads.facets.empty() && loads.beams.empty()) {
    print_warnings(loads.warnings);
    throw InputError(
        "", fmt::format("{} has no pressures to export. That takes a [[load_panel]], a body that a "
                        "blast has reached, or frames of obstacles that it has reached",
                        options.results));
  }
  const UnitSystem& units = *std::ranges::find(unit_systems, options.units, &UnitSystem::name);
  const MeshPlaces places = options.mesh.empty() ? places_on_own_facets(loads)
                                                 : places_on_users_mesh(loads, options.mesh, units);
  const MeshLoads placed = place_loads(loads, places, units);
  if (options.format == "csv") return csv_files(placed, run.dimension);
  return options.format == "dyna" ? dyna_files(placed) : abaqus_files(placed);
}

}  // namespace

std::vector<std::string> export_unit_names() {
  std::vector<std::string> names(unit_systems.size());
  std::ranges::transform(unit_systems, names.begin(), &UnitSystem::name);
  return names;
}

void export_loads(const ExportOptions& options) {
  require_results_folder(options.results);
  const SavedRun run(options.results);
  SurfaceHistories loads = read_surface_histories(run);
  const std::vector<ExportFile> files = make_files(options, run, loads);
  std::vector<std::string>& warnings = loads.warnings;
  if (!run.valid) warnings.emplace_back("the run is not valid; its report says why");
  if (run.status != "completed")
    warnings.emplace_back("the run did not reach its end time, and the loads stop where it did");
  const std::filesystem::path folder =
      options.folder.empty() ? run.folder / "export" : std::filesystem::path(options.folder);
  for (const ExportFile& file : files) {
    if (std::error_code absent; equivalent(folder / file.name, options.mesh, absent)) {
      throw InputError(
          "", fmt::format("the export would replace the mesh {}: choose another folder with -o",
                          options.mesh));
    }
    if (std::error_code absent; options.force || !exists(folder / file.name, absent)) continue;
    if (MappedFile(folder / file.name).bytes() == file.text) continue;
    throw InputError(
        "", fmt::format(
                "{} is already there: choose another folder with -o, or replace it with --force",
                (folder / file.name).string()));
  }
  // Point forces add to the pressures, so a file left by an earlier export could be taken for a
  // part of this one.
  const std::string forces = "point_forces.csv";
  if (std::error_code absent; options.format == "csv" && exists(folder / forces, absent) &&
                              std::ranges::count(files, forces, &ExportFile::name) == 0) {
    warnings.push_back((folder / forces).string() +
                       " is left from an earlier export, and is no part of these loads");
  }
  print_warnings(warnings);
  make_folder(folder);
  for (const ExportFile& file : files) {
    replace_file(folder / file.name, {file.text});
    print_answer((folder / file.name).string() + "\n");
  }
}

}  // namespace shardwave
