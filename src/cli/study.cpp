/// The command `shardwave study`.

#include <fmt/core.h>

#include "cli/caught_signals.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"

namespace shardwave {

int study_case(const CaseArguments& arguments, StudyRequest request, bool quiet) {
  CaughtSignals signals;
  const CaseFile file = CaseFile::read(arguments.path, arguments.overrides);
  if (request.folder.empty())
    request.folder = "results" / std::filesystem::path(arguments.path).stem().concat("-study");
  signals.catch_stops();
  const auto stopped_by = [] { return CaughtSignals::name_of_stop(CaughtSignals::stop); };
  const auto tell = [&](const std::string& line) {
    if (!quiet || !line.ends_with(": completed")) print_message(line + "\n");
  };
  const StudyOutcome outcome = run_study(file, request, {stopped_by, tell});
  for (const std::string& finding : outcome.findings) print_answer(finding + "\n");
  if (!quiet) print_message(fmt::format("Report: {}\n", (request.folder / "study.html").string()));
  if (outcome.stopped) return exit_status::signalled + CaughtSignals::stop;
  return outcome.failed_runs > 0 ? exit_status::simulation_failed : exit_status::done;
}

}  // namespace shardwave
