#include "exec/loops.hpp"

#include <gtest/gtest.h>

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

}  // namespace
}  // namespace shardwave
