/// The command `shardwave run`.

#include <fmt/format.h>

#include <chrono>
#include <cstdlib>
#include <filesystem>
#include <new>

#include "cli/caught_signals.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/progress.hpp"
#include "exec/loops.hpp"
#include "math/isa.hpp"
#include "parallel/ranks.hpp"
#include "render/scale.hpp"
#include "run/results_writer.hpp"
#include "text/durations.hpp"

namespace shardwave {
namespace {

/// Returns the signal that all ranks act on, whichever rank received it, or 0. A stop takes
/// precedence over SIGUSR1.
int agree_on_signal() {
  const int stop = CaughtSignals::stop;
  const double asked = CaughtSignals::checkpoint_is_asked_for.exchange(false) ? 0.5 : 0;
  const double agreed = max_over_ranks(stop != 0 ? stop : asked);
  return agreed == 0.5 ? SIGUSR1 : static_cast<int>(agreed);
}

class RunClock {
 public:
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// Sets `stop` to the signal that stopped the run, if one did.
RunOutcome run_with_signals(Run& run, Progress progress, int& stop) {
  const RunClock clock;
  const Simulation& simulation = run.simulation();
  const auto stopped_by = [&]() -> std::string {
    const int signal = agree_on_signal();
    if (signal == SIGUSR1) {
      run.checkpoint();
      print_message(fmt::format("{}SIGUSR1: wrote a checkpoint at t = {}\n", progress.clear(),
                                format_simulated_time(simulation.time())));
    }
    if (signal == 0 || signal == SIGUSR1) return "";
    stop = signal;
    return CaughtSignals::name_of_stop(signal);
  };
  const auto show = [&] { print_message(progress.update(simulation.time(), clock.seconds())); };
  try {
    RunOutcome outcome = run.step_to_the_end({stopped_by, show});
    print_message(progress.clear());
    return outcome;
  } catch (const OutputError&) {
    print_message(progress.clear());
    throw;
  }
}

std::string describe_run(const RunSize& size) {
  const std::string ranks = rank_count() > 1 ? fmt::format("{} ranks of ", rank_count()) : "";
  return fmt::format("{} elements, {} nodes, {} bonds; {}{} thread{}, {}\n", size.elements,
                     size.nodes, size.bonds, ranks, thread_count(), thread_count() == 1 ? "" : "s",
                     name_of(active_isa()));
}

/// A line for each body that has limits or is glazing, and then the verdict with its reasons.
std::string describe_assessment(const Case& spec, const Assessment& assessment) {
  constexpr std::array body_words{"within limits", "not decided", "exceeds limits"};
  std::string text;
  for (const auto& [body, found] : assessment.bodies) {
    if (!found.has_limits && !found.is_glazing) continue;
    text += fmt::format("{}: peak deflection {}", spec.bodies[body].name,
                        display_quantity(found.peak_deflection, "m", 3));
    if (found.is_glazing) {
      text += fmt::format(
          "; glazing hazard {}",
          found.glazing_hazard ? glazing_hazard_names.at(*found.glazing_hazard) : "not rated");
    }
    if (const Check* worst = found.governing(); found.has_limits && worst != nullptr)
      text += fmt::format("; {} at {:.0f}% of its limit", in_words(worst->name),
                          100 * worst->utilisation());
    if (found.has_limits)
      text += fmt::format(": {}", body_words.at(static_cast<std::size_t>(found.verdict)));
    text += '\n';
  }
  if (assessment.verdict)
    text += fmt::format("Verdict: {}\n",
                        verdict_names.at(static_cast<std::size_t>(*assessment.verdict)));
  for (const std::string& reason : assessment.reasons) text += fmt::format("  {}\n", reason);
  return text;
}

/// Open MPI binds each rank to one core unless it is told otherwise.
std::vector<std::string> binding_warnings() {
  const bool launched = std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr || rank_count() > 1;
  const int wanted = std::max(thread_count(), std::getenv("OMP_NUM_THREADS") != nullptr
                                                  ? 1
                                                  : machine_cores() / ranks_on_machine());
  if (!on_any_rank(launched && bound_cores() < std::min(wanted, machine_cores()))) return {};
  return {fmt::format(
      "the launcher has bound each rank to {} of the machine's {} cores, so its threads share "
      "them. Give mpirun --bind-to none, or --map-by slot:PE=N for N threads a rank",
      bound_cores(), machine_cores())};
}

}  // namespace

int run_case(const CaseArguments& arguments, RunOptions options) {
  CaughtSignals signals;
  const CaseFile file = CaseFile::read(arguments.path, arguments.overrides);
  if (options.folder.empty()) {
    options.folder = "results" / std::filesystem::path(arguments.path).stem();
  }
  const RunClock clock;
  signals.catch_stops();
  Run run(file, {options.folder, options.force, options.resume});
  const Simulation& simulation = run.simulation();
  const RunSummary start = simulation.summary();
  if (!options.quiet) print_message(describe_run(simulation.size()));
  print_warnings(binding_warnings());
  print_warnings(run.resume_warnings());
  if (run.resumed() && !options.quiet) {
    print_message(fmt::format("Resuming at t = {}\n", format_simulated_time(simulation.time())));
  }
  print_warnings(start.warnings);

  const ProgressStyle style = options.quiet ? ProgressStyle::none : progress_style_of_stderr();
  int signal = 0;
  const RunOutcome outcome =
      run_with_signals(run, {style, file.spec().time.expected_end(), simulation.time()}, signal);

  RunSummary end = simulation.summary();
  const Assessment assessment =
      assess(file.spec(), simulation.records(), outcome.status == RunStatus::completed, end);
  std::vector<std::string> later_warnings = end.warnings;
  for (const std::string& shown : start.warnings) std::erase(later_warnings, shown);
  if (!options.quiet) {
    for (const std::string& shown_below : assessment.reasons)
      std::erase(later_warnings, shown_below);
  }
  print_warnings(later_warnings);
  if (outcome.status == RunStatus::failed) print_error(outcome.message);
  if (outcome.status == RunStatus::stopped) print_message(outcome.message + "\n");
  run.finish(outcome);

  const std::string report = std::filesystem::path(options.folder) / "report.html";
  if (outcome.status == RunStatus::stopped) {
    print_message(
        fmt::format("The results so far are kept; go on with --resume. Report: {}\n", report));
  } else if (outcome.status == RunStatus::failed) {
    print_message(fmt::format("The results so far are kept. Report: {}\n", report));
  } else if (!options.quiet) {
    print_message(describe_assessment(file.spec(), assessment));
    print_message(
        fmt::format("Done in {}. Report: {}\n", format_wall_time(clock.seconds()), report));
  }
  if (outcome.status == RunStatus::stopped) return exit_status::signalled + signal;
  return outcome.status == RunStatus::failed ? exit_status::simulation_failed : exit_status::done;
}

}  // namespace shardwave
