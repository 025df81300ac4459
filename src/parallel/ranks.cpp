#include "parallel/ranks.hpp"

#include <cstdlib>
#include <cstring>
#include <new>
#include <numeric>
#include <string>
#include <utility>

#include "exec/loops.hpp"
#include "model/errors.hpp"
#include "parallel/transport.hpp"

namespace shardwave {
namespace {

transport::Place place;
Traffic sent;
/// The error that all ranks have learnt of, while it unwinds to `on_all_ranks`.
std::string agreed_error;

/// How many ranks a launcher says it started; 0 if there was none.
int launched_ranks() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const char* count = std::getenv(name)) return std::atoi(count);
  }
  if (std::getenv("PMIX_RANK") == nullptr) return 0;
  const char* count = std::getenv("SLURM_STEP_NUM_TASKS");
  return count == nullptr ? 1 : std::atoi(count);
}

enum class Failure : char { input, simulation, output, memory, other };

/// Encodes the error as its kind, its key, a zero byte and its message.
std::string encode_current_error() {
  const auto text = [](Failure kind, const std::string& key, const char* message) {
    return static_cast<char>(kind) + key + '\0' + message;
  };
  try {
    throw;
  } catch (const InputError& error) {
    return text(Failure::input, error.key(), error.what());
  } catch (const SimulationError& error) {
    return text(Failure::simulation, "", error.what());
  } catch (const OutputError& error) {
    return text(Failure::output, "", error.what());
  } catch (const std::bad_alloc&) {
    return text(Failure::memory, "", "");
  } catch (const std::exception& error) {
    return text(Failure::other, "", error.what());
  }
}

[[noreturn]] void throw_encoded(const std::string& text) {
  const std::size_t zero = text.find('\0', 1);
  const std::string message = text.substr(zero + 1);
  switch (static_cast<Failure>(text[0])) {
    case Failure::input:
      throw InputError(text.substr(1, zero - 1), message);
    case Failure::simulation:
      throw SimulationError(message);
    case Failure::output:
      throw OutputError(message);
    case Failure::memory:
      throw std::bad_alloc();
    default:
      throw std::runtime_error(message);
  }
}

struct Answer {
  double largest = 0;
  bool failed = false;
};

/// Every exchange opens with this same call, so a rank that has failed can answer whichever one
/// the others have come to. It also finds the largest `value`.
Answer hear_errors(double value, std::string error) {
  ++sent.collectives;
  std::array<double, 2> answer{value, error.empty() ? 0.0 : place.count - place.index};
  transport::maximum(answer);
  if (answer[1] == 0) return {answer[0], false};
  transport::broadcast(error, place.count - static_cast<int>(answer[1]));
  agreed_error = error;
  return {0, true};
}

double roll_call(double value = 0) {
  const Answer answer = hear_errors(value, {});
  if (answer.failed) throw_encoded(agreed_error);
  return answer.largest;
}

}  // namespace

RankSession::RankSession() {
  const int launched = launched_ranks();
  if (launched > 1 && !built_with_mpi()) {
    throw InputError("", "this build of Shardwave has no MPI, so it cannot run on several ranks");
  }
  if (launched == 0 || !built_with_mpi()) return;
  place = transport::start();
  if (const int joined = place.count; joined < launched) {
    transport::stop();
    place = {};
    throw InputError("", "the launcher started " + std::to_string(launched) +
                             " ranks, but MPI joined " + std::to_string(joined) +
                             " of them, so each would run the whole case. Use the mpirun of the "
                             "MPI that Shardwave was built with, or srun --mpi=pmix");
  }
  if (std::getenv("OMP_NUM_THREADS") == nullptr) {
    set_thread_count(std::clamp(machine_cores() / place.on_machine, 1, thread_count()));
  }
}

RankSession::~RankSession() {
  transport::stop();
  place = {};
}

int rank_index() { return place.index; }

int rank_count() { return place.count; }

int ranks_on_machine() { return place.on_machine; }

Traffic traffic() { return sent; }

void on_all_ranks(const std::function<void()>& work) {
  if (place.count == 1) return work();
  std::string error;
  try {
    work();
  } catch (const std::exception&) {
    error = encode_current_error();
  }
  if (agreed_error.empty() && !hear_errors(0, error).failed) return;
  throw_encoded(std::exchange(agreed_error, {}));
}

void trade(std::span<const Parcel> parcels) {
  for (const Parcel& parcel : parcels) {
    if (parcel.rank == place.index) {
      std::ranges::copy(parcel.outgoing, parcel.incoming.begin());
    } else if (!parcel.outgoing.empty()) {
      ++sent.messages;
      sent.bytes += std::ssize(parcel.outgoing);
    }
  }
  if (place.count == 1) return;
  roll_call();
  transport::trade(parcels, place.index);
}

void gather_bytes(std::span<const std::byte> own, std::span<std::byte> all) {
  if (place.count == 1) return void(std::ranges::copy(own, all.begin()));
  roll_call();
  ++sent.collectives;
  transport::gather(own, all);
}

std::vector<std::int64_t> swap_counts(const std::vector<std::int64_t>& counts) {
  if (place.count == 1) return counts;
  std::vector<std::int64_t> result(counts.size());
  roll_call();
  ++sent.collectives;
  transport::transpose(counts, result);
  return result;
}

void add_over_ranks(std::span<std::int64_t> values) {
  if (place.count == 1) return;
  roll_call();
  ++sent.collectives;
  transport::add(values);
}

void raise_over_ranks(std::span<int> values) {
  if (place.count == 1) return;
  roll_call();
  ++sent.collectives;
  transport::maximum(values);
}

double max_over_ranks(double value) { return place.count == 1 ? value : roll_call(value); }

Share share_of(std::int64_t count) {
  const std::vector<std::int64_t> counts = gather_from_ranks(count);
  const std::int64_t begin = std::reduce(counts.begin(), counts.begin() + place.index);
  return {begin, begin + count, std::reduce(counts.begin(), counts.end())};
}

Share even_share(std::int64_t total, int rank) {
  return {total * rank / place.count, total * (rank + 1) / place.count, total};
}

int even_owner(std::int64_t total, std::int64_t item) {
  return static_cast<int>(((item + 1) * place.count - 1) / total);
}

}  // namespace shardwave
