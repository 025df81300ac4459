/// The ranks of an MPI run, and what they send each other. Without MPI there is one rank.
///
/// Every function that communicates is collective: all ranks call it, in the same order, from the
/// main thread. Sums are taken in the order of the ranks, so every rank gets the same bits.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <type_traits>
#include <vector>

namespace shardwave {

/// Starts MPI for its lifetime, if mpirun or srun launched the process. Unless the user has set a
/// thread count, the ranks on a machine share its cores.
class RankSession {
 public:
  /// Throws InputError if a launcher started several ranks of a build without MPI.
  RankSession();
  RankSession(const RankSession&) = delete;
  RankSession& operator=(const RankSession&) = delete;
  ~RankSession();
};

bool built_with_mpi();
int rank_index();
int rank_count();
/// How many ranks share this machine's memory.
int ranks_on_machine();

/// Runs `work`. If it throws on any rank, all ranks throw the error of the lowest such rank, even
/// those that wait for a message. Code that catches an error and goes on must catch it from here.
void on_all_ranks(const std::function<void()>& work);

/// What this rank has sent so far.
struct Traffic {
  std::int64_t collectives = 0;
  std::int64_t messages = 0;
  std::int64_t bytes = 0;
};
Traffic traffic();

/// What goes to one rank and comes back from it. Both sides know the sizes.
struct Parcel {
  int rank = 0;
  std::span<const std::byte> outgoing;
  std::span<std::byte> incoming;
};

/// Exchanges the parcels. A rank appears at most once; a parcel for this rank itself is copied.
void trade(std::span<const Parcel> parcels);

/// `all` gets each rank's bytes in turn. Every rank must give the same number.
void gather_bytes(std::span<const std::byte> own, std::span<std::byte> all);
/// Given a count for each rank, returns the count that each rank has for this one.
std::vector<std::int64_t> swap_counts(const std::vector<std::int64_t>& counts);
/// Adds up each entry over the ranks.
void add_over_ranks(std::span<std::int64_t> values);
/// Raises each entry to its largest on any rank.
void raise_over_ranks(std::span<int> values);
double max_over_ranks(double value);

inline double min_over_ranks(double value) { return -max_over_ranks(-value); }
inline bool on_any_rank(bool holds) { return max_over_ranks(holds ? 1 : 0) > 0; }

template <class T>
concept Sendable = std::is_trivially_copyable_v<T>;

/// Returns each rank's value, indexed by rank.
template <Sendable T>
std::vector<T> gather_from_ranks(const T& own) {
  std::vector<T> all(rank_count());
  gather_bytes(std::as_bytes(std::span(&own, 1)), std::as_writable_bytes(std::span(all)));
  return all;
}

template <Sendable T>
T sum_over_ranks(const T& own) {
  const std::vector<T> parts = gather_from_ranks(own);
  T total = parts[0];
  for (std::size_t rank = 1; rank < parts.size(); ++rank) total += parts[rank];
  return total;
}

/// Adds up each entry of lists that are equally long.
template <Sendable T>
std::vector<T> sum_each_over_ranks(std::vector<T> own) {
  if (rank_count() == 1) return own;
  std::vector<T> all(own.size() * rank_count());
  gather_bytes(std::as_bytes(std::span(own)), std::as_writable_bytes(std::span(all)));
  std::copy_n(all.begin(), own.size(), own.begin());
  for (std::size_t k = own.size(); k < all.size(); ++k) own[k % own.size()] += all[k];
  return own;
}

/// The value of the lowest rank that has one.
template <Sendable T>
std::optional<T> first_over_ranks(const std::optional<T>& own) {
  if (!on_any_rank(own.has_value())) return std::nullopt;
  const std::vector<std::optional<T>> all = gather_from_ranks(own);
  return *std::ranges::find_if(all, [](const auto& one) { return one.has_value(); });
}

/// A list that receives items, with their type erased. Dozens of types are sent, and the code that
/// sends them is compiled once.
struct Inbox {
  template <Sendable T>
  static Inbox of(std::vector<T>& list) {
    return {sizeof(T), &list, [](void* erased, std::size_t count) {
              auto& own = *static_cast<std::vector<T>*>(erased);
              own = std::vector<T>(count);
              return std::as_writable_bytes(std::span(own));
            }};
  }

