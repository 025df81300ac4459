#include "run/results_writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <utility>
#include <vector>

#include "exec/loops.hpp"
#include "math/isa.hpp"
#include "model/errors.hpp"
#include "render/pictures.hpp"
#include "report/report.hpp"
#include "results/checksum.hpp"
#include "results/folder.hpp"
#include "results/load_file.hpp"
#include "results/series.hpp"
#include "results/shared_file.hpp"
#include "results/summary.hpp"
#include "results/tables.hpp"
#include "results/write_queue.hpp"

namespace shardwave {
namespace {

constexpr std::size_t write_queue_bytes = 16 << 20;
constexpr std::size_t rows_in_a_batch = 1024;
constexpr double seconds_between_flushes = 1;
constexpr double seconds_between_summaries = 10;

double output_clock_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

std::size_t measurements_bytes(const Case& spec) {
  return sizeof(Measurements) + spec.bodies.size() * (sizeof(BodyMotion) + sizeof(Point)) +
         spec.trackers.size() * sizeof(Point) + spec.gauges.size() * sizeof(GasSample);
}

}  // namespace

/// While the write queue has jobs, only those jobs may touch `tables` and `series`.
struct ResultsWriter::Parts {
  Parts(Case case_spec, const std::string& resolved_case, std::filesystem::path results_folder,
        std::shared_ptr<FolderLock> folder_lock)
      : spec(std::move(case_spec)),
        folder(std::move(results_folder)),
        lock(std::move(folder_lock)),
        checksum(checksum_of(resolved_case)) {}

  void open(const std::string& resolved_case, std::optional<ResultsMark> from);
  bool has_frames() const { return spec.output.frames > 0 && (spec.gas || !spec.bodies.empty()); }
  bool frame_is_due(double time) const;
  void queue_frame(const Simulation& simulation);
  void queue_rows();
  void queue_interim_summary(const Simulation& simulation);
  RunRecord describe(const Simulation& simulation, RunStatus status,
                     const std::string& message) const;
  void stamp_seconds(RunRecord& record) const;
  void write_summary(const RunRecord& record) const;

  double started = output_clock_seconds();
  /// When the simulation last began to wait for output, and how long it had waited before.
  double waiting_since = started;
  double waited = 0;
  double next_flush = 0;
  double next_summary = 0;
  /// The time of the last frame; negative before the first.
  double last_frame_time = -1;
  std::vector<Measurements> rows;
  /// Whether the tables of a resumed run already hold the row that the next `record` would add.
  bool has_next_row = false;
  EarlierSummary earlier;
  std::vector<std::string> restarts;

