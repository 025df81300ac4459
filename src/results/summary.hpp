/// Writes summary.json.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

#include "assessment/assessment.hpp"
#include "parallel/ranks.hpp"

namespace shardwave {

enum class RunStatus { completed, stopped, failed };

/// The `message` of a summary that is written while a run goes on.
inline constexpr const char* interim_message =
    "the run is still going, was killed, or could not write a file";

/// What one rank has used so far.
struct RankUse {
  std::int64_t peak_memory_bytes = 0;
  Traffic traffic;
};

RankUse use_of_this_rank();

/// What a summary says, beyond the case.
struct RunRecord {
  RunStatus status = RunStatus::stopped;
  std::string message;
  RunSize size;
  RunSummary summary;
  double energy_error = 0;
  int frames = 0;
  int threads = 1;
  std::string instruction_set;
  std::vector<RankUse> ranks;
  /// The CRC-32 of case.toml, by which a later run tells whether someone has edited that file.
  std::uint32_t case_checksum = 0;
  double output_seconds = 0;
  double total_seconds = 0;
  Assessment assessment{};
};

/// Returns the text of summary.json. A number that is not finite is written as null, with a
/// warning.
std::string summary_json(const Case& spec, const RunRecord& record);

/// What a resumed run needs from the summary that is already in its folder.
struct EarlierSummary {
  /// Whether the earlier run got as far as writing its final files.
  bool ended = false;
  WallSeconds seconds;
  double output_seconds = 0;
  double total_seconds = 0;
};

/// Reads the folder's summary. A folder with none counts as that of a run that was killed at its
/// start.
EarlierSummary read_earlier_summary(const std::filesystem::path& folder);

}  // namespace shardwave
