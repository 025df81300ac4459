/// One case, run many times. docs/design.md describes the four kinds of study.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "case/case_file.hpp"

namespace shardwave {

/// Exactly one kind of study must be set: `refine`, `vary`, `find` or `pressure_impulse`.
struct StudyRequest {
  std::filesystem::path folder;
  int refine = 0;
  /// The ratio of one spacing to the next; 0 to have it chosen.
  double ratio = 0;
  /// Each argument of --vary, as KEY=A,B,C.
  std::vector<std::string> vary;
  /// The argument of --find, as KEY=A,B.
  std::string find;
  bool pressure_impulse = false;
  bool resume = false;
  bool force = false;
};

struct StudyHost {
  /// Works as RunHost::stopped_by does, but may be called on any thread.
  std::function<std::string()> stopped_by;
  /// Receives a line about each run that has ended. It is called by one thread at a time.
  std::function<void(const std::string&)> tell;
};

struct StudyOutcome {
  int failed_runs = 0;
  bool stopped = false;
  /// The conclusions of the study, as sentences.
  std::vector<std::string> findings;
};

/// Writes study.json, study.csv and study.html, even if runs fail or it is stopped. Throws
/// InputError before anything is written, or OutputError.
StudyOutcome run_study(const CaseFile& file, const StudyRequest& request, const StudyHost& host);

}  // namespace shardwave
