/// Watches a simulation and writes its results folder.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "results/mark.hpp"
#include "results/summary.hpp"
#include "simulation/simulation.hpp"

namespace shardwave {

/// Throws InputError if results may not go to `folder`, as when it holds some and `force` is off.
/// Writes nothing.
void check_results_folder(const std::filesystem::path& folder, bool force);

/// The first rank holds the lock; the others get null. All ranks call it.
std::shared_ptr<FolderLock> lock_results_folder(const std::filesystem::path& folder);

/// All ranks make the same calls. Every member throws OutputError if a file cannot be written.
class ResultsWriter {
 public:
  /// Makes the folder, removes an earlier run's results from it, and writes case.toml.
  ResultsWriter(const Case& spec, const std::string& resolved_case,
                const std::filesystem::path& folder);
  /// Does the same for a folder that is already locked. With `from`, the results are cut back to
  /// that mark and continue from there.
  ResultsWriter(const Case& spec, const std::string& resolved_case,
                const std::filesystem::path& folder, std::shared_ptr<FolderLock> lock,
                std::optional<ResultsMark> from);
  ~ResultsWriter();

  /// Returns a warning for the tables or frames that could not continue from the mark. Only the
  /// first rank has them.
  const std::vector<std::string>& restarts() const;

  /// Call it at the start and after each step.
  void record(const Simulation& simulation);

  /// Waits until all that was recorded is safe on disk.
  ResultsMark secure();

  /// Runs `work`, whose time the summary counts as output.
  void count_as_output(const std::function<void()>& work);

  /// Writes what is due at the end. `message` says why a run did not complete.
  void finish(const Simulation& simulation, RunStatus status, const std::string& message);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace shardwave
