/// A results folder, read back: what its summary and its case say, and when its frames are.
#pragma once

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "assessment/assessment.hpp"
#include "report/case_outline.hpp"

namespace shardwave {

struct SavedGauge {
  std::string name;
  GaugeSummary summary;
};

struct SavedBody {
  std::string name;
  /// The bounds of the body at the end of the run.
  Box bounds;
  /// One of `body_state_names`.
  std::string state;
  /// The figures of a concrete body, by their keys.
  std::map<std::string, double> concrete;
  std::optional<BodyAssessment> design{};
  bool is_thin = false;
};

/// Only summary.json has to be there: a killed run, or a folder cleared of frames, lacks others.
struct SavedRun {
  /// Reads the folder, migrating the summary of an earlier release. Throws OutputError.
  explicit SavedRun(std::filesystem::path results_folder);

  bool has(const std::string& file) const { return is_regular_file(folder / file); }

  std::filesystem::path folder;
  std::string title;
  std::string status;
  bool valid = true;
  std::optional<Verdict> verdict;
  std::vector<std::string> verdict_reasons;
  std::string message;
  std::string version;
  int dimension = 2;
  double time = 0;
  /// The numbers of elements, nodes, bonds and steps, by name. Those that are zero are left out.
  std::vector<std::pair<std::string, std::int64_t>> counts;
  int threads = 1;
  std::string instruction_set;
  /// Each of these is empty if the summary does not name it.
  std::string gas_scheme;
  std::string gas_scheme_reason;
  std::string coupling_method;
  /// The wall-clock time of each part of the run, in seconds. The total comes last.
  std::vector<std::pair<std::string, double>> wall_seconds;
  Fallbacks fallbacks;
  std::map<std::string, std::string> fallback_notes;
  std::vector<std::string> warnings;
  std::vector<SavedGauge> gauges;
  std::vector<SavedGauge> panels;
  std::vector<SavedBody> bodies;
  std::vector<std::string> trackers;
  std::vector<std::string> lines;

  std::string case_text;
  CaseOutline outline;

  bool has_gas = false;
  /// The times of the frames whose files are present, in seconds.
  std::vector<double> frame_times;
};

}  // namespace shardwave
