/// shardwave check

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "gas/finite_volume/lattice.hpp"
#include "materials/continuum/concrete_constants.hpp"
#include "parallel/ranks.hpp"
#include "render/preview.hpp"
#include "results/files.hpp"
#include "simulation/forecast.hpp"

namespace shardwave {
namespace {

using CheckJson = nlohmann::ordered_json;

struct CheckRow {
  const char* key;
  CheckJson value;
  std::string unit;
};

std::vector<CheckRow> check_rows(const Case& spec, const RunSize& size, const Forecast& forecast) {
  const auto or_null = [](std::optional<double> step) {
    return step ? CheckJson(*step) : CheckJson();
  };
  return {{"elements", size.elements, ""},
          {"nodes", size.nodes, ""},
          {"bonds", size.bonds, ""},
          {"shells", size.shells, ""},
          {"beams", size.beams, ""},
          {"solid_volume", size.solid_volume, " m^3"},
          {"solid_mass", size.solid_mass, " kg"},
          {"gas_step", or_null(size.gas_step), " s"},
          {"solid_step", or_null(size.solid_step), " s"},
          {"memory_bytes", size.memory_bytes,
           fmt::format(" ({:.1f} MiB)", static_cast<double>(size.memory_bytes) / (1 << 20))},
          {"gas_scheme", spec.gas ? CheckJson(name_of(spec.gas->scheme)) : CheckJson(), ""},
          {"gas_scheme_reason", spec.gas ? CheckJson(spec.gas->scheme_reason) : CheckJson(), ""},
          {"coupling_method",
           spec.gas && !spec.bodies.empty() ? CheckJson(name_of(spec.coupling.method))
           : spec.charges.empty()           ? CheckJson()
                                            : CheckJson("empirical"),
           ""},
          {"steps", std::llround(min(std::ceil(forecast.steps), 1e18)), ""},
          {"step_set_by", forecast.step_set_by, ""},
          {"estimated_seconds", forecast.seconds, " s"}};
}

std::vector<CheckRow> grid_rows(const GasSpec& gas, int dimension) {
  constexpr std::array kinds{"wall", "no_slip", "periodic", "open", "inflow"};
  // With those that [gas.refine] adds.
  const int levels =
      gas.scheme == GasMethod::finite_volume ? BlockLattice(gas, dimension).levels : 0;
  std::vector<CheckRow> rows{{"gas_min", {}, " m"},
                             {"gas_max", {}, " m"},
                             {"gas_spacing", {}, " m"},
                             {"gas_levels", levels, ""},
                             {"gas_boundary", {}, ""}};
  double spacing = 0;
  for (int k = 0; k < dimension; ++k) {
    rows[0].value.push_back(gas.box.min[k]);
    rows[1].value.push_back(gas.box.max[k]);
    rows[2].value = spacing = max(spacing, (gas.box.max[k] - gas.box.min[k]) / gas.elements[k]);
    for (int side = 0; side < 2; ++side) {
      rows[4].value[fmt::format("{}_{}", "xyz"[k], side == 0 ? "min" : "max")] =
          kinds.at(static_cast<std::size_t>(gas.boundary[k][side].kind));
    }
  }
  return rows;
}

std::vector<CheckRow> concrete_rows(const Material& material) {
  const auto& spec = std::any_cast<const ConcreteSpec&>(material.failure);
  return {{"compressive_strength", spec.compressive_strength, " Pa"},
          {"tensile_strength", spec.tensile_strength, " Pa"},
          {"youngs_modulus", material.youngs_modulus, " Pa"},
          {"poissons_ratio", material.poissons_ratio, ""},
          {"density", material.density, " kg/m^3"},
          {"fracture_energy", spec.fracture_energy, " J/m^2"},
          {"crushing_energy", spec.crushing_energy, " J/m^2"},
          {"peak_strain", spec.peak_strain, ""},
          {"biaxial_ratio", spec.biaxial_ratio, ""},
          {"compaction_pressure", spec.compaction_pressure, " Pa"},
          {"porosity", spec.porosity, ""}};
}

std::string describe_row_value(const CheckRow& row) {
  if (row.value.is_null()) return "none";
  if (row.value.is_string()) return row.value.get<std::string>();
  if (row.value.is_structured()) {
    std::vector<std::string> parts;
    for (const auto& item : row.value.items())
      parts.push_back((row.value.is_object() ? item.key() + " " : "") +
                      describe_row_value({"", item.value(), ""}));
    return fmt::format("{}{}", fmt::join(parts, ", "), row.unit);
  }
  if (row.value.is_number_integer()) return row.value.dump() + row.unit;
  return fmt::format("{:.6g}{}", row.value.get<double>(), row.unit);
}

void check_preview_name(const std::filesystem::path& file) {
  if (file.extension() != ".png" && file.extension() != ".PNG") {
    throw InputError("", fmt::format("--preview {}: the name must end in .png", file.string()));
  }
  const auto is_png = [](std::string_view bytes) { return bytes.starts_with("\x89PNG"); };
  refuse_to_replace_unless(file, is_png, "a PNG picture");
}

/// The first rank gets all that the preview reads.
Frame gather_start(const Simulation& simulation) {
  Frame frame = simulation.frame();
  const auto gather = []<class T>(std::vector<T>& own) { own = on_first_rank(own); };
  if (frame.gas) gather(frame.gas->pressure);
  if (frame.solid) {
    gather(frame.solid->position);
    gather(frame.solid->spacing);
    gather(frame.solid->thickness);
    gather(frame.solid->damage);
    gather(frame.solid->body);
  }
  return frame;
}

}  // namespace

void check_case(const CaseArguments& arguments, const CheckOptions& options) {
  const bool previewed = !options.preview.empty();
  if (previewed) check_preview_name(options.preview);
  const CaseFile file = CaseFile::read(arguments.path, arguments.overrides);
  auto simulation = set_up_simulation(file);
  const Frame start = previewed ? gather_start(*simulation) : Frame{};
  std::vector<std::string> warnings = simulation->summary().warnings;
  const RunSize size = simulation->size();
  simulation.reset();
  const Forecast forecast = forecast_run(file.spec(), size);
  warnings.insert(warnings.end(), forecast.warnings.begin(), forecast.warnings.end());
  if (rank_index() != 0) return;
  print_warnings(warnings);
  if (previewed) replace_file(options.preview, {draw_preview(file.spec(), start)});
  CheckJson json;
  std::string table;
  std::vector<CheckRow> rows = check_rows(file.spec(), size, forecast);
  if (const auto& gas = file.spec().gas)
    std::ranges::copy(grid_rows(*gas, file.spec().dimension), back_inserter(rows));
  for (const CheckRow& row : rows) {
    json[row.key] = row.value;
    table += fmt::format("{:<19}{}\n", row.key, describe_row_value(row));
  }
  for (const Material& material : file.spec().materials) {
    if (!material.is_concrete) continue;
    table += fmt::format("material.{}\n", material.name);
    for (const CheckRow& row : concrete_rows(material)) {
      json["materials"][material.name][row.key] = row.value;
      table += fmt::format("  {:<22}{}\n", row.key, describe_row_value(row));
    }
  }
  json["warnings"] = warnings;
  print_answer(options.as_json ? json.dump(2) + "\n" : table);
}

}  // namespace shardwave
