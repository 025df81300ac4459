#include "results/mark.hpp"

#include <fmt/core.h>

#include "model/errors.hpp"
#include "results/folder.hpp"
#include "results/shared_file.hpp"

namespace shardwave {
namespace {

void save_csv_mark(StateWriter& state, const std::string& name, const CsvMark& mark) {
  state.put_values(name,
                   std::array{static_cast<double>(mark.bytes), static_cast<double>(mark.checksum),
                              static_cast<double>(mark.skipped_rows)});
}

CsvMark load_csv_mark(StateReader& state, const std::string& name) {
  const std::vector<double> values = state.values(name);
  if (values.size() != 3) throw InputError("", fmt::format("{} must hold three numbers", name));
  return {static_cast<std::int64_t>(values[0]), static_cast<std::uint32_t>(values[1]),
          static_cast<std::int64_t>(values[2])};
}

/// Moves the named files to a new folder kept-N, and returns its name. The name is empty if none of
/// the files exists.
std::string move_to_kept_folder(const std::filesystem::path& folder,
                                std::initializer_list<const char*> names) {
  std::error_code absent;
  std::string kept;
  for (int number = 1; kept.empty() || exists(symlink_status(folder / kept, absent)); ++number) {
    kept = fmt::format("kept-{}", number);
  }
  for (const char* name : names) {
    if (!exists(symlink_status(folder / name, absent))) continue;
    make_folder(folder / kept);
    rename_file(folder / name, folder / kept / name);
  }
  return exists(folder / kept, absent) ? kept : "";
}

}  // namespace

void ResultsMark::save(StateWriter& state) const {
  save_csv_mark(state, "results/history", tables.history);
  save_csv_mark(state, "results/gauges", tables.gauges);
  save_csv_mark(state, "results/panels", tables.panels);
  state.put_values("results/frame_times", series.times);
  state.put_values("results/skipped_frame_times", series.skipped_times);
}

ResultsMark ResultsMark::load(StateReader& state, const Case& spec) {
  return {{load_csv_mark(state, "results/history"), load_csv_mark(state, "results/gauges"),
           spec.panels.empty() ? CsvMark{} : load_csv_mark(state, "results/panels")},
          {state.values("results/frame_times"), state.values("results/skipped_frame_times")}};
}

std::vector<std::string> set_aside_what_changed(const Case& spec,
                                                const std::filesystem::path& folder,
                                                ResultsMark& mark) {
  using namespace result_file;
  std::vector<std::string> warnings;
  const auto set_aside = [&](const std::string& culprit, const char* part,
                             std::initializer_list<const char*> names) {
    const std::string kept = move_to_kept_folder(folder, names);
    warnings.push_back(
        fmt::format("{} is missing or was changed, so the {} start again at the checkpoint{}",
                    culprit, part, kept.empty() ? "" : "; the earlier ones are in " + kept));
  };
  bool frames_fit = true;
  if (rank_index() == 0) {
    const bool history_fits = mark.tables.history.fits(folder / history);
    const bool gauges_fit = mark.tables.gauges.fits(folder / gauges);
    if (!history_fits || !gauges_fit || !mark.tables.panels.fits(folder / panels)) {
      set_aside(!history_fits ? history
                : gauges_fit  ? panels
                              : gauges,
                "tables", {history, gauges, panels});
      mark.tables = {};
    }
    for (const std::string& name : mark.series.files(spec)) {
      if (std::error_code absent; is_regular_file(folder / name, absent)) continue;
      set_aside(name, "frames", {gas_series, solid_series, surface_series, frames_folder});
      frames_fit = false;
      break;
    }
  }
  if (on_any_rank(!frames_fit)) mark.series = {};
  return warnings;
}

}  // namespace shardwave
