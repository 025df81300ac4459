#include "run/resume.hpp"

#include <fmt/core.h>

#include "checkpoint/format_1.hpp"
#include "checkpoint/header.hpp"
#include "checkpoint/reader.hpp"
#include "checkpoint/same_physics.hpp"
#include "parallel/ranks.hpp"
#include "results/folder.hpp"
#include "results/summary.hpp"

namespace shardwave {
namespace {

/// Throws InputError unless the folder holds no results, or only those of a killed run of the same
/// case. Every run writes case.toml first, so that file identifies it.
void require_nothing_to_lose(const CaseFile& file, const std::filesystem::path& folder) {
  if (find_a_result(folder).empty()) return;
  const std::filesystem::path earlier = folder / result_file::resolved_case;
  if (!is_regular_file(earlier) || read_earlier_summary(folder).ended) {
    throw InputError("", fmt::format("{} holds results, but no {} to go on from: choose another "
                                     "folder with -o, or replace them with --force",
                                     folder.string(), result_file::checkpoint));
  }
  case_to_resume(file, std::string(MappedFile(earlier).bytes()));
}

}  // namespace

ResumePoint find_resume_point(const CaseFile& file, const std::filesystem::path& folder,
                              bool force) {
  const std::filesystem::path newest = folder / result_file::checkpoint;
  const std::filesystem::path previous = folder / result_file::previous_checkpoint;
  const std::string damage = find_checkpoint_damage(newest);
  if (damage.empty()) return {newest, ""};
  const std::string trouble = newest.string() + " " + damage;
  const std::string previous_damage = find_checkpoint_damage(previous);
  if (previous_damage.empty()) {
    return {previous, fmt::format("{}, so the run goes on from the one before it, {}", trouble,
                                  result_file::previous_checkpoint)};
  }
  if (damage == missing_checkpoint && previous_damage == missing_checkpoint) {
    on_all_ranks([&] {
      if (rank_index() == 0 && !force) require_nothing_to_lose(file, folder);
    });
    return {{}, folder.string() + " holds no checkpoint yet, so the run starts at time 0"};
  }
  const std::string both =
      fmt::format("{}, and {} {}", trouble, result_file::previous_checkpoint, previous_damage);
  if (force) return {{}, both + ", so the run starts at time 0"};
  throw InputError("", both + ". Restore one from a copy, or start over with --force");
}

Resumed load_checkpoint(const CaseFile& given, const std::filesystem::path& checkpoint) {
  CheckpointReader reader(checkpoint);
  const std::optional<CaseFile> completed = case_to_resume(given, reader.text("run/case"));
  const CaseFile& file = completed ? *completed : given;
  require_same_meshes(file, reader.values("run/mesh_checksums"));
  if (const double time = reader.values("run/time").at(0); file.spec().time.end < time) {
    throw InputError("time.end", fmt::format("it is {} s, but the checkpoint is at {} s already",
                                             file.spec().time.end, time));
  }
  ResultsMark mark = ResultsMark::load(reader, file.spec());
  Format1Reader migrated(reader, file.spec().dimension);
  StateReader& state = reader.format() == 1 ? static_cast<StateReader&>(migrated) : reader;
  return {Simulation::resume(file.spec(), state), std::move(mark), completed};
}

}  // namespace shardwave
