/// Measures the wall-clock time that parts of a run take.
#pragma once

#include <chrono>

namespace shardwave {

/// Adds the seconds from its construction to its destruction to a total.
class Stopwatch {
 public:
  explicit Stopwatch(double& total) : total_(total) {}
  Stopwatch(const Stopwatch&) = delete;
  Stopwatch& operator=(const Stopwatch&) = delete;
  ~Stopwatch() { total_ += std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;

  double& total_;
  Clock::time_point start_ = Clock::now();
};

/// Returns work(), and adds the seconds that it took to `total`.
template <class Work>
auto timed(double& total, const Work& work) {
  const Stopwatch watch(total);
  return work();
}

}  // namespace shardwave
