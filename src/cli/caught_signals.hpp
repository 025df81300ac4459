/// The signals that stop a run, or ask it for a checkpoint.
#pragma once

#include <atomic>
#include <csignal>
#include <map>
#include <string>

namespace shardwave {

/// While this object lives, SIGUSR1 asks for a checkpoint, and a closed pipe or a file size limit
/// fails only the write and does not kill the process.
class CaughtSignals {
 public:
  CaughtSignals() {
    stop = 0;
    checkpoint_is_asked_for = false;
    earlier_[SIGUSR1] = std::signal(SIGUSR1, [](int) { checkpoint_is_asked_for = true; });
    for (const int signal : {SIGPIPE, SIGXFSZ}) earlier_[signal] = std::signal(signal, SIG_IGN);
  }
  CaughtSignals(const CaughtSignals&) = delete;
  CaughtSignals& operator=(const CaughtSignals&) = delete;
  ~CaughtSignals() {
    for (const auto& [signal, handler] : earlier_) std::signal(signal, handler);
  }

  /// From now on, SIGINT and SIGTERM ask for a stop.
  void catch_stops() {
    for (const int signal : {SIGINT, SIGTERM}) {
      earlier_[signal] = std::signal(signal, [](int received) { stop = received; });
    }
  }

  /// Returns the name of a signal that stops a run, or an empty string for 0.
  static std::string name_of_stop(int signal) {
    return signal == 0 ? "" : signal == SIGINT ? "SIGINT" : "SIGTERM";
  }

  /// The signal that has asked for a stop, or 0.
  static inline std::atomic<int> stop = 0;
  static inline std::atomic<bool> checkpoint_is_asked_for = false;

 private:
  std::map<int, void (*)(int)> earlier_;
};

}  // namespace shardwave
