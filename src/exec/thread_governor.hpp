/// Chooses how many threads the loops use, from how well they have been doing.
///
/// Each loop ends with a wait for all its threads. If another program takes the core of one, all
/// the others wait through that program's time slice, which lasts as long as a hundred short loops.
/// Fewer threads are then faster. No result depends on the number of threads, so it may change.
#pragma once

#include <algorithm>

namespace shardwave {

class ThreadGovernor {
 public:
  /// For the next loop, of the `most` that the user allows.
  int threads(int most) {
    if (most != most_) *this = ThreadGovernor(most);
    return threads_;
  }

  /// Of a loop that has ended: how long it took, and the processor time that its work took on all
  /// threads together. Both are in seconds.
  void record(double elapsed, double work) {
    elapsed_ += elapsed;
    work_ += work;
    if (elapsed_ < window) return;
    const double speed = work_ / elapsed_;
    elapsed_ = work_ = 0;
    if (before_trial_ > 0) return end_trial(speed);
    if (--wait_ > 0) return;
    const bool is_poor = threads_ > 1 && speed < poor_share * threads_;
    if (is_poor && (threads_ == most_ || !last_trial_was_fewer_))
      return start_trial((threads_ + 1) / 2, speed);
    if (threads_ < most_) return start_trial(std::min(2 * threads_, most_), speed);
    patience_ = 1;
  }

  explicit ThreadGovernor(int most = 1) : most_(most), threads_(most) {}

 private:
  /// The time in loops over which a speed is measured: several of the scheduler's time slices.
  static constexpr double window = 0.02;
  /// Threads that do less than this share of what they could are worth comparing with half as many.
  static constexpr double poor_share = 0.55;
  /// In windows. Failed trials then take 3% of the time, and a freed core is found within a second.
  static constexpr int most_patience = 32;

  void start_trial(int threads, double speed) {
    last_trial_was_fewer_ = threads < threads_;
    before_trial_ = threads_;
    speed_before_trial_ = speed;
    threads_ = threads;
  }

  void end_trial(double speed) {
    const bool is_better = speed > speed_before_trial_;
    if (!is_better) threads_ = before_trial_;
    patience_ = is_better ? std::max(patience_ / 4, 1) : std::min(2 * patience_, most_patience);
    wait_ = patience_;
    before_trial_ = 0;
  }

  int most_;
  int threads_;
  /// Of the window so far.
  double elapsed_ = 0;
  double work_ = 0;
  /// The threads before the trial under way, or 0 if there is none; and their speed.
  int before_trial_ = 0;
  double speed_before_trial_ = 0;
  bool last_trial_was_fewer_ = false;
  /// The windows between two trials, and those that are left before the next.
  int patience_ = 1;
  int wait_ = 0;
};

}  // namespace shardwave
