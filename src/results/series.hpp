/// The time series for ParaView: gas.pvd, solid.pvd and surface.pvd, and the frames that they list.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "model/case.hpp"
#include "model/results.hpp"

namespace shardwave {

/// Which frames of a series had been written at some moment, such as a checkpoint.
struct SeriesMark {
  std::vector<double> times;
  std::vector<double> skipped_times;

  /// The time of the last frame that was taken; negative before the first.
  double last_time() const;
  /// The files of the frames from `first` on, relative to the results folder.
  std::vector<std::string> files(const Case& spec, int first = 0) const;
};

/// All ranks make the same calls.
class FrameSeries {
 public:
  /// Continues after the frames of `from`. `spec` must outlive the series.
  FrameSeries(const Case& spec, std::filesystem::path folder, SeriesMark from = {});

  /// Writes a frame, unless it has a value that is not finite.
  void append(const Frame& frame);
  /// Brings the index files up to date. It does not communicate with other ranks.
  void publish();
  /// Waits until this rank's part of the frames so far is safe on disk.
  void sync();

  const SeriesMark& mark() const { return mark_; }
  const std::vector<double>& times() const { return mark_.times; }
  void warn_of_skipped_frames(std::vector<std::string>& warnings) const;

 private:
  const Case& spec_;
  std::filesystem::path folder_;
  SeriesMark mark_;
  int synced_frames_;
  bool published_;
};

/// Returns the memory that a frame holds, in bytes.
std::size_t frame_bytes(const Frame& frame);

}  // namespace shardwave
