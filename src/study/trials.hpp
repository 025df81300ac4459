/// The runs of a study, each in a folder of its own.
#pragma once

#include <mutex>
#include <nlohmann/json.hpp>

#include "assessment/assessment.hpp"
#include "study/study.hpp"

namespace shardwave {

using StudyJson = nlohmann::ordered_json;

struct Trial {
  bool completed() const { return status == "completed"; }
  bool has_verdict(Verdict verdict) const;
  bool passes() const { return has_verdict(Verdict::pass); }
  /// Returns the trial's status and verdict, with the first cause of any failure.
  std::string outcome() const;
  /// Returns the largest utilisation of any body. Returns nothing if that does not explain the
  /// verdict.
  std::optional<double> utilisation() const;

  std::string label;
  std::vector<std::string> settings;
  /// The trial's folder, relative to the study's.
  std::string folder{};
  std::string status = "stopped";
  std::string message{};
  /// Every scalar value of the trial's summary, by its dotted key.
  StudyJson results = StudyJson::object();
  std::vector<std::string> reasons{};
};

class TrialRunner {
 public:
  /// The three arguments must outlive the runner.
  TrialRunner(const CaseFile& file, const StudyRequest& request, const StudyHost& host)
      : file_(file), request_(request), host_(host) {}

  /// Reads the case with these settings, under the lock for reading cases. Throws InputError.
  CaseFile read(const std::vector<std::string>& settings) const;

  /// Runs a trial, and records any failure in it. When resuming, a completed run is not repeated.
  void run(Trial& trial) const;

  /// Calls work(index) concurrently for each index below `count`, and divides the threads among the
  /// calls.
  static void side_by_side(std::size_t count, const std::function<void(std::size_t)>& work);

  bool is_stopped() const { return !host_.stopped_by().empty(); }

 private:
  void run_in(const std::filesystem::path& folder, Trial& trial) const;

  const CaseFile& file_;
  const StudyRequest& request_;
  const StudyHost& host_;
  mutable std::mutex telling_;
};

}  // namespace shardwave