  std::size_t item_size;
  void* list;
  std::span<std::byte> (*make_room)(void* list, std::size_t count);
};

/// Sends `outgoing[r]` to rank r. Puts what comes into `inbox` in the ranks' order, and returns
/// where the items of each rank start there, and where the last end.
std::vector<std::int64_t> deliver(std::span<const std::span<const std::byte>> outgoing,
                                  Inbox inbox);
/// The same, with the same `items` for each of the first `ranks` ranks.
void deliver_to_first(int ranks, std::span<const std::byte> items, Inbox inbox);
/// The same, with each of `items` for the rank that `owners` gives.
void deliver_to_owners(std::span<const int> owners, std::span<const std::byte> items, Inbox inbox);

template <Sendable T>
std::vector<std::int64_t> deliver(const std::vector<std::vector<T>>& outgoing,
                                  std::vector<T>& incoming) {
  std::vector<std::span<const std::byte>> bytes(outgoing.size());
  for (std::size_t rank = 0; rank < bytes.size(); ++rank)
    bytes[rank] = std::as_bytes(std::span(outgoing[rank]));
  return deliver(bytes, Inbox::of(incoming));
}

/// Sends `outgoing[r]` to rank r, and returns all that came, in the ranks' order.
template <Sendable T>
std::vector<T> exchange_items(const std::vector<std::vector<T>>& outgoing) {
  std::vector<T> incoming;
  deliver(outgoing, incoming);
  return incoming;
}

/// The same, but returns a list for each rank.
template <Sendable T>
std::vector<std::vector<T>> send_to_ranks(const std::vector<std::vector<T>>& outgoing) {
  std::vector<T> all;
  const std::vector<std::int64_t> starts = deliver(outgoing, all);
  std::vector<std::vector<T>> incoming(outgoing.size());
  for (std::size_t rank = 0; rank < incoming.size(); ++rank)
    incoming[rank] = std::vector<T>(all.begin() + starts[rank], all.begin() + starts[rank + 1]);
  return incoming;
}

template <class T>
std::vector<T> concatenated(std::vector<std::vector<T>> lists) {
  if (lists.size() == 1) return std::move(lists[0]);
  std::vector<T> all;
  for (std::vector<T>& list : lists) {
    all.insert(all.end(), list.begin(), list.end());
    list = {};
  }
  return all;
}

/// Sends each item to the rank `owner(item)`, and returns those that came, in the ranks' order.
template <Sendable T, class Owner>
std::vector<T> route(const std::vector<T>& items, const Owner& owner) {
  std::vector<int> owners(items.size());
  for (std::size_t n = 0; n < items.size(); ++n) owners[n] = static_cast<int>(owner(items[n]));
  std::vector<T> incoming;
  deliver_to_owners(owners, std::as_bytes(std::span(items)), Inbox::of(incoming));
  return incoming;
}

/// Returns the items of all ranks, in rank order, on every rank.
template <Sendable T>
std::vector<T> concatenate_ranks(const std::vector<T>& own) {
  std::vector<T> all;
  deliver_to_first(rank_count(), std::as_bytes(std::span(own)), Inbox::of(all));
  return all;
}

/// Returns the items of all ranks on the first rank, and an empty list on the others.
template <Sendable T>
std::vector<T> on_first_rank(const std::vector<T>& own) {
  std::vector<T> all;
  deliver_to_first(1, std::as_bytes(std::span(own)), Inbox::of(all));
  return all;
}

/// One rank's contiguous part of a list that is spread over the ranks in their order.
struct Share {
  std::int64_t begin = 0;
  std::int64_t end = 0;
  std::int64_t total = 0;
};

/// Where this rank's `count` items lie among those of all ranks.
Share share_of(std::int64_t count);

/// A rank's part when `total` items are shared equally, and the rank that gets an item.
Share even_share(std::int64_t total, int rank = rank_index());
int even_owner(std::int64_t total, std::int64_t item);

}  // namespace shardwave
