/// Sends lists of items of any length between the ranks.
#include <algorithm>
#include <numeric>

#include "parallel/ranks.hpp"

namespace shardwave {

std::vector<std::int64_t> deliver(std::span<const std::span<const std::byte>> outgoing,
                                  Inbox inbox) {
  std::vector<std::int64_t> counts;
  counts.reserve(outgoing.size());
  for (const auto items : outgoing)
    counts.push_back(static_cast<std::int64_t>(items.size() / inbox.item_size));
  counts = swap_counts(counts);
  std::vector<std::int64_t> starts{0};
  std::partial_sum(counts.begin(), counts.end(), std::back_inserter(starts));
  const std::span<std::byte> room = inbox.make_room(inbox.list, starts.back());
  std::vector<Parcel> parcels;
  parcels.reserve(outgoing.size());
  for (int rank = 0; rank < rank_count(); ++rank) {
    parcels.push_back(
        {rank, outgoing[rank],
         room.subspan(starts[rank] * inbox.item_size, counts[rank] * inbox.item_size)});
  }
  trade(parcels);
  return starts;
}

void deliver_to_first(int ranks, std::span<const std::byte> items, Inbox inbox) {
  std::vector<std::span<const std::byte>> outgoing(rank_count());
  std::fill_n(outgoing.begin(), ranks, items);
  deliver(outgoing, inbox);
}

void deliver_to_owners(std::span<const int> owners, std::span<const std::byte> items, Inbox inbox) {
  std::vector<std::vector<std::byte>> lists(rank_count());
  for (std::size_t n = 0; n < owners.size(); ++n) {
    const auto item = items.subspan(n * inbox.item_size, inbox.item_size);
    lists[owners[n]].insert(lists[owners[n]].end(), item.begin(), item.end());
  }
  deliver(std::vector<std::span<const std::byte>>(lists.begin(), lists.end()), inbox);
}

}  // namespace shardwave
