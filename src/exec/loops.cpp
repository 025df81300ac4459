#include "exec/loops.hpp"

#include <omp.h>

#include <chrono>
#include <ctime>
#include <thread>
#include <utility>

#include "exec/thread_governor.hpp"

namespace shardwave {
namespace {

double wall_time() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

double processor_time() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

/// Calls `work`, and returns about the processor time that it took. That clock is slow to read, so
/// short work is taken by the wall clock: it cannot have lost its core for a time slice.
template <class Work>
double time_on_processor(const Work& work) {
  constexpr double short_time = 2e-4;
  thread_local double read_at = 0;
  thread_local double reading = 0;
  const auto read = [](double now) {
    read_at = now;
    const double earlier = std::exchange(reading, processor_time());
    return reading - earlier;
  };
  const double start = wall_time();
  if (start - read_at > short_time) read(start);
  work();
  const double end = wall_time();
  return end - start < short_time ? end - start : std::min(end - start, read(end));
}

}  // namespace

int machine_cores() { return static_cast<int>(std::thread::hardware_concurrency()); }

int bound_cores() { return omp_get_num_procs(); }

int thread_count() { return omp_get_max_threads(); }

void set_thread_count(int count) { omp_set_num_threads(count); }

int thread_index() { return omp_get_thread_num(); }

void run_pieces(std::int64_t pieces, PieceCosts costs, LoopBody body) {
  const auto run = [&](std::int64_t begin, std::int64_t end) {
    for (std::int64_t piece = begin; piece < end; ++piece) body(piece);
  };
  if (pieces <= 1 || thread_count() == 1 || omp_in_parallel() != 0) return run(0, pieces);
  thread_local ThreadGovernor governor;
  const int threads = governor.threads(thread_count());
  const double start = wall_time();
  std::atomic<std::int64_t> next = 0;
  double work = 0;
#pragma omp parallel num_threads(threads) reduction(+ : work)
  work += time_on_processor([&] {
    const std::int64_t own = omp_get_thread_num();
    const std::int64_t count = omp_get_num_threads();
    if (costs == PieceCosts::even) return run(pieces * own / count, pieces * (own + 1) / count);
    for (std::int64_t piece = next++; piece < pieces; piece = next++) body(piece);
  });
  governor.record(wall_time() - start, work);
}

}  // namespace shardwave
