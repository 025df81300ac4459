/// Runs jobs in order on a thread of its own, so that a simulation does not wait for the disk.
#pragma once

#include <condition_variable>
#include <cstddef>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>

namespace shardwave {

/// Once a job has thrown, later ones are dropped, and both ways of waiting throw its exception.
class WriteQueue {
 public:
  explicit WriteQueue(std::size_t budget_bytes);
  /// Finishes the jobs that are left.
  ~WriteQueue();

  /// Waits until the queue is within its memory budget. Call it before gathering a job's data, so
  /// that the budget is exceeded by one job at most.
  void wait_for_room();
  void wait_until_done();

  /// `bytes` is the memory that the job holds.
  void push(std::size_t bytes, std::function<void()> job);

 private:
  struct Job {
    std::size_t bytes;
    std::function<void()> run;
  };

  void wait_until_holding(std::size_t bytes);
  void work();

  std::size_t budget_bytes_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Job> jobs_;
  std::size_t held_bytes_ = 0;
  std::exception_ptr failure_;
  bool closing_ = false;
  std::thread worker_;
};

}  // namespace shardwave
