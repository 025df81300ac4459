/// Shardwave's public C++ interface: run a case file, and get its results folder.
/// docs/install.md shows how to link it. No other header is installed, or promised to last.
#pragma once

#include <filesystem>
#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#define SHARDWAVE_EXPORT __attribute__((visibility("default")))

namespace shardwave {

/// Such as "0.2.0".
SHARDWAVE_EXPORT const char* version();

/// It carries the message that the program would print.
class SHARDWAVE_EXPORT Error : public std::runtime_error {
 public:
  /// Each value is the program's exit status for that error.
  enum class Kind { input = 2, simulation = 3, output = 4 };

  Error(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}
  Kind kind() const { return kind_; }

 private:
  Kind kind_;
};

/// The options of `shardwave run`.
struct Options {
  /// Each is KEY=VALUE, as for --set.
  std::vector<std::string> overrides;
  /// 0 for OpenMP's default.
  int threads = 0;
  bool force = false;
  bool resume = false;
  /// Called before each step with the simulated time and the end time. If it returns false or
  /// throws, the run stops and can be resumed.
  std::function<bool(double time, double end)> keep_going;
  /// Told of a resume that does not go as usual. The run's own warnings are in summary.json.
  std::function<void(const std::string& message)> warn;
};

/// Writes the results into `output`, and returns whether the run reached its end time.
/// It prints nothing and catches no signal. Throws Error.
SHARDWAVE_EXPORT bool run(const std::filesystem::path& case_file,
                          const std::filesystem::path& output, const Options& options = {});

}  // namespace shardwave
