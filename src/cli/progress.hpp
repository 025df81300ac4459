/// How far a run has come, and how long it has left.
#pragma once

#include <string>

namespace shardwave {

enum class ProgressStyle { none, lines, bar };

/// Returns the style for standard error: a bar on a terminal, and plain lines otherwise.
ProgressStyle progress_style_of_stderr();

/// Makes the text to print; the caller keeps the clock.
class Progress {
 public:
  /// A resumed run has a `start_time` after 0.
  Progress(ProgressStyle style, double end_time, double start_time = 0);

  /// Returns the text to print, which is empty unless an update is due. `elapsed` is the wall-clock
  /// time since the start, in seconds.
  std::string update(double time, double elapsed);

  /// Takes the bar off the screen.
  std::string clear() const;

 private:
  ProgressStyle style_;
  double end_time_;
  double start_share_;
  double shown_elapsed_ = 0;
  int shown_tenths_;
};

}  // namespace shardwave
