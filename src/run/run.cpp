#include "run/run.hpp"

#include <algorithm>
#include <new>

#include <fmt/format.h>

#include "checkpoint/same_physics.hpp"
#include "checkpoint/writer.hpp"
#include "parallel/ranks.hpp"
#include "results/folder.hpp"
#include "text/durations.hpp"

namespace shardwave {
namespace {

void set_up_with_located_errors(const CaseFile& file, const std::function<void()>& set_up) {
  try {
    on_all_ranks(set_up);
  } catch (const InputError& error) {
    throw file.locate(error);
  } catch (const std::bad_alloc&) {
    throw file.locate({file.spec().bodies.empty() ? "gas" : "body",
                       "the case does not fit in memory; use a larger spacing"});
  }
}

void check_folder_on_first_rank(const std::filesystem::path& folder, bool force) {
  on_all_ranks([&] {
    if (rank_index() == 0) check_results_folder(folder, force);
  });
}

}  // namespace

std::unique_ptr<Simulation> set_up_simulation(const CaseFile& file) {
  std::unique_ptr<Simulation> simulation;
  set_up_with_located_errors(file, [&] { simulation = Simulation::create(file.spec()); });
  return simulation;
}

void explain_failure(const Simulation& simulation, const std::function<void()>& work) {
  const auto failure = [&](const char* cause) {
    return SimulationError(fmt::format("the simulation cannot go on after t = {}: {}",
                                       format_simulated_time(simulation.time()), cause));
  };
  try {
    work();
  } catch (const OutputError&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw failure("out of memory");
  } catch (const std::exception& error) {
    throw failure(error.what());
  }
}

Run::Run(const CaseFile& file, const RunTarget& target)
    : folder_(target.folder),
      mesh_checksums_(mesh_checksums(file.spec())),
      checkpoint_every_(file.spec().output.checkpoint_every) {
  check_folder_on_first_rank(folder_, target.force || target.resume);
  // A new folder is created only after the case has been found valid.
  std::error_code absent;
  const bool is_there = on_any_rank(rank_index() == 0 && exists(folder_, absent));
  std::shared_ptr<FolderLock> lock = is_there ? lock_results_folder(folder_) : nullptr;

  Resumed loaded = target.resume ? resume(file, target.force) : Resumed{};
  const CaseFile& used = loaded.completed_case ? *loaded.completed_case : file;
  resolved_case_ = used.resolved();
  if (!resumed_) simulation_ = set_up_simulation(file);

  if (!is_there) lock = lock_results_folder(folder_);
  // Another run may have come and gone before the lock was taken.
  if (!is_there || !target.resume) check_folder_on_first_rank(folder_, target.force);

  writer_.emplace(used.spec(), resolved_case_, folder_, std::move(lock),
                  resumed_ ? std::optional(std::move(loaded.mark)) : std::nullopt);
  writer_->record(*simulation_);
  last_checkpoint_ = std::chrono::steady_clock::now();
  if (on_any_rank(!writer_->restarts().empty())) {
    // The checkpoint's mark refers to files that are gone, so a new checkpoint is written.
    step_is_saved_ = false;
    checkpoint();
    std::ranges::copy(writer_->restarts(), std::back_inserter(resume_warnings_));
  }
}

Resumed Run::resume(const CaseFile& file, bool force) {
  const ResumePoint point = find_resume_point(file, folder_, force);
  if (!point.warning.empty()) resume_warnings_.push_back(point.warning);
  if (point.checkpoint.empty()) return {};
  Resumed loaded;
  set_up_with_located_errors(file, [&] { loaded = load_checkpoint(file, point.checkpoint); });
  simulation_ = std::move(loaded.simulation);
  resumed_ = true;

  const std::filesystem::path newest = folder_ / result_file::checkpoint;
  step_is_saved_ = point.checkpoint == newest;
  // A damaged checkpoint is moved aside. Otherwise the next write would make it replace the intact
  // previous one.
  if (std::error_code absent; !step_is_saved_ && rank_index() == 0 && exists(newest, absent)) {
    rename_file(newest, folder_ / result_file::damaged_checkpoint);
  }
  return loaded;
}

Stages Run::stages(const RunHost& host) {
  Stages list = simulation_->stages();
  list.push_back({"record", [this] { writer_->record(*simulation_); }});
  list.push_back({"checkpoint", [this] { checkpoint_if_due(); }});
  if (host.show_progress) list.push_back({"show progress", host.show_progress});
  return list;
}

RunOutcome Run::step_to_the_end(const RunHost& host) {
  const Stages list = stages(host);
  std::string stopper;
  const Stage* at = nullptr;
  const auto loop = [&] {
    while (!simulation_->finished()) {
      stopper = host.stopped_by();
      if (!stopper.empty()) return;
      step_is_saved_ = false;
      for (at = list.data(); at != list.data() + list.size(); ++at) at->run();
    }
  };
  try {
    explain_failure(*simulation_, [&] { on_all_ranks(loop); });
  } catch (const SimulationError& error) {
    // The first stage only chooses the step.
    return {RunStatus::failed, error.what(), !on_any_rank(at != list.data())};
  }
  if (stopper.empty()) return {};
  return {RunStatus::stopped, fmt::format("stopped by {} at t = {}", stopper,
                                          format_simulated_time(simulation_->time()))};
}

void Run::checkpoint_if_due() {
  if (on_any_rank(std::chrono::steady_clock::now() - last_checkpoint_ >= checkpoint_every_)) {
    checkpoint();
  }
}

void Run::checkpoint() {
  if (step_is_saved_) return;
  writer_->count_as_output([&] {
    CheckpointWriter file(folder_);
    file.put_text("run/case", resolved_case_);
    file.put_text("run/version", SHARDWAVE_VERSION);
    file.put_values("run/time", std::array{simulation_->time()});
    file.put_values("run/mesh_checksums", mesh_checksums_);
    simulation_->save(file);
    writer_->secure().save(file);
    file.commit();
  });
  step_is_saved_ = true;
  last_checkpoint_ = std::chrono::steady_clock::now();
}

void Run::finish(const RunOutcome& outcome) {
  // The checkpoint is written first, because a scheduler soon kills a job that it has asked to
  // stop. Its mark then also excludes the last frame of a stopped run, which an unbroken run does
  // not have.
  if (outcome.status != RunStatus::failed || outcome.failed_between_steps) checkpoint();
  writer_->finish(*simulation_, outcome.status, outcome.message);
}

}  // namespace shardwave
