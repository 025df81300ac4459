/// Parses the arguments, calls the command, and turns exceptions into exit statuses.

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <cstdlib>
#include <new>
#include <optional>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "exec/loops.hpp"
#include "math/isa.hpp"
#include "parallel/ranks.hpp"

namespace shardwave {
namespace {

constexpr int max_threads = 1024;

std::string describe_available_isas() {
  std::vector<std::string_view> names;
  for (const Isa isa : available_isas()) names.push_back(name_of(isa));
  return fmt::format("{}", fmt::join(names, ", "));
}

std::string describe_version() {
  const Isa isa = active_isa();
  const int doubles = isa == Isa::avx512 ? 8 : isa == Isa::avx2 ? 4 : isa == Isa::scalar ? 1 : 2;
  return fmt::format("shardwave {}\nvector width: {} ({}; SHARDWAVE_ISA picks from {})\nMPI: {}",
                     SHARDWAVE_VERSION, doubles, name_of(isa), describe_available_isas(),
                     built_with_mpi() ? "built in" : "not built in");
}

void apply_isa_from_environment() {
  const char* name = std::getenv("SHARDWAVE_ISA");
  if (name == nullptr || *name == '\0') return;
  if (const std::optional<Isa> isa = available_isa_named(name)) return set_active_isa(*isa);
  throw InputError("",
                   fmt::format("SHARDWAVE_ISA={} is not available here; choose from {}. A build "
                               "with -DSHARDWAVE_ISAS=all has every set that the processor runs",
                               name, describe_available_isas()));
}

void add_case_arguments(CLI::App& command, CaseArguments& arguments) {
  command.add_option("CASE", arguments.path, "The case file")->required();
  command.add_option("--set", arguments.overrides, "Override a key: body.0.spacing=\"1 mm\"")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
}

void add_run_command(CLI::App& app, int& status) {
  struct Given {
    CaseArguments arguments;
    RunOptions options;
  };
  const auto given = std::make_shared<Given>();
  CLI::App& run = *app.add_subcommand("run", "Run a case");
  add_case_arguments(run, given->arguments);
  run.add_option("-o,--output", given->options.folder,
                 "Results folder (default: results/ and the case file's name)")
      ->type_name("DIR");
  run.add_option_function<int>("--threads", set_thread_count, "Threads (default: one a core)")
      ->check(CLI::Range(1, max_threads));
  run.add_flag("--resume", given->options.resume, "Go on from the checkpoint in the folder");
  run.add_flag("--force", given->options.force, "Replace results that are already in the folder");
  run.add_flag("--quiet", given->options.quiet, "Print only warnings and errors");
  run.callback([given, &status] { status = run_case(given->arguments, given->options); });
}

void add_study_command(CLI::App& app, int& status) {
  struct Given {
    CaseArguments arguments;
    StudyRequest request;
    std::string folder;
    bool quiet = false;
  };
  const auto given = std::make_shared<Given>();
  StudyRequest& request = given->request;
  CLI::App& study =
      *app.add_subcommand("study", "Run a case on several grids, or with several values");
  add_case_arguments(study, given->arguments);
  study.add_option("-o,--output", given->folder, "Folder (default: results/CASE-study)")
      ->type_name("DIR");
  study
      .add_option("--refine", request.refine,
                  "Find error bars from N resolutions, up to the case's own")
      ->type_name("N");
  study.add_option("--ratio", request.ratio, "Of one spacing to the next (default: up to 2)");
  study.add_option("--vary", request.vary, "Run each value")
      ->type_name("KEY=A,B,C")
      ->allow_extra_args(false);
  study.add_option("--find", request.find, "Find the value that just meets the limits")
      ->type_name("KEY=A,B");
  study.add_flag("--pressure-impulse", request.pressure_impulse,
                 "Find the pulses that just meet the limits");
  study
      .add_option_function<int>("--threads", set_thread_count,
                                "Threads, for all runs together (default: one a core)")
      ->check(CLI::Range(1, max_threads));
  study.add_flag("--resume", request.resume,
                 "Keep the runs that are done, and go on with the others");
  study.add_flag("--force", request.force, "Replace a study that is already in the folder");
  study.add_flag("--quiet", given->quiet, "Print only the findings and failures");
  study.callback([given, &status] {
    given->request.folder = given->folder;
    status = study_case(given->arguments, given->request, given->quiet);
  });
}

void add_export_command(CLI::App& app) {
  const auto options = std::make_shared<ExportOptions>();
  CLI::App& command =
      *app.add_subcommand("export", "Write a run's load histories for another program");
  command.add_option("DIR", options->results, "A results folder")->required();
  command.add_option("--format", options->format, "csv (default), dyna or abaqus")
      ->check(CLI::IsMember({"csv", "dyna", "abaqus"}));
  command.add_option("--mesh", options->mesh, "Load this mesh file, by its own ids")
      ->type_name("FILE");
  command.add_option("--units", options->units, "Of the loads and the mesh (default: m-kg-s)")
      ->check(CLI::IsMember(export_unit_names()));
  command.add_option("-o,--output", options->folder, "Folder (default: DIR/export)")
      ->type_name("FOLDER");
  command.add_flag("--force", options->force, "Replace files that are already there");
  command.callback([options] {
    if (rank_index() == 0) export_loads(*options);
  });
}

void add_check_command(CLI::App& app) {
  const auto arguments = std::make_shared<CaseArguments>();
  CLI::App& check = *app.add_subcommand("check", "Validate a case and print its size");
  add_case_arguments(check, *arguments);
  const auto options = std::make_shared<CheckOptions>();
  check.add_flag("--json", options->as_json, "Print JSON");
  check.add_option("--preview", options->preview, "Draw the set-up")->type_name("FILE.png");
  check.callback([arguments, options] { check_case(*arguments, *options); });
}

void add_report_command(CLI::App& app) {
  const auto folders = std::make_shared<std::vector<std::string>>();
  const auto file = std::make_shared<std::string>();
  CLI::App& report = *app.add_subcommand("report", "Write a run's report again, or compare runs");
  report.add_option("DIR", *folders, "Results folders")->required();
  report
      .add_option("-o,--output", *file,
                  "The page (default: DIR/report.html; for several, comparison.html)")
      ->type_name("FILE");
  report.callback([folders, file] {
    if (rank_index() == 0) report_runs(*folders, *file);
  });
}

void add_example_command(CLI::App& app) {
  const auto name = std::make_shared<std::string>();
  CLI::App& example = *app.add_subcommand("example", "List the built-in examples, or print one");
  example.add_option("NAME", *name, "The example to print");
  example.callback([name] {
    if (rank_index() == 0) print_example(*name);
  });
}

int parse_and_run(int argc, const char* const* argv) {
  apply_isa_from_environment();
  int status = exit_status::done;
  CLI::App app("Shardwave simulates air blast on structures that bend and break.", "shardwave");
  app.set_version_flag("--version", describe_version());
  app.require_subcommand(0, 1);
  add_run_command(app, status);
  add_check_command(app);
  add_study_command(app, status);
  add_export_command(app);
  add_report_command(app);
  add_example_command(app);
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& help_or_version) {
    return rank_index() == 0 ? app.exit(help_or_version) : exit_status::done;
  } catch (const CLI::ParseError& error) {
    throw InputError("", fmt::format("{} (see shardwave --help)", error.what()));
  }
  if (!app.get_subcommands().empty()) return status;
  if (rank_index() == 0) print_message(app.help());
  return exit_status::bad_input;
}

int report_failure(const char* cause, int status) {
  if (rank_index() == 0) print_error(cause);
  return status;
}

}  // namespace

int run_command_line(int argc, const char* const* argv) {
  // The session outlives the catch blocks, so that no rank ends before the first has printed the
  // error.
  std::optional<RankSession> ranks;
  try {
    ranks.emplace();
    int status = exit_status::done;
    on_all_ranks([&] { status = parse_and_run(argc, argv); });
    return status;
  } catch (const InputError& error) {
    return report_failure(error.what(), exit_status::bad_input);
  } catch (const SimulationError& error) {
    return report_failure(error.what(), exit_status::simulation_failed);
  } catch (const OutputError& error) {
    return report_failure(error.what(), exit_status::cannot_write);
  } catch (const std::bad_alloc&) {
    return report_failure("out of memory", exit_status::simulation_failed);
  } catch (const std::exception& error) {
    return report_failure(error.what(), exit_status::internal_error);
  }
}

}  // namespace shardwave
