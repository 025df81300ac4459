#include "study/trials.hpp"

#include <fmt/format.h>

#include <atomic>
#include <thread>

#include "exec/loops.hpp"
#include "report/stored_summary.hpp"
#include "results/checksum.hpp"
#include "results/folder.hpp"
#include "run/run.hpp"

namespace shardwave {
namespace {

void flatten(const StudyJson& value, const std::string& key, StudyJson& flat) {
  if (!value.is_structured()) {
    flat[key] = value;
  } else if (key != "warnings" && key != "trackers" && key != "lines" && key != "verdict_reasons" &&
             !key.ends_with("_notes")) {
    for (const auto& item : value.items()) flatten(item.value(), join_key(key, item.key()), flat);
  }
}

/// Returns null if the folder has no summary that can be read, as after a run that was killed.
StudyJson read_summary(const std::filesystem::path& folder) {
  try {
    return read_stored_summary(folder);
  } catch (const OutputError&) {
    return {};
  }
}

/// Returns whether the run in a folder, whose case.toml had this checksum, is a run of `file`.
bool is_run_of(const CaseFile& file, const std::filesystem::path& folder,
               const StudyJson& checksum) {
  if (checksum == checksum_of(file.resolved())) return true;
  // Reading the stored case again fills in the defaults of keys that its release did not have.
  const std::filesystem::path path = folder / result_file::resolved_case;
  const std::scoped_lock lock(case_reading_mutex());
  try {
    return is_regular_file(path) && checksum == checksum_of(MappedFile(path).bytes()) &&
           CaseFile::read(path).resolved() == file.resolved();
  } catch (const InputError&) {
    return false;
  }
}

/// Returns the folder of a trial. The same settings always get the same folder, so that a study can
/// be resumed with more values.
std::string folder_for(const Trial& trial) {
  constexpr std::size_t most_letters = 40;
  std::string name = trial.label.substr(0, most_letters);
  std::ranges::replace_if(
      name,
      [](unsigned char letter) {
        return letter >= 0x80 || (std::isalnum(letter) == 0 && letter != '.');
      },
      '_');
  return fmt::format("runs/{}-{:08x}", name,
                     checksum_of(fmt::format("{}", fmt::join(trial.settings, "\n"))));
}

bool is_body_result(const std::string& key, std::string_view ending) {
  return key.starts_with("bodies.") && key.ends_with(ending);
}

}  // namespace

bool Trial::has_verdict(Verdict verdict) const {
  return completed() && results.value("verdict", StudyJson()) ==
                            verdict_names.at(static_cast<std::size_t>(verdict));
}

std::string Trial::outcome() const {
  std::string text = status;
  if (const StudyJson verdict = results.value("verdict", StudyJson());
      completed() && verdict.is_string())
    text += ", " + verdict.get<std::string>();
  if (!message.empty()) return text + ": " + message;
  return reasons.empty() ? text : text + ": " + reasons[0];
}

std::optional<double> Trial::utilisation() const {
  double most = 0;
  for (const auto& item : results.items()) {
    if (is_body_result(item.key(), ".utilisation") && item.value().is_number())
      most = max(most, item.value().get<double>());
  }
  return most > 0 && completed() && passes() == (most <= 1) ? std::optional(most) : std::nullopt;
}

CaseFile TrialRunner::read(const std::vector<std::string>& settings) const {
  const std::scoped_lock lock(case_reading_mutex());
  return file_.with(settings);
}

void TrialRunner::run_in(const std::filesystem::path& folder, Trial& trial) const {
  const CaseFile file = read(trial.settings);
  StudyJson summary = request_.resume ? read_summary(folder) : StudyJson();
  const bool same = summary.is_object() && is_run_of(file, folder, summary["case_checksum"]);
  if (!same || summary["status"] != "completed") {
    std::error_code absent;
    Run run(file, {folder, true, same && exists(folder / result_file::checkpoint, absent)});
    run.finish(run.step_to_the_end({host_.stopped_by}));
    summary = read_summary(folder);
  }
  flatten(summary, "", trial.results);
  summary.at("verdict_reasons").get_to(trial.reasons);
  trial.status = summary.at("status");
  trial.message = summary.value("message", "");
  if (summary.at("valid") == false && trial.message.empty())
    trial.message = "not valid: " + summary.at("warnings").at(0).get<std::string>();
}

void TrialRunner::run(Trial& trial) const {
  trial.folder = folder_for(trial);
  if (is_stopped()) return;
  // A verdict that lacks today's checks cannot be used. Its run is kept, and a new one goes beside
  // it.
  if (request_.resume && read_summary(request_.folder / trial.folder).contains(partial_verdict_key))
    trial.folder += "-checked";
  try {
    run_in(request_.folder / trial.folder, trial);
  } catch (const std::exception& error) {
    trial.status = "failed";
    trial.message = error.what();
  }
  const std::scoped_lock lock(telling_);
  host_.tell(fmt::format("{}: {}", trial.label, trial.outcome()));
}

void TrialRunner::side_by_side(std::size_t count, const std::function<void(std::size_t)>& work) {
  const int threads = thread_count();
  const int workers = static_cast<int>(std::min<std::size_t>(count, threads));
  std::atomic<std::size_t> next = 0;
  std::vector<std::jthread> pool;
  pool.reserve(workers);
  for (int worker = 0; worker < workers; ++worker) {
    pool.emplace_back([&, worker] {
      set_thread_count((threads + worker) / workers);
      for (std::size_t index = next++; index < count; index = next++) work(index);
    });
  }
}

}  // namespace shardwave
