/// The command `shardwave report`.

#include "report/report.hpp"

#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "report/page.hpp"
#include "results/files.hpp"
#include "results/folder.hpp"

namespace shardwave {

void report_runs(const std::vector<std::string>& folders, std::string file) {
  if (folders.size() > most_compared_runs) {
    throw InputError("", fmt::format("one page compares {} runs at most, and {} were given",
                                     most_compared_runs, folders.size()));
  }
  const std::vector<std::filesystem::path> paths(folders.begin(), folders.end());
  std::ranges::for_each(paths, require_results_folder);
  const std::string own_report = paths[0] / result_file::report;
  if (file.empty()) file = paths.size() == 1 ? own_report : "comparison.html";
  if (file != own_report) refuse_to_replace_unless(file, is_report_page, "a Shardwave report");
  if (paths.size() == 1) {
    write_report(paths[0], file);
  } else {
    write_comparison(paths, file);
  }
  print_message(fmt::format("Report: {}\n", file));
}

void require_results_folder(const std::filesystem::path& folder) {
  if (std::error_code unreachable; is_regular_file(folder / result_file::summary, unreachable))
    return;
  throw InputError("", fmt::format("{} is not a results folder: it has no {}", folder.string(),
                                   result_file::summary));
}

void refuse_to_replace_unless(const std::filesystem::path& file, bool (*is_that)(std::string_view),
                              std::string_view kind) {
  std::error_code unreachable;
  if (!exists(file, unreachable)) return;
  if (is_regular_file(file, unreachable) && is_that(MappedFile(file).bytes())) return;
  throw InputError("", fmt::format("{} is already there, and is not {}: choose another name",
                                   file.string(), kind));
}

}  // namespace shardwave
