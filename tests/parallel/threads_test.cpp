#include "exec/loops.hpp"

#include <gtest/gtest.h>

#include "exec/thread_governor.hpp"

namespace shardwave {
namespace {

TEST(Threads, LoopsVisitEachItemOnce) {
  std::vector<int> visits(1003);
  parallel_ranges(visits.size(), 10, [&](std::int64_t begin, std::int64_t end) {
    for (auto k = begin; k < end; ++k) ++visits[k];
  });
  parallel_for_uneven(visits.size(), [&](std::int64_t k) { ++visits[k]; });
  parallel_ranges(0, 10, [&](std::int64_t, std::int64_t) { ++visits[0]; });
  EXPECT_EQ(visits, std::vector<int>(1003, 2));
}

TEST(Threads, OrderedSumHasTheSameBitsOnAnyNumber) {
  const auto telescoping_sum = [](int threads) {
    set_thread_count(threads);
    return ordered_sum<double>(9999, 7, [](std::int64_t begin, std::int64_t end) {
      double sum = 0;
      for (auto k = begin; k < end; ++k) sum += 1.0 / ((k + 1) * (k + 2));
      return sum;
    });
  };
  const int threads = thread_count();
  const double expected = telescoping_sum(1);
  EXPECT_NEAR(expected, 0.9999, 1e-13);
  for (const int count : {2, 3, 8}) EXPECT_EQ(telescoping_sum(count), expected);
  set_thread_count(threads);
}

/// The work that a governor gets done in each second, over ten of them.
template <class Speed>
double governed_speed(ThreadGovernor& governor, int most, const Speed& speed_of) {
  constexpr double loop = 1e-3;
  double work = 0;
  for (int n = 0; n < 10'000; ++n) {
    const double done = loop * speed_of(governor.threads(most));
    governor.record(loop, done);
    work += done;
  }
  return work / 10;
}

TEST(ThreadGovernor, LeavesBusyCoresAndComesBackToFreeOnes) {
  const auto idle = [](int threads) { return 0.9 * threads; };
  const auto busy = [](int threads) { return threads == 1 ? 0.6 : 0.1; };
  ThreadGovernor governor;
  EXPECT_NEAR(governed_speed(governor, 2, idle), idle(2), 1e-9);
  EXPECT_GT(governed_speed(governor, 2, busy), 0.9 * busy(1));
  EXPECT_GT(governed_speed(governor, 2, idle), 0.9 * idle(2));
}

TEST(ThreadGovernor, KeepsThreadsThatHelpALittleAndDropsThoseThatHarm) {
  const auto saturated = [](int threads) { return 3.0 * threads / (threads + 2); };
  const auto half_busy = [](int threads) { return threads <= 8 ? 0.9 * threads : 1.0; };
  ThreadGovernor governor;
  EXPECT_GT(governed_speed(governor, 16, saturated), 0.98 * saturated(16));
  EXPECT_GT(governed_speed(governor, 16, half_busy), 0.85 * half_busy(8));
}

}  // namespace
}  // namespace shardwave
