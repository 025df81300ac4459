/// A simulation together with its results folder. It prints nothing and catches no signal.
#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "case/case_file.hpp"
#include "run/results_writer.hpp"
#include "run/resume.hpp"
#include "simulation/simulation.hpp"

namespace shardwave {

/// Calls Simulation::create, and adds the file and line to any InputError.
std::unique_ptr<Simulation> set_up_simulation(const CaseFile& file);

struct RunTarget {
  std::filesystem::path folder;
  /// Whether to replace the results in the folder. With `resume`, that happens only if no
  /// checkpoint is intact.
  bool force = false;
  /// Whether to resume from the folder's checkpoint.
  bool resume = false;
};

/// Runs `work`. Any failure but an OutputError becomes a SimulationError that says when.
void explain_failure(const Simulation& simulation, const std::function<void()>& work);

/// Whoever started a run: the command line, Python or a C++ program.
struct RunHost {
  /// Called before each step. Returns what has stopped the run, such as "SIGINT", or an empty
  /// string to continue. It may call `checkpoint`.
  std::function<std::string()> stopped_by;
  /// Called after each step, if it is set.
  std::function<void()> show_progress{};
};

struct RunOutcome {
  RunStatus status = RunStatus::completed;
  /// Why the run did not complete.
  std::string message;
  /// Whether the run failed between two steps. Its state is then consistent, and is saved.
  bool failed_between_steps = false;
};

/// All ranks make the same calls. Every member throws OutputError if a file cannot be written.
class Run {
 public:
  /// Throws InputError before anything is written.
  Run(const CaseFile& file, const RunTarget& target);

  const Simulation& simulation() const { return *simulation_; }

  /// Returns whether the run resumed from a checkpoint.
  bool resumed() const { return resumed_; }
  /// Returns warnings about a resume that could not use the newest checkpoint or continue the
  /// files.
  const std::vector<std::string>& resume_warnings() const { return resume_warnings_; }

  /// The run loop: goes through the stages of a step until the end, a stop or a failure. Whichever
  /// it is, `finish` keeps the results so far.
  RunOutcome step_to_the_end(const RunHost& host);

  /// Writes a checkpoint, unless the newest is of this very step.
  void checkpoint();

  /// Writes what is due at the end, and a checkpoint unless the run failed.
  void finish(const RunOutcome& outcome);

 private:
  /// Sets the simulation up from the folder's checkpoint, if it has one.
  Resumed resume(const CaseFile& file, bool force);

  Stages stages(const RunHost& host);
  void checkpoint_if_due();

  std::filesystem::path folder_;
  std::string resolved_case_;
  std::vector<double> mesh_checksums_;
  std::unique_ptr<Simulation> simulation_;
  std::optional<ResultsWriter> writer_;

  bool resumed_ = false;
  std::vector<std::string> resume_warnings_;
  bool step_is_saved_ = false;
  std::chrono::duration<double> checkpoint_every_;
  std::chrono::steady_clock::time_point last_checkpoint_;
};

}  // namespace shardwave
