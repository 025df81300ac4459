#include "api/hosted.hpp"

#include <fmt/format.h>

#include <exception>
#include <new>

#include "exec/loops.hpp"

namespace shardwave {

HostedThreads::HostedThreads(int count) : earlier_(thread_count()) {
  constexpr int most = 1024;
  if (count < 0 || count > most) {
    throw InputError("", fmt::format("threads: {} is not from 1 to {}", count, most));
  }
  if (count > 0) set_thread_count(count);
}

HostedThreads::~HostedThreads() { set_thread_count(earlier_); }

bool run_hosted(Run& run, const std::function<bool(double)>& keep_going) {
  std::exception_ptr thrown;
  const RunOutcome outcome = run.step_to_the_end({[&]() -> std::string {
    try {
      if (keep_going(run.simulation().time())) return "";
    } catch (...) {
      thrown = std::current_exception();
    }
    return "the caller";
  }});
  run.finish(outcome);
  if (thrown) std::rethrow_exception(thrown);
  if (outcome.status == RunStatus::failed) throw SimulationError(outcome.message);
  return outcome.status == RunStatus::completed;
}

}  // namespace shardwave
