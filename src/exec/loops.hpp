/// Loops over threads whose results do not depend on how many threads there are.
///
/// Work is cut into pieces by its size alone, and sums are taken in the order of the pieces.
/// A loop's body must not throw.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <vector>

namespace shardwave {

/// All of them, whether or not this process is bound to a few.
int machine_cores();
/// Those that this process may run on.
int bound_cores();

int thread_count();
void set_thread_count(int count);

/// Which thread this is, from 0: for picking scratch space, never for deciding a result.
int thread_index();

/// A loop's body with its type erased, so that only loops.cpp knows how threads share the work.
struct LoopBody {
  template <class Body>
  static LoopBody of(const Body& body) {
    return {&body, [](const void* erased, std::int64_t piece) {
              (*static_cast<const Body*>(erased))(piece);
            }};
  }

  void operator()(std::int64_t piece) const { call(body, piece); }

  const void* body;
  void (*call)(const void* body, std::int64_t piece);
};

enum class PieceCosts { even, uneven };

void run_pieces(std::int64_t pieces, PieceCosts costs, LoopBody body);

/// Calls body(piece) for each piece. A thread gets a contiguous run. Where other programs keep the
/// cores busy, fewer threads than `thread_count` may take part; see ThreadGovernor.
template <class Body>
void parallel_for(std::int64_t pieces, const Body& body) {
  run_pieces(pieces, PieceCosts::even, LoopBody::of(body));
}

/// The same for pieces of uneven cost: a thread that is free takes the next one.
template <class Body>
void parallel_for_uneven(std::int64_t pieces, const Body& body) {
  run_pieces(pieces, PieceCosts::uneven, LoopBody::of(body));
}

/// Calls body(begin, end) on ranges of `grain` items that cover [0, count).
template <class Body>
void parallel_ranges(std::int64_t count, std::int64_t grain, const Body& body) {
  parallel_for((count + grain - 1) / grain, [&](std::int64_t piece) {
    body(piece * grain, std::min(count, (piece + 1) * grain));
  });
}

/// Calls body(item) for each of many small items.
template <class Body>
void parallel_for_each(std::int64_t count, const Body& body) {
  constexpr int grain = 256;
  parallel_ranges(count, grain, [&](int begin, int end) {
    for (int item = begin; item < end; ++item) body(item);
  });
}

/// Makes `all` one list after the other. It keeps its memory from call to call.
template <class T>
void join_lists(const std::vector<std::vector<T>>& lists, std::vector<T>& all) {
  std::vector<std::size_t> starts{0};
  for (const std::vector<T>& list : lists) starts.push_back(starts.back() + list.size());
  all.resize(starts.back());
  parallel_ranges(std::ssize(lists), 16, [&](int begin, int end) {
    for (int n = begin; n < end; ++n) std::ranges::copy(lists[n], all.begin() + starts[n]);
  });
}

/// Raises a value that other threads may be raising too.
inline void raise_atomically(double& value, double least) {
  const std::atomic_ref<double> shared(value);
  double known = shared.load(std::memory_order_relaxed);
  while (least > known && !shared.compare_exchange_weak(known, least, std::memory_order_relaxed)) {
  }
}

/// Adds up body(begin, end) over those ranges, in order. Sum{} is zero, and Sum has +=.
template <class Sum, class Body>
Sum ordered_sum(std::int64_t count, std::int64_t grain, const Body& body) {
  std::vector<Sum> parts((count + grain - 1) / grain);
  parallel_ranges(count, grain, [&](std::int64_t begin, std::int64_t end) {
    parts[begin / grain] = body(begin, end);
  });
  Sum total{};
  for (const Sum& part : parts) total += part;
  return total;
}

}  // namespace shardwave
