/// Finds and loads the checkpoint that a run resumes from. All ranks make the same calls, and
/// nothing here writes a file.
#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "case/case_file.hpp"
#include "results/mark.hpp"
#include "simulation/simulation.hpp"

namespace shardwave {

struct ResumePoint {
  /// The checkpoint to resume from; empty if the run starts at time 0.
  std::filesystem::path checkpoint;
  /// Why that is not the newest checkpoint; empty if it is.
  std::string warning;
};

/// Finds the newest intact checkpoint in the folder. If there is none, the run starts over only if
/// that loses nothing but a killed run of the same case, or if `force` is set. Otherwise this
/// throws InputError.
ResumePoint find_resume_point(const CaseFile& file, const std::filesystem::path& folder,
                              bool force);

struct Resumed {
  std::unique_ptr<Simulation> simulation;
  ResultsMark mark;
  /// The case with the values that it took from the checkpoint; unset if it took none.
  std::optional<CaseFile> completed_case;
};

/// Throws an InputError that names the key if the checkpoint is of other physics.
Resumed load_checkpoint(const CaseFile& file, const std::filesystem::path& checkpoint);

}  // namespace shardwave