  Case spec;
  std::filesystem::path folder;
  std::shared_ptr<FolderLock> lock;
  std::uint32_t checksum;
  std::string kept_case;
  /// Only the first rank writes the tables.
  std::optional<StepTables> tables;
  std::unique_ptr<FrameSeries> series;
  WriteQueue queue{write_queue_bytes};
};

void ResultsWriter::Parts::open(const std::string& resolved_case, std::optional<ResultsMark> from) {
  if (from) restarts = set_aside_what_changed(spec, folder, *from);
  const ResultsMark mark = from.value_or(ResultsMark{});
  last_frame_time = mark.series.last_time();
  series = std::make_unique<FrameSeries>(spec, folder, mark.series);
  if (rank_index() != 0) return;
  std::optional<int> kept_frames;
  if (from) {
    earlier = read_earlier_summary(folder);
    kept_frames = static_cast<int>(mark.series.times.size());
  }
  kept_case = prepare_results_folder(folder, resolved_case, kept_frames);
  series->publish();
  tables.emplace(spec, folder, mark.tables);
  has_next_row = mark.tables.history.bytes > 0;
}

/// Returns whether a multiple of end/frames lies after the last frame and not after `time`. A run
/// that outlasts its expected end gets half as many frames again each time that its length doubles.
bool ResultsWriter::Parts::frame_is_due(double time) const {
  // A sum of equal steps can fall short of a frame's time by rounding alone.
  constexpr double rounding = 1e-9;
  const auto interval = [&](double moment) {
    const double share = moment / spec.time.expected_end();
    return std::floor((share <= 1 ? share : 1 + std::log2(share) / 2) * spec.output.frames +
                      rounding);
  };
  return has_frames() && (last_frame_time < 0 || interval(time) > interval(last_frame_time));
}

void ResultsWriter::Parts::queue_frame(const Simulation& simulation) {
  queue.wait_for_room();
  Frame frame = simulation.frame();
  last_frame_time = simulation.time();
  if (rank_count() > 1) {
    // With several ranks the frame is written here, because only the main thread may communicate.
    queue.wait_until_done();
    return series->append(frame);
  }
  const std::size_t bytes = frame_bytes(frame);
  queue.push(bytes, [this, frame = std::move(frame)] { series->append(frame); });
}

void ResultsWriter::Parts::queue_rows() {
  if (!tables) return;
  const std::size_t bytes = rows.size() * measurements_bytes(spec);
  queue.push(bytes, [this, batch = std::exchange(rows, {})] {
    tables->append(batch);
    series->publish();
  });
  next_flush = waiting_since + seconds_between_flushes;
}

/// Queues the summary that is left behind if the run is killed.
void ResultsWriter::Parts::queue_interim_summary(const Simulation& simulation) {
  RunRecord record = describe(simulation, RunStatus::stopped, interim_message);
  stamp_seconds(record);
  queue.push(sizeof record, [this, record]() mutable {
    record.frames = static_cast<int>(series->times().size());
    write_summary(record);
  });
  next_summary = waiting_since + seconds_between_summaries;
}

RunRecord ResultsWriter::Parts::describe(const Simulation& simulation, RunStatus status,
                                         const std::string& message) const {
  RunRecord record{.status = status,
                   .message = message,
                   .size = simulation.size(),
                   .summary = simulation.summary(),
                   .energy_error = simulation.measurements().energy_error,
                   .threads = thread_count(),
                   .instruction_set = std::string(name_of(active_isa())),
                   .ranks = gather_from_ranks(use_of_this_rank()),
                   .case_checksum = checksum};
  record.assessment =
      assess(spec, simulation.records(), status == RunStatus::completed, record.summary);
  WallSeconds& seconds = record.summary.wall_seconds;
  seconds.setup += earlier.seconds.setup;
  seconds.gas += earlier.seconds.gas;
  seconds.solid += earlier.seconds.solid;
  seconds.coupling += earlier.seconds.coupling;
  if (status == RunStatus::failed)
    record.summary.warnings.insert(record.summary.warnings.begin(), message);
  std::ranges::copy(restarts, std::back_inserter(record.summary.warnings));
  if (!kept_case.empty()) {
    record.summary.warnings.push_back(
        fmt::format("the case.toml that was in the results folder is kept as {}", kept_case));
  }
  return record;
}

void ResultsWriter::Parts::stamp_seconds(RunRecord& record) const {
  const double now = output_clock_seconds();
  record.output_seconds = earlier.output_seconds + waited + (now - waiting_since);
  const double setup = record.summary.wall_seconds.setup - earlier.seconds.setup;
  record.total_seconds = earlier.total_seconds + setup + (now - started);
}

void ResultsWriter::Parts::write_summary(const RunRecord& record) const {
  if (rank_index() == 0) replace_file(folder / result_file::summary, {summary_json(spec, record)});
}

void check_results_folder(const std::filesystem::path& folder, bool force) {
  std::error_code unreachable;
  if (exists(folder, unreachable) && !is_directory(folder, unreachable)) {
    throw InputError("", fmt::format("{} is a file, so results cannot go in it", folder.string()));
  }
  if (const std::string found = find_a_result(folder); !found.empty() && !force) {
    throw InputError("", fmt::format("{} already holds results ({}): choose another folder with "
                                     "-o, or replace them with --force",
                                     folder.string(), found));
  }
}

std::shared_ptr<FolderLock> lock_results_folder(const std::filesystem::path& folder) {
  auto lock = rank_index() == 0 ? std::make_shared<FolderLock>(folder) : nullptr;
  wait_for_ranks();
  return lock;
}

ResultsWriter::ResultsWriter(const Case& spec, const std::string& resolved_case,
                             const std::filesystem::path& folder)
    : ResultsWriter(spec, resolved_case, folder, lock_results_folder(folder), std::nullopt) {}

ResultsWriter::ResultsWriter(const Case& spec, const std::string& resolved_case,
                             const std::filesystem::path& folder, std::shared_ptr<FolderLock> lock,
                             std::optional<ResultsMark> from)
    : parts_(std::make_unique<Parts>(spec, resolved_case, folder, std::move(lock))) {
  count_as_output([&] { parts_->open(resolved_case, std::move(from)); });
}

const std::vector<std::string>& ResultsWriter::restarts() const { return parts_->restarts; }

ResultsWriter::~ResultsWriter() {
  if (!parts_->rows.empty()) parts_->queue_rows();
}

void ResultsWriter::record(const Simulation& simulation) {
  Parts& parts = *parts_;
  parts.waiting_since = output_clock_seconds();
  if (parts.tables && !std::exchange(parts.has_next_row, false)) {
    std::ranges::copy(simulation.measurements_within_step(), std::back_inserter(parts.rows));
    parts.rows.push_back(simulation.measurements());
  }
  if (on_any_rank(parts.waiting_since >= parts.next_summary))
    parts.queue_interim_summary(simulation);
  if (parts.frame_is_due(simulation.time())) parts.queue_frame(simulation);
  if (parts.rows.size() >= rows_in_a_batch || parts.waiting_since >= parts.next_flush) {
    parts.queue.wait_for_room();
    parts.queue_rows();
  }
  parts.waited += output_clock_seconds() - parts.waiting_since;
}

ResultsMark ResultsWriter::secure() {
  Parts& parts = *parts_;
  parts.queue_rows();
  parts.queue.wait_until_done();
  parts.series->sync();
  if (!parts.tables) return {{}, parts.series->mark()};
  for (const char* name : {result_file::history, result_file::gauges, result_file::panels,
                           result_file::resolved_case}) {
    sync_to_disk(parts.folder / name);
  }
  return {parts.tables->mark(), parts.series->mark()};
}

void ResultsWriter::count_as_output(const std::function<void()>& work) {
  const double start = output_clock_seconds();
  work();
  parts_->waited += output_clock_seconds() - start;
}

void ResultsWriter::finish(const Simulation& simulation, RunStatus status,
                           const std::string& message) {
  Parts& parts = *parts_;
  parts.waiting_since = output_clock_seconds();
  RunRecord record = parts.describe(simulation, status, message);
  std::vector<std::string>& warnings = record.summary.warnings;
  // The fields of a failed run are part of the way through a step, so no frame is taken of them.
  if (status != RunStatus::failed && parts.has_frames() &&
      simulation.time() > parts.last_frame_time) {
    parts.queue_frame(simulation);
  }
  parts.queue_rows();
  parts.queue.wait_until_done();

  record.frames = static_cast<int>(parts.series->times().size());
  if (parts.tables) parts.tables->close(warnings);
  parts.series->warn_of_skipped_frames(warnings);
  write_final_tables(parts.spec, simulation, parts.folder, warnings);
  if (const std::optional<BodyLoads> loads = simulation.body_loads())
    write_load_file(parts.folder / result_file::body_loads, *loads);
  if (rank_index() != 0) return;

  // The summary is written again after each part that follows, to count its time.
  const auto update_summary = [&] {
    parts.stamp_seconds(record);
    record.ranks[0].peak_memory_bytes = use_of_this_rank().peak_memory_bytes;
    parts.write_summary(record);
  };
  update_summary();
  draw_pictures(parts.spec, parts.folder, parts.series->times());
  update_summary();
  write_report(parts.folder);
  update_summary();
}

}  // namespace shardwave
