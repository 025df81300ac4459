#include "exec/loops.hpp"

#include <omp.h>
#include <thread>

namespace shardwave {

int machine_cores() { return static_cast<int>(std::thread::hardware_concurrency()); }

int bound_cores() { return omp_get_num_procs(); }

int thread_count() { return omp_get_max_threads(); }

void set_thread_count(int count) { omp_set_num_threads(count); }

int thread_index() { return omp_get_thread_num(); }

void run_pieces(std::int64_t pieces, PieceCosts costs, LoopBody body) {
  if (pieces == 1) return body(0);
  if (costs == PieceCosts::even) {
#pragma omp parallel for schedule(static) if (pieces > 1)
    for (std::int64_t piece = 0; piece < pieces; ++piece) body(piece);
    return;
  }
#pragma omp parallel for schedule(dynamic) if (pieces > 1)
  for (std::int64_t piece = 0; piece < pieces; ++piece) body(piece);
}

}  // namespace shardwave
